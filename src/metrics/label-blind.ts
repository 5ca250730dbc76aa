// The best that a predictor can expect to score without reading the texts.

import { total } from '../support/arrays.js';
import { scoreTally } from './confusion.js';
import { isBetter } from './direction.js';
import type { Classes, Metric } from './types.js';

/** constant: always one class. random: a class drawn by chance. shares: the classes' shares, as probabilities. */
export interface BlindPredictor {
  readonly strategy: 'constant' | 'random' | 'shares';
  /** The class of a constant one. */
  readonly label: number | null;
  /** In its place, in multi-label data. */
  readonly labels?: readonly number[];
}

/** Weighted F1 is the sum of 2 p^2 q / (p + q), for shares p and guesses q. It peaks where q = c p^1.5 - p, or 0. */
function weightedF1Guesses(shares: readonly number[]): number[] {
  for (let guessed = shares.filter((share) => share > 0).sort((a, b) => b - a); ; guessed = guessed.slice(0, -1)) {
    const c = (1 + total(guessed)) / total(guessed.map((share) => share ** 1.5));
    if (c * Math.sqrt(guessed[guessed.length - 1]) >= 1) return shares.map((p) => Math.max(0, c * p ** 1.5 - p));
  }
}

/** What a predictor can expect on rows whose classes have these sizes; null where the metric does not apply. */
export function blindScore(
  { label }: BlindPredictor,
  sizes: readonly number[],
  classes: Classes,
  metric: Metric,
): number | null {
  const rows = total(sizes);
  const shares = sizes.map((size) => size / rows);
  const present = shares.filter((share) => share > 0);
  if (metric === 'logLoss') return total(present.map((share) => share * Math.log(1 / share)));
  if (metric === 'rocAuc' || metric === 'prAuc') {
    const share = classes.isBinary ? shares[classes.positive ?? 1] : 1 / present.length;
    return share === 0 || share === 1 ? null : metric === 'rocAuc' ? 0.5 : share;
  }
  if (metric === 'mcc') return 0;
  // Guessing in proportion is best for macro F1, and as good as any other guessing on the rest.
  const random = metric === 'f1Weighted' ? weightedF1Guesses(shares) : shares;
  const guesses = label === null ? random : shares.map((_, own) => Number(own === label));
  const tally = {
    rows: Float64Array.from(shares),
    predicted: Float64Array.from(guesses),
    right: Float64Array.from(shares, (share, own) => share * guesses[own]),
  };
  return scoreTally(tally, classes)[metric];
}

export function bestBlindPredictor(sizes: readonly number[], classes: Classes, metric: Metric): BlindPredictor {
  if (metric === 'logLoss') return { strategy: 'shares', label: null };
  const random: BlindPredictor = { strategy: 'random', label: null };
  if (metric === 'rocAuc' || metric === 'prAuc') return random;
  const isOfPositive = ['precision', 'recall', 'f1'].includes(metric);
  const label = isOfPositive && classes.positive !== null ? classes.positive : sizes.indexOf(Math.max(...sizes));
  const constant: BlindPredictor = { strategy: 'constant', label };
  const [guessed, fixed] = [random, constant].map((predictor) => blindScore(predictor, sizes, classes, metric));
  return isBetter(metric, guessed, fixed) ? random : constant;
}
