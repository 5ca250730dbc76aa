import type { Metric } from '../metrics/types.js';
import { InputError } from '../support/errors.js';
import type { CompletedTrial, RunSummary, Trial } from './run.js';

/** The mean over the folds, or without folds the test score: what ranks a trial. */
export function rankingScore(trial: Trial, metric: Metric): number | null {
  return (trial.cv ? trial.cv[metric]?.mean : trial.test?.[metric]) ?? null;
}

/** The completed trials, best first; ties in grid order. */
export function rankedTrials(trials: readonly Trial[]): CompletedTrial[] {
  return trials.filter((trial) => trial.status === 'completed').sort((a, b) => a.rank - b.rank);
}

export function bestTrial({ trials, best }: RunSummary): CompletedTrial | undefined {
  return rankedTrials(trials).find((trial) => trial.id === best);
}

/** The trial with this id, or the only one whose id starts so. */
export function findTrial(run: RunSummary, reference: string): Trial {
  const matches = run.trials.filter(({ id }) => id.startsWith(reference));
  if (matches.length > 0 && matches.every(({ id }) => id === matches[0].id)) return matches[0];
  const problem = matches.length > 0 ? `${matches.length} trials whose ids start with` : 'no trial';
  throw new InputError(`Run ${run.id} has ${problem} "${reference}". textsweep show ${run.id} --all gives the ids.`);
}
