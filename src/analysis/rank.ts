import { bestFirst } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import { goalOf } from '../models/common-options.js';
import { groupBy } from '../support/arrays.js';
import { completedFits, completedFolds, errorOf, type TrialFits } from './trial-fits.js';

/** The mean over the folds, or without folds the test score; null where the metric does not apply. */
export function scoreOf(trial: TrialFits, metric: Metric): number | null {
  if (trial.testOnly) return null;
  const fits = trial.folds.length > 0 ? completedFolds(trial) : completedFits(trial);
  const scores = fits.flatMap((fit) => fit.heldOut.scores[metric] ?? []);
  return scores.length > 0 ? scores.reduce((sum, score) => sum + score) / scores.length : null;
}

/** The completed trials, best first; ties in grid order, and those that the metric cannot score last. */
export function rankTrials<T extends TrialFits>(trials: readonly T[], metric: Metric): T[] {
  return trials
    .filter((trial) => !trial.unfinished && errorOf(trial) === undefined && completedFits(trial).length > 0)
    .map((trial) => ({ trial, score: scoreOf(trial, metric) }))
    .sort((a, b) => bestFirst(metric, a.score, b.score))
    .map(({ trial }) => trial);
}

/** The best trial of each `models` entry, and of each precision or recall that it is to reach; best first. */
export function pickFinalists<T extends TrialFits>(trials: readonly T[], metric: Metric): T[] {
  const contests = groupBy(rankTrials(trials, metric), ({ entry, params }) =>
    JSON.stringify([entry, goalOf(params.model)]),
  );
  return Array.from(contests.values(), ([first]) => first);
}
