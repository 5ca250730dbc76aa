// How far a score on held-out rows may lie from the score on all rows of their kind. docs/statistics.md gives the
// method, and how often its intervals cover.

import jStat from 'jstat';
import { scoped } from '../kernels/arena.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { clamp, direction, rangeOf, SCORE_NOISE } from './direction.js';
import { scoreRows } from './evaluate.js';
import { influencesOf, unitsOf } from './influence.js';
import { NORMAL_QUANTILE, quantile, SIGNIFICANCE, testDifference } from './significance.js';
import { metricEntry, needsMargins } from './table.js';
import type { Difference, Influences, Interval, Metric, ScoredRows, Tally, Units } from './types.js';

/** What a unit that the rows happen to lack would add to the score, and the square of that. */
interface Unseen {
  readonly change: number;
  readonly square: number;
}

const sumOf = (values: Float64Array | readonly number[], power: number): number => {
  let sum = 0;
  for (const value of values) sum += value ** power;
  return sum;
};

/** One unit, spread over the ways to lower the score, or to raise it. Those that would move it most get most of it. */
function unseenUnit(changes: readonly number[], sign: number): Unseen {
  const own = changes.filter((change) => sign * change > SCORE_NOISE);
  const weight = sumOf(own, 2) || 1;
  return { change: sumOf(own, 3) / weight, square: sumOf(own, 4) / weight };
}

function centred(values: Float64Array): Float64Array {
  const mean = sumOf(values, 1) / values.length;
  return values.map((value) => value - mean);
}

