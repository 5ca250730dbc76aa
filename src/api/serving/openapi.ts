import * as z from 'zod';
import type { StoredModel } from '../../predict/file/format.js';
import type { Model } from '../../predict/model.js';
import { sideColumnsOf } from '../../predict/predictor.js';
import { REQUEST_SECONDS } from '../../support/http-server.js';
import { packageVersion } from '../../support/package.js';
import { INPUT_FIELDS, type Limits, MAX_EXPLAINED_CHARACTERS, predictBody } from './request.js';

/** What GET /health tells of the model. */
export interface ModelFacts {
  readonly run: string;
  readonly trial: string;
  readonly classes: readonly string[];
  readonly probabilistic: boolean;
  readonly multiLabel: boolean;
  readonly textColumns: readonly string[];
  readonly sideColumns: readonly string[];
}

export const modelFacts = (stored: StoredModel, { classes, probabilistic }: Model): ModelFacts => ({
  run: stored.origin.run,
  trial: stored.origin.trial,
  classes,
  probabilistic,
  multiLabel: stored.members[0].decision.multiLabel !== undefined,
  textColumns: stored.columns.text,
  sideColumns: sideColumnsOf(stored).map(({ column }) => column),
});

const json = (schema: object): object => ({ 'application/json': { schema } });
const object = (properties: object, required = Object.keys(properties)): object => ({
  type: 'object',
  properties,
  required,
});
const array = (items: object): object => ({ type: 'array', items });
const [text, flag, count, number] = ['string', 'boolean', 'integer', 'number'].map((type) => ({ type }));
const refusal = (description: string): object => ({ description, content: json(object({ error: text })) });

function predictOperation({ classes, probabilistic, multiLabel }: ModelFacts, limits: Limits): object {
  const label = { type: 'string', enum: classes };
  const orUnsure = (schema: object): object => ({
    oneOf: [schema, { type: 'null', description: 'Under minConfidence.' }],
  });
  const byClass = (description: string): object => ({ type: 'object', description, additionalProperties: number });
  const always = {
    label: orUnsure(label),
    ...(multiLabel && { labels: orUnsure(array(label)) }),
    scores: byClass(`Each class's ${probabilistic ? 'probability' : 'margin'}.`),
  };
  const sometimes = {
    confidence: number,
    probabilities: byClass('With confidence.'),
    words: array(object({ word: text, weight: number })),
    noKnownWord: { const: true },
  };
  const prediction = object({ ...always, ...sometimes }, Object.keys(always));
  const body = z.toJSONSchema(predictBody, {
    override: ({ jsonSchema }) => {
      if (jsonSchema.type === 'array') jsonSchema.maxItems = limits.rows;
    },
  });
  return {
    operationId: 'predict',
    summary: 'Label a text, or a batch',
    requestBody: {
      required: true,
      content: json({ ...body, oneOf: INPUT_FIELDS.map((field) => ({ required: [field] })) }),
    },
    responses: {
      200: {
        description: 'A prediction for each row, in order.',
        content: json(object({ predictions: array(prediction) })),
      },
      400: refusal('The body is not JSON, or a field or column is missing or wrong.'),
      403: refusal('The server is on loopback, and the Host header names something else.'),
      408: refusal(`The request took over ${REQUEST_SECONDS} seconds to arrive.`),
      413: refusal(
        `The body has over ${limits.bodyBytes} bytes, or over ${limits.rows} rows, or with words over ${MAX_EXPLAINED_CHARACTERS} characters.`,
      ),
      415: refusal('The body is not uncompressed application/json.'),
    },
  };
}

export function openApiOf(facts: ModelFacts, limits: Limits): object {
  const health = object({
    status: { const: 'ok' },
    model: object({
      ...{ run: text, trial: text, classes: array(text), probabilistic: flag, multiLabel: flag },
      ...{ textColumns: array(text), sideColumns: array(text) },
    }),
    limits: object({ bodyBytes: count, rows: count }),
  });
  const responses = {
    200: { description: 'The model is ready.', content: json(health) },
    503: refusal("The model's encoder fails."),
  };
  return {
    openapi: '3.1.0',
    info: { title: 'textsweep serve', version: packageVersion() },
    paths: {
      '/predict': { post: predictOperation(facts, limits) },
      '/health': { get: { operationId: 'health', summary: 'Describe the model and the limits', responses } },
    },
  };
}
