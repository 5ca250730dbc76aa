import { scoped } from '../kernels/arena.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { METRICS, metricEntry } from './table.js';
import { isExact } from './tally.js';
import type { Evaluation, Measured, Metric, ScoredRows, Scores, Scoring, Tally } from './types.js';

export function byMetric<T>(valueFor: (metric: Metric, index: number) => T): Record<Metric, T> {
  const values = {} as Record<Metric, T>;
  for (let index = 0; index < METRICS.length; index++) values[METRICS[index]] = valueFor(METRICS[index], index);
  return values;
}

/** For a model that does not predict its own training rows. */
export const NO_SCORES: Scores = byMetric(() => null);

/** Null for a metric that needs margins, or another kind of target. */
export function scoreTally(tally: Tally, target: Scoring, metric: Metric): number | null {
  const entry = metricEntry(metric);
  return 'influences' in entry || !entry.suits.includes(target.kind) ? null : entry.score(tally, target);
}

function scoreMeasured(measured: Measured, { isBare }: Predictions, target: Scoring, metric: Metric): number | null {
  const entry = metricEntry(metric);
  // Bare labels have no ranking, and several of them have no highest.
  if (isBare && entry.reads !== 'labels' && !(entry.reads === 'highest' && target.isExclusive)) return null;
  return 'influences' in entry ? entry.score(measured) : scoreTally(measured.tally, target, metric);
}

/** One metric, on any rows. */
export const scoreRows = ({ labels, target }: ScoredRows, predictions: Predictions, metric: Metric): number | null =>
  scoped(() => scoreMeasured(target.measure(labels, predictions), predictions, target, metric));

/** Every metric. `labels` holds the true label of each predicted row. */
export function evaluate(labels: Int32Array, predictions: Predictions, target: Scoring): Evaluation {
  return scoped(() => {
    const measured = target.measure(labels, predictions);
    const scores = byMetric((metric) => scoreMeasured(measured, predictions, target, metric));
    return { scores, confusion: measured.confusion(), ...(!target.isExclusive && { tally: measured.tally }) };
  });
}

/** Whether each row's prediction is wholly right. */
export const rightRows = ({ labels, target }: ScoredRows, predictions: Predictions): Int32Array =>
  target.isExclusive
    ? labels.map((label, row) => Number(label === predictions.predicted[row]))
    : Int32Array.from(target.outcomes(labels, predictions), (outcome) => Number(isExact(outcome)));

/** Some of the rows, such as a slice, to be scored like the whole. */
export function subsetOf<Target extends Scoring>(
  { labels, units, target }: ScoredRows<Target>,
  places: Int32Array,
): ScoredRows<Target> {
  return { labels: places.map((at) => labels[at]), units: units && places.map((at) => units[at]), target };
}
