import type * as z from 'zod';
import { byKind } from '../data/summary.js';
import type { Evaluation, Scores } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import type { Message } from '../support/messages.js';
import { figure, figures, list, number, object, text } from '../support/schema.js';

export const weightedTerm = object({ term: text, weight: figure });
export type WeightedTerm = z.infer<typeof weightedTerm>;

const nearRow = object({
  row: number,
  label: number,
  /** In its place, under a multi-label mistake. */
  labels: figures.optional(),
  similarity: number,
  /** Perhaps cut short. */
  text,
});
export type NearRow = z.infer<typeof nearRow>;

const wrongRow = {
  /** The row's index in the data set. */
  row: number,
  label: number,
  predicted: number,
  /** The predicted class's margin over the true one. */
  margin: figure,
  probability: figure.nullable(),
  /** The text, perhaps cut short, in pieces that join up. A positive weight pulled towards the wrong class. */
  pieces: list(object({ text, weight: figure })),
  /** With an embedding: the training rows whose vectors are nearest, by cosine similarity. */
  nearest: list(nearRow).optional(),
};
export const mistake = byKind('given', {
  singleLabel: wrongRow,
  multiLabel: {
    ...wrongRow,
    /** The row's labels, and those given. `label` and `predicted` are both the one at fault. */
    labels: figures,
    given: figures,
  },
});
export type Mistake = z.infer<typeof mistake>;

export interface Explanation {
  /** The strongest terms of each class, strongest first; null for a model that has no weights. */
  readonly terms: readonly (readonly WeightedTerm[])[] | null;
  /** The most confident held-out errors, worst first. */
  readonly mistakes: readonly Mistake[];
}

export interface CompletedFit {
  readonly status: 'completed';
  readonly heldOut: Evaluation;
  /** On the training rows as they were before resampling. */
  readonly training: Scores;
  /** For the held-out rows, ascending. */
  readonly predictions: Predictions;
  /** Training rows of each class, after resampling. */
  readonly classSizes: readonly number[];
  readonly features: number;
  readonly converged: boolean;
  readonly iterations: number | null;
  /** Its own time, and an equal share of the work that it did together with other fits. */
  readonly seconds: number;
  readonly warnings: readonly string[];
  readonly explanation?: Explanation;
}

/** One trial fitted and scored on one partition. */
export type FitResult = CompletedFit | { readonly status: 'failed'; readonly error: Message };
