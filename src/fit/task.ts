import type { Partition } from '../data/partition.js';
import type { TrialParams } from '../experiment/trial.js';
import type { FeatureOptions } from '../features/options.js';
import type { Metric } from '../metrics/types.js';
import { calibratesLogOdds } from '../models/registry.js';
import { RARE } from '../models/solvers/working-set.js';
import { total } from '../support/arrays.js';
import type { FitRequest } from '../targets/common/target.js';
import { hasCorrectedStopwords } from '../text/stopwords.js';

/** Raise this with any change that alters a fit's result: it retires cached fits and keeps unlike workers apart. */
export const NUMERICS_VERSION = 4;

/**
 * Whether a trial may be fitted otherwise now than under those numerics. Version 4 changed calibration, stop words,
 * and the way to an SVM's optimum for a rare class.
 */
export function hasChangedSince(numerics: number, { features, model }: TrialParams, sizes: readonly number[]): boolean {
  if (numerics !== 3) return numerics !== NUMERICS_VERSION;
  // A class can be rarer among a fit's rows than in the data.
  const hasOtherPath = ['linearSvc', 'nbsvm'].includes(model.type) && Math.min(...sizes) <= 2 * RARE * total(sizes);
  return hasOtherPath || calibratesLogOdds(model, sizes.length) || hasCorrectedStopwords(features.stopwords);
}

/** Fits that share their features and rows. Plain data. No fit's result depends on the others. */
export interface Task {
  readonly features: FeatureOptions;
  readonly partition: Partition;
  readonly seed: number;
  /** What a tuned threshold is tuned for. No other fit reads it. */
  readonly metric: Metric;
  readonly fits: readonly FitRequest[];
}
