import jStat from 'jstat';
import type { Predictions } from '../predict/decisions/predictions.js';
import { SCORE_NOISE } from './direction.js';
import { rightRows } from './evaluate.js';
import type { Difference, ScoredRows } from './types.js';

export const SIGNIFICANCE = 0.05;
export const NORMAL_QUANTILE = 1.959963984540054;

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The sample variance; 0 for a single value. */
export function varianceOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(1, values.length - 1);
}

/** Past this, Student's distribution is the normal one, to three digits. */
const MAX_DEGREES = 2000;

/** How many standard errors a 95% interval reaches. */
export function quantile(degrees: number): number {
  return degrees > MAX_DEGREES ? NORMAL_QUANTILE : jStat.studentt.inv(1 - SIGNIFICANCE / 2, degrees);
}

/**
 * How many standard errors of a difference a trial must trail the best of `trials` by, to be called worse: the
 * one-sided bound of Dunnett, as Hsu (1984) uses it. The truly best trial trails by so much one time in 40.
 */
export function boundForBest(trials: number, degrees = Infinity): number {
  const STEP = 0.1;
  const chanceWithin = (bound: number): number => {
    let chance = 0;
    for (let z = -7; z < 7; z += STEP) {
      chance += STEP * jStat.normal.pdf(z, 0, 1) * jStat.normal.cdf(z + bound * Math.SQRT2, 0, 1) ** (trials - 1);
    }
    return chance;
  };
  let [low, high] = [0, 8];
  while (high - low > 1e-6) {
    if (chanceWithin((low + high) / 2) < 1 - SIGNIFICANCE / 2) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return degrees > MAX_DEGREES ? low : jStat.studentt.inv(jStat.normal.cdf(low, 0, 1), degrees);
}

export function twoSidedPValue(statistic: number, degrees = Infinity): number {
  const below = -Math.abs(statistic);
  return Math.min(1, 2 * (degrees > MAX_DEGREES ? jStat.normal.cdf(below, 0, 1) : jStat.studentt.cdf(below, degrees)));
}

/** Student's two-sided test and 95% interval, from a standard error. */
export function testDifference(estimate: number, error: number, degrees = Infinity): Difference {
  const difference = Math.abs(estimate) > SCORE_NOISE ? estimate : 0;
  if (error <= SCORE_NOISE) return { difference, interval: [difference, difference], pValue: difference === 0 ? 1 : 0 };
  const reach = error * quantile(degrees);
  const pValue = difference === 0 ? 1 : twoSidedPValue(difference / error, degrees);
  return { difference, interval: [difference - reach, difference + reach], pValue };
}

/**
 * `scores` minus `others` on the same folds, by the corrected resampled t-test (Nadeau and Bengio, "Inference for the
 * Generalization Error", 2003). Folds share training rows, so the variance of the mean is s^2 (1/k + heldOutRatio)
 * and not s^2 / k. Null with fewer than two pairs.
 */
export function correctedTTest(
  scores: readonly number[],
  others: readonly number[],
  heldOutRatio: number,
  heldOutRows: number = Infinity,
): Difference | null {
  const folds = scores.length;
  if (folds < 2 || others.length !== folds) return null;
  const differences = scores.map((score, fold) => score - others[fold]);
  const mean = meanOf(differences);
  const observed = varianceOf(differences);
  // Small folds often all differ by the same one row, which is no certainty. They get the least variance that a
  // difference d among n rows can have: d (1 - d) / n.
  const least = (Math.abs(mean) * Math.max(0, 1 - Math.abs(mean))) / heldOutRows;
  const variance = Math.sqrt(observed) > SCORE_NOISE || Math.abs(mean) <= SCORE_NOISE ? observed : least;
  return testDifference(mean, Math.sqrt(variance * (1 / folds + heldOutRatio)), folds - 1);
}

export interface McNemar {
  /** Rows that only the first model got right, and only the second. */
  readonly onlyFirst: number;
  readonly onlySecond: number;
  readonly pValue: number;
}

/**
 * McNemar's exact test: are the rows that just one model gets right split as a fair coin would split them? Rows of one
 * unit count for as many tosses as their agreement leaves (the design effect of Rao and Scott).
 */
export function mcNemar(rows: ScoredRows, one: Predictions, other: Predictions): McNemar {
  const { labels, units } = rows;
  const [first, second] = [one, other].map((own) => rightRows(rows, own));
  let [onlyFirst, onlySecond] = [0, 0];
  const leads = new Map<number, number>();
  for (let row = 0; row < labels.length; row++) {
    const lead = first[row] - second[row];
    if (lead === 0) continue;
    if (lead > 0) onlyFirst++;
    else onlySecond++;
    const unit = units?.[row] ?? row;
    leads.set(unit, (leads.get(unit) ?? 0) + lead);
  }
  const squares = [...leads.values()].reduce((sum, lead) => sum + lead * lead, 0);
  const designEffect = Math.max(1, squares / (onlyFirst + onlySecond || 1));
  const fewer = Math.min(onlyFirst, onlySecond) / designEffect;
  const more = Math.max(onlyFirst, onlySecond) / designEffect;
  // P(X <= k) for X ~ Binomial(n, 1/2) is I(1/2; n - k, k + 1).
  const pValue = more - fewer <= 1 ? 1 : Math.min(1, 2 * jStat.ibeta(0.5, more, fewer + 1));
  return { onlyFirst, onlySecond, pValue };
}

/** Holm's step-down correction: the chance of any false alarm among all the tests stays at the stated level. */
export function holm(pValues: readonly number[]): number[] {
  const adjusted = [...pValues];
  const ascending = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  let floor = 0;
  ascending.forEach((test, place) => {
    floor = Math.max(floor, Math.min(1, pValues[test] * (pValues.length - place)));
    adjusted[test] = floor;
  });
  return adjusted;
}
