import type { Evaluation, Scores } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';

export interface WeightedTerm {
  readonly term: string;
  readonly weight: number;
}

export interface Mistake {
  /** The row's index in the data set. */
  readonly row: number;
  readonly label: number;
  readonly predicted: number;
  /** In multi-label data: the row's labels, and those given. `label` and `predicted` are then the one at fault. */
  readonly labels?: readonly number[];
  readonly given?: readonly number[];
  /** The predicted class's margin over the true one. */
  readonly margin: number;
  readonly probability: number | null;
  /** The text, perhaps cut short, in pieces that join up. A positive weight pulled towards the wrong class. */
  readonly pieces: readonly { readonly text: string; readonly weight: number }[];
  /** With an embedding: the training rows whose vectors are nearest, by cosine similarity. */
  readonly nearest?: readonly NearRow[];
}

export interface NearRow {
  readonly row: number;
  readonly label: number;
  /** In its place, in multi-label data. */
  readonly labels?: readonly number[];
  readonly similarity: number;
  /** Perhaps cut short. */
  readonly text: string;
}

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
export type FitResult = CompletedFit | { readonly status: 'failed'; readonly error: string };

/** In a failed fit's error, what follows this is a program's own output, which may quote the data. */
export const STDERR_MARK = ' Its stderr ends: ';
