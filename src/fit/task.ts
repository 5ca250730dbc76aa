import type { Partition } from '../data/partition.js';
import type { FeatureOptions, Resampling } from '../features/options.js';
import type { Metric } from '../metrics/types.js';
import { calibratesLogOdds, type ModelOptions } from '../models/registry.js';

/** Raise this with any change that alters a fit's result: it retires cached fits and keeps unlike workers apart. */
export const NUMERICS_VERSION = 4;

/** Whether a model may be fitted otherwise now than under those numerics. Version 4 changed only calibration. */
export function hasChangedSince(numerics: number, model: ModelOptions, classCount: number): boolean {
  return numerics === 3 ? calibratesLogOdds(model, classCount) : numerics !== NUMERICS_VERSION;
}

export interface FitRequest {
  readonly resampling: Resampling;
  readonly model: ModelOptions;
  /** Also find the strongest terms and the worst mistakes. */
  readonly explain: boolean;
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
