import type { LabelledRows } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { Metric } from '../metrics/types.js';
import type { Predictions } from '../predict/predictions.js';
import type { CompletedFit, FitResult } from '../store/fit-result.js';
import type { Trial, UnfinishedTrial } from '../store/run.js';

/** A fold's predictions may have been dropped to save memory. */
export type ScoredFit = Omit<CompletedFit, 'predictions'> & { readonly predictions?: Predictions };
export type FoldFit = ScoredFit | Extract<FitResult, { status: 'failed' }>;

/** A trial and what fitting it gave. */
export interface TrialFits extends Pick<Trial, 'id' | 'entry' | 'params'> {
  /** One for each fold, in order; none without folds. */
  readonly folds: readonly FoldFit[];
  readonly test: FitResult | null;
  readonly unfinished?: UnfinishedTrial['status'];
}

export interface SweepFits {
  readonly data: Pick<LabelledRows, 'labels' | 'classes' | 'positive'>;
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
export function errorOf({ folds, test }: TrialFits): string | undefined {
  return [...folds, test].find((fit) => fit?.status === 'failed')?.error;
}
