import { op, table } from 'arquero';
import { sumConfusions } from '../metrics/confusion.js';
import { byMetric } from '../metrics/evaluate.js';
import { meanOf } from '../metrics/significance.js';
import { METRICS } from '../metrics/table.js';
import type { Metric, Scores } from '../metrics/types.js';
import { breakdownFrom, labelBreakdown } from './run/breakdown.js';
import type { Breakdown, FoldScores } from './run/summary.js';
import type { ScoredFit } from './trial-fits.js';

export type ScoresOverFolds = Record<Metric, FoldScores | null>;

/** One metric over the folds where it applies. */
function foldValues(folds: readonly Scores[], metric: Metric): number[] {
  const values: number[] = [];
  for (const scores of folds) if (scores[metric] !== null) values.push(scores[metric]);
  return values;
}

/** The mean and spread of every metric, for each series of scores. A query is slow to compile, so ask for all at once. */
export function aggregateScores(series: readonly (readonly Scores[])[]): ScoresOverFolds[] {
  const cells = series.flatMap((folds) => METRICS.map((metric) => foldValues(folds, metric)));
  const columns = { cell: [] as number[], score: [] as number[] };
  cells.forEach((values, cell) => {
    for (const value of values) {
      columns.cell.push(cell);
      columns.score.push(value);
    }
  });
  // Groups come out in the order in which they went in.
  const rolledUp = table(columns)
    .groupby('cell')
    .rollup({ mean: op.mean('score'), std: op.stdev('score') });
  const [means, deviations] = [rolledUp.array('mean') as number[], rolledUp.array('std') as (number | undefined)[]];
  let group = -1;
  return series.map((_, place) =>
    byMetric((_, index) => {
      const folds = cells[place * METRICS.length + index];
      if (folds.length === 0) return null;
      group++;
      return { mean: means[group], std: deviations[group] || 0, folds };
    }),
  );
}

export function meanScores(folds: readonly Scores[]): Scores {
  return byMetric((metric) => {
    const values = foldValues(folds, metric);
    return values.length > 0 ? meanOf(values) : null;
  });
}

/** The fits' confusion matrices summed, and each class's scores from that. Null without fits. */
export function breakdownOf(fits: readonly ScoredFit[], classes: readonly string[]): Breakdown | null {
  if (fits.length === 0) return null;
  const confusions = fits.map((fit) => fit.heldOut.confusion);
  const cells = sumConfusions(confusions, classes.length);
  const tallies = fits.flatMap((fit) => fit.heldOut.tally ?? []);
  return tallies.length > 0 ? labelBreakdown(tallies, cells, classes) : breakdownFrom(cells, classes);
}
