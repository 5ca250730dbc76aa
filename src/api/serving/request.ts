// The body of POST /predict. Its schema also goes into the OpenAPI description.

import * as z from 'zod';
import type { Row } from '../../predict/model.js';
import { dotPath } from '../../support/files.js';
import { HttpError } from '../../support/http-server.js';

export interface Limits {
  readonly bodyBytes: number;
  readonly rows: number;
}

const MAX_SCORES = 1_000_000;
/** Each word takes one more prediction of its text. */
export const MAX_EXPLAINED_CHARACTERS = 20_000;

/** An answer has a score for each row and class, so many classes leave room for fewer rows. */
export function limitsFor(classCount: number): Limits {
  return { bodyBytes: 8 * 2 ** 20, rows: Math.min(10_000, Math.floor(MAX_SCORES / classCount)) };
}

const SHARE = 'must be a number from 0 to 1';
const COUNT = 'must be a whole number from 0';
const text = z.string('must be a string');
const cell = z.union(
  [z.string(), z.number(), z.boolean(), z.null()],
  'must be a string, a number, true, false or null',
);
const row = z.record(z.string(), cell, 'must be an object of columns; plain strings go under "texts"');

export const predictBody = z
  .strictObject(
    {
      text: text.describe('One text.'),
      texts: z.array(text, 'must be an array of strings').describe('A batch of texts.'),
      rows: z.array(row, 'must be an array of objects').describe('A batch of objects with the text and side columns.'),
      confidence: z.boolean('must be true or false').describe('Add the probability that each prediction is right.'),
      minConfidence: z.number(SHARE).min(0, SHARE).max(1, SHARE).describe('Give null for a label that is less sure.'),
      words: z.int(COUNT).min(0, COUNT).describe('Add up to this many of the words behind each prediction.'),
    },
    'must be an object, such as {"texts": ["one", "two"]}',
  )
  .partial();

/** A body has exactly one of these. */
export const INPUT_FIELDS = ['text', 'texts', 'rows'] as const;

type Body = z.infer<typeof predictBody>;

/** The rows, and the body's other fields. */
type PredictCall = Omit<Body, (typeof INPUT_FIELDS)[number]> & { readonly rows: readonly Row[] };

function explain(issue: z.core.$ZodIssue): string {
  if (issue.code !== 'unrecognized_keys') return `${dotPath(issue.path) || 'The body'} ${issue.message}.`;
  const fields = Object.keys(predictBody.shape).join(', ');
  return `There is no field ${JSON.stringify(issue.keys[0].slice(0, 100))}. The fields are ${fields}.`;
}

export function parsePredictBody(body: unknown, limits: Limits): PredictCall {
  // Counted first, or the schema would list a fault for each of millions of items.
  for (const field of INPUT_FIELDS) {
    const batch = (body as Body | null)?.[field];
    if (Array.isArray(batch) && batch.length > limits.rows) {
      throw new HttpError(413, `${field} has ${batch.length} items. Send at most ${limits.rows} at a time.`);
    }
  }
  const { error } = predictBody.safeParse(body);
  if (error) throw new HttpError(400, explain(error.issues[0]));
  // Not zod's copy, which would lack a column named __proto__.
  const { text, texts, rows, ...others } = body as Body;
  const given = [text === undefined ? undefined : [text], texts, rows].filter((batch) => batch !== undefined);
  if (given.length !== 1) throw new HttpError(400, `Give exactly one of the fields ${INPUT_FIELDS.join(', ')}.`);
  if (others.words && JSON.stringify(given[0]).length > MAX_EXPLAINED_CHARACTERS) {
    throw new HttpError(413, `With words, send at most ${MAX_EXPLAINED_CHARACTERS} characters at a time.`);
  }
  return { ...others, rows: given[0] };
}
