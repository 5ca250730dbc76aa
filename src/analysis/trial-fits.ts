import type { Labelling } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { CompletedFit, FitResult } from '../fit/result.js';
import type { Metric } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import type { Message } from '../support/messages.js';
import type { CompletedTrial, Trial, UnfinishedTrial } from './run/summary.js';

/** What is kept of a fit's predictions for comparing it with all the others. */
export interface Digest {
  /** A hash of the predicted classes. */
  readonly fingerprint: string;
  /** Each block of rows' influence on the ranking metric. Only kept where no test set will judge the winner. */
  readonly influences: Float32Array | null;
}

/** A fold's predictions may have given way to their digest, to save memory. */
export type ScoredFit = Omit<CompletedFit, 'predictions'> & {
  readonly predictions?: Predictions;
  readonly digest?: Digest;
};
export type FoldFit = ScoredFit | Extract<FitResult, { status: 'failed' }>;

/** What is known of an outside trial beside its scores. */
export type RivalFacts = Pick<CompletedTrial, 'subset' | 'cascade' | 'cascadeChoice' | 'usage'>;

/** A trial and what fitting it gave. */
export interface TrialFits extends Pick<Trial, 'id' | 'entry' | 'params'> {
  /** One for each fold, in order; none without folds. */
  readonly folds: readonly FoldFit[];
  readonly test: FitResult | null;
  /** Given predictions that cover no fold. */
  readonly testOnly?: true;
  /** It covers only some rows, and has no fits. */
  readonly partial?: true;
  readonly rival?: RivalFacts;
  readonly unfinished?: UnfinishedTrial['status'];
}

export interface SweepFits {
  readonly data: Labelling;
  /** For each row, a number that it shares with the rows that are not independent of it. */
  readonly units: Int32Array;
  readonly folds: readonly Partition[];
  readonly test: Partition | null;
  readonly metric: Metric;
  readonly seed: number;
  /** In grid order. */
  readonly trials: readonly TrialFits[];
}

export function completedFolds({ folds }: TrialFits): ScoredFit[] {
  return folds.filter((fit) => fit?.status === 'completed');
}

export function completedTest({ test }: TrialFits): CompletedFit | null {
  return test?.status === 'completed' ? test : null;
}

export function completedFits(trial: TrialFits): ScoredFit[] {
  const test = completedTest(trial);
  return test ? [...completedFolds(trial), test] : completedFolds(trial);
}

/** One failed fit fails its trial. */
export function errorOf({ folds, test }: TrialFits): Message | undefined {
  return [...folds, test].find((fit) => fit?.status === 'failed')?.error;
}
