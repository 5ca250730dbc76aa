// How much each unit of rows moves a score: the jackknife (Quenouille 1956; Tukey 1958).
// Intervals, paired tests and the winner's corrected score are all built from these influences.

import { scoped } from '../kernels/arena.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { scoreTally } from './evaluate.js';
import { metricEntry } from './table.js';
import { addOutcome } from './tally.js';
import type { Influences, Metric, Outcome, ScoredRows, Units } from './types.js';

export function unitsOf({ labels, units }: ScoredRows): Units {
  if (!units) return { of: labels.map((_, row) => row), sizes: new Int32Array(labels.length).fill(1) };
  const numbers = new Map<number, number>();
  const of = units.map((unit) => numbers.get(unit) ?? numbers.set(unit, numbers.size).size - 1);
  const sizes = new Int32Array(numbers.size);
  for (const unit of of) sizes[unit]++;
  return { of, sizes };
}

function tallyInfluences(
  { labels, target }: ScoredRows,
  units: Units,
  predictions: Predictions,
  metric: Metric,
): Influences | null {
  const tally = scoped(() => target.measure(labels, predictions).tally);
  const score = scoreTally(tally, target, metric);
  if (score === null) return null;
  const changeFrom = (some: readonly Outcome[], weight: number): number => {
    const { f1s } = tally;
    for (const outcome of some) addOutcome(tally, outcome, weight);
    const changed = scoreTally(tally, target, metric) ?? 0;
    for (const outcome of some) addOutcome(tally, outcome, -weight);
    tally.f1s = f1s;
    return changed - score;
  };

  const byUnit = new Float64Array(units.sizes.length);
  const alone = new Map<Outcome, number>();
  const groups = new Map<number, Outcome[]>();
  const byRow = target.outcomes(labels, predictions);
  for (let row = 0; row < byRow.length; row++) {
    const outcome = byRow[row];
    const unit = units.of[row];
    if (units.sizes[unit] > 1) {
      if (!groups.get(unit)?.push(outcome)) groups.set(unit, [outcome]);
      continue;
    }
    const known = alone.get(outcome);
    byUnit[unit] = known ?? -changeFrom([outcome], -1);
    if (known === undefined) alone.set(outcome, byUnit[unit]);
  }
  for (const [unit, outcomes] of groups) byUnit[unit] = -changeFrom(outcomes, -1);

  const ofNewUnit = (size: number): number[] => {
    const { outcomes, rows } = target.unseenOutcomes(tally, size);
    return outcomes.map((outcome) => changeFrom([outcome], rows));
  };
  return { byUnit, ofNewUnit };
}

/** Null where the metric does not apply. */
export function influencesOf(
  rows: ScoredRows,
  units: Units,
  predictions: Predictions,
  metric: Metric,
): Influences | null {
  const entry = metricEntry(metric);
  return 'influences' in entry
    ? entry.influences(rows, units, predictions)
    : tallyInfluences(rows, units, predictions, metric);
}
