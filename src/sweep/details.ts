import { buildDetails, type DetailSources } from '../analysis/details/build.js';
import type { RunDetails } from '../analysis/details/details.js';
import { rankedTrials } from '../analysis/run/scores.js';
import type { RunSummary } from '../analysis/run/summary.js';
import type { Split } from '../data/split.js';
import type { TrialParams } from '../experiment/trial.js';
import type { Evaluator } from './evaluator.js';
import { outOfFold } from './out-of-fold.js';

export interface RunSources extends DetailSources {
  readonly split: Split;
}

/** The details of a report, with those that rest on the best built-in trial's predictions for every row. */
export async function gatherDetails(run: RunSummary, sources: RunSources, evaluator: Evaluator): Promise<RunDetails> {
  const { split } = sources;
  const trial = rankedTrials(run.trials).find(
    ({ kind, params }) => kind === 'fitted' && params.model.type !== 'majority',
  );
  // A run without folds is not made to wait for them.
  if (!trial || split.folds.length === 0) return buildDetails(run, sources);
  const partitions = [...split.folds.slice(0, split.foldsPerRepeat), ...(split.test ? [split.test] : [])];
  const scored = await outOfFold(evaluator, { ...trial, params: trial.params as TrialParams }, partitions);
  return buildDetails(run, { ...sources, heldOut: { trial: trial.id, ...scored } });
}
