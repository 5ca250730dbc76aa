import { hasOneClass } from '../../data/summary.js';
import { metricsFor } from '../../metrics/table.js';
import type { Classes, Difference, Metric } from '../../metrics/types.js';
import { groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import type { CompletedTrial, RunSummary, Trial, VersusBest } from './summary.js';

/** The mean over the folds, or without folds the test score: what ranks a trial. */
export function rankingScore(trial: Trial, metric: Metric): number | null {
  if ('testOnly' in trial) return null;
  return (trial.cv ? trial.cv[metric]?.mean : trial.test?.[metric]) ?? null;
}

/** Whether it has a row on the leaderboard: it was completed, and covers more than a sample of the rows. */
export const isRanked = (trial: Trial): trial is CompletedTrial => trial.status === 'completed' && !trial.partial;

/** The completed trials, best first; ties in grid order. */
export function rankedTrials(trials: readonly Trial[]): CompletedTrial[] {
  return trials.filter(isRanked).sort((a, b) => a.rank - b.rank);
}

/** The numbers of a trial's subset and bill, by names such as `subset.score`. */
export function rivalFigures(trial: Trial): [name: string, value: number][] {
  const parts = trial.status === 'completed' ? { subset: trial.subset, usage: trial.usage } : {};
  return Object.entries(parts).flatMap(([part, fields = {}]) =>
    Object.entries(fields).flatMap(([name, value]): [string, number][] =>
      typeof value === 'number' ? [[`${part}.${name}`, value]] : [],
    ),
  );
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

/** A tied trial that may be further than this from the best is not known to be close to it. */
const CLOSE = 0.02;

export function versusBest(difference: Difference, tied: boolean): VersusBest {
  const isClose = difference.interval.every((end) => Math.abs(end) <= CLOSE);
  return { ...difference, tied, verdict: !tied ? 'worse' : isClose ? 'close' : 'unclear' };
}

export function classesOfRun({ classes, data, split }: RunSummary): Classes {
  const positive = data.positive === null ? null : classes.indexOf(data.positive);
  return {
    count: classes.length,
    positive,
    isBinary: hasOneClass(data.kind) && classes.length - (split.testOnlyClasses?.length ?? 0) === 2,
  };
}

export const metricsOfRun = ({ data, metric }: RunSummary): Metric[] => metricsFor(data, metric);

/** What the best trial should score on new rows: its test score, unless the same rows picked it. */
export function expectedScore(run: RunSummary, metric: Metric = run.metric): number | null {
  const best = bestTrial(run);
  if (run.correctedScore && metric === run.metric) return run.correctedScore.score;
  return best?.test?.[metric] ?? best?.cv?.[metric]?.mean ?? null;
}

/** The ranked trials, each with those that only repeat its predictions. A finalist keeps a row, for its test score. */
export function distinctResults({ trials, finalists }: RunSummary): Map<CompletedTrial, CompletedTrial[]> {
  const groups = groupBy(rankedTrials(trials), ({ id, sameAs }) => (finalists.includes(id) ? id : (sameAs ?? id)));
  return new Map(Array.from(groups.values(), ([first, ...repeats]) => [first, repeats]));
}