/** Of the beta distribution with this mean and variance. */
function betaQuantile(share: number, mean: number, variance: number): number {
  if (mean <= SCORE_NOISE || mean >= 1 - SCORE_NOISE || variance <= SCORE_NOISE ** 2) return clamp(mean, [0, 1]);
  const size = Math.max(1, (mean * (1 - mean)) / variance);
  // jStat's incomplete beta function stops short of converging for large parameters, where the normal curve serves.
  if (size * Math.min(mean, 1 - mean) > 5000)
    return mean + Math.sign(share - 0.5) * NORMAL_QUANTILE * Math.sqrt(variance);
  let [low, high] = [0, 1];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (jStat.ibeta(middle, mean * size, (1 - mean) * size) < share) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/**
 * Clopper and Pearson's interval, for any score from 0 to 1: the low end counts one more unit that is wrong, and the
 * high end one that is right. Where one unit is little beside the variance, both count half of each, as Jeffreys' does.
 */
function betaInterval(score: number, variance: number, changes: readonly number[]): Interval {
  const [wrong, right] = [-1, 1].map((sign) => unseenUnit(changes, sign));
  const largest = Math.max(wrong.square, right.square);
  const against = (1 + Math.sqrt(largest / (largest + variance || 1))) / 2;
  const end = (share: number, ofWrong: number): number =>
    betaQuantile(
      share,
      score + ofWrong * wrong.change + (1 - ofWrong) * right.change,
      variance + ofWrong * wrong.square + (1 - ofWrong) * right.square,
    );
  return [end(SIGNIFICANCE / 2, against), end(1 - SIGNIFICANCE / 2, 1 - against)];
}

/** Intervals and paired tests of one metric, on one set of held-out rows. */
export class Jackknife {
  private readonly units: Units;
  /** The size of a typical row's unit. */
  private readonly unitSize: number;
  private readonly known = new WeakMap<Predictions, (Influences & { readonly score: number }) | null>();

  /** `inflation` multiplies every variance, for rows whose errors depend on each other in ways that units miss. */
  constructor(
    private readonly rows: ScoredRows,
    private readonly metric: Metric,
    private readonly inflation = 1,
  ) {
    this.units = unitsOf(rows);
    this.unitSize = this.units.sizes.reduce((sum, size) => sum + size * size, 0) / rows.labels.length;
  }

  score(predictions: Predictions): number | null {
    return this.measure(predictions)?.score ?? null;
  }

  /** The 95% interval, which always holds the score; null where the metric does not apply. */
  interval(predictions: Predictions): Interval | null {
    const { rows, metric, units, unitSize } = this;
    const found = this.measure(predictions);
    if (!found) return null;
    const { score } = found;
    // A few large units give an unsure variance, as a few rows would.
    const student = quantile(Math.max(1, rows.labels.length / unitSize - 1)) / NORMAL_QUANTILE;
    const variance = this.varianceOf(centred(found.byUnit)) * student ** 2;
    const changes = found.ofNewUnit(unitSize);

    const { worst, widen, most } = metricEntry(metric);
    const range: Interval = most ? [0, most(rows.target)] : rangeOf(metric);
    let ends: Interval;
    if (units.sizes.length < 2) ends = [range[0], worst ?? range[1]];
    else if (worst !== undefined) {
      // On the scale of exp(-loss), the geometric mean of the true classes' probabilities.
      const mean = Math.exp(-score);
      const [low, high] = betaInterval(
        mean,
        variance * mean ** 2,
        changes.map((change) => mean * Math.expm1(-change)),
      );
      ends = [-Math.log(high), Math.min(worst, -Math.log(low))];
    } else {
      const [least, span] = [range[0], range[1] - range[0]];
      const [low, high] = betaInterval(
        (score - least) / span,
        variance / span ** 2,
        changes.map((change) => change / span),
      );
      const own: Interval = [low - (found.bias ?? 0), high];
      const tallied = (): Tally => scoped(() => rows.target.measure(rows.labels, predictions).tally);
      const [from, to] = widen?.(own, tallied(), rows.target) ?? own;
      ends = [least + span * from, least + span * to];
    }
    return [Math.min(score, clamp(ends[0], range)), Math.max(score, clamp(ends[1], range))];
  }

  /** First minus second, on the same rows. */
  difference(first: Predictions, second: Predictions): Difference | null {
    const { metric, units, unitSize } = this;
    const [one, other] = [this.measure(first), this.measure(second)];
    if (!one || !other || units.sizes.length < 2) return null;
    const estimate = one.score - other.score;
    const parts = centred(one.byUnit.map((influence, unit) => influence - other.byUnit[unit]));
    if (Math.abs(estimate) <= SCORE_NOISE && sumOf(parts, 2) <= SCORE_NOISE ** 2) return testDifference(0, 0);

    // A lead on a few rows can look certain, so half a unit is counted on which the leader alone is wrong.
    const [ahead, behind] = direction(metric) * estimate > 0 ? [one, other] : [other, one];
    const reversal = needsMargins(metric)
      ? 0
      : unseenUnit(behind.ofNewUnit(unitSize), direction(metric)).change -
        unseenUnit(ahead.ofNewUnit(unitSize), -direction(metric)).change;
    const variance = this.varianceOf(parts) + reversal ** 2 / 2;
    // Satterthwaite's degrees of freedom: few, if a few units hold most of the variance.
    const squares = sumOf(parts, 2) + reversal ** 2 / 2;
    const spread = sumOf(parts, 4) + reversal ** 4 / 4 - squares ** 2 / parts.length;
    const degrees = spread > 0 ? (2 * squares ** 2) / spread : Infinity;
    return testDifference(estimate, Math.sqrt(variance), clamp(degrees, [1, parts.length - 1]));
  }

  private varianceOf(parts: Float64Array): number {
    return this.inflation * sumOf(parts, 2) * (1 - 1 / parts.length);
  }

  private measure(predictions: Predictions): (Influences & { readonly score: number }) | null {
    const { rows, units, metric, known } = this;
    if (!known.has(predictions)) {
      const score = rows.labels.length > 0 ? scoreRows(rows, predictions, metric) : null;
      const influences = score === null ? null : influencesOf(rows, units, predictions, metric);
      known.set(predictions, influences && score !== null ? { ...influences, score } : null);
    }
    return known.get(predictions) ?? null;
  }
}
