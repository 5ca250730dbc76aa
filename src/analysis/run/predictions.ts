import type { LabelSets } from '../../data/label-sets.js';
import type { Predictions } from '../../predict/decisions/predictions.js';

/** A trial's predictions for rows that it was not fitted to. */
export interface TrialPredictions {
  readonly trial: string;
  /** The test set, or each row from the fold that held it out (in the first repeat). */
  readonly source: 'test' | 'folds';
  /** Indices into the data set, ascending, and their true classes. */
  readonly rows: Int32Array;
  readonly labels: Int32Array;
  /** What `labels` stand for, in multi-label data. */
  readonly labelSets?: LabelSets;
  readonly predictions: Predictions;
  /** Rows with the same number are not independent. Runs stored by textsweep 0.1 lack this and `keys`. */
  readonly units?: Int32Array;
  /** A hash of each test row's text, by which runs on different data are paired. */
  readonly keys?: Float64Array;
}
