import type { FoldFit } from '../analysis/trial-fits.js';
import type { Dataset } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import type { OutsideModels } from '../execution/outside/outside.js';
import type { Experiment } from '../experiment/experiment.js';
import type { FitResult } from '../fit/result.js';
import type { Message } from '../support/messages.js';
import type { Evaluator, FitCounter } from './evaluator.js';

/** What every stage of a run works with. */
export interface SweepContext {
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly split: Split;
  readonly evaluator: Evaluator;
  readonly outside: OutsideModels;
  /** The fits that rank the trials, and all others. */
  readonly fits: FitCounter;
  readonly refits: FitCounter;
  warn(message: Message): void;
}

/** Predictions are most of a fit's size, and only a few trials' are ever read. */
export function withoutPredictions(fit: FitResult): FoldFit {
  return fit.status === 'completed' ? { ...fit, predictions: undefined } : fit;
}
