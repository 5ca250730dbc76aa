// A run that was not written to disk can still be compared and exported, for as long as its summary is kept.

import type { TrialPredictions } from '../../analysis/run/predictions.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import type { Experiment } from '../../experiment/experiment.js';
import type { StoredEnsemble } from '../../models/ensemble.js';
import type { Rows } from '../../sweep/rows.js';

interface UnstoredRun extends Rows {
  readonly experiment: Experiment;
  readonly predictions: readonly TrialPredictions[];
  readonly ensemble: StoredEnsemble | null;
}

export const unstoredRuns = new WeakMap<RunSummary, UnstoredRun>();
