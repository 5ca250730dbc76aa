// What a predictor scores without reading the texts.

import { isBetter } from '../../metrics/direction.js';
import { scoreRows, scoreTally } from '../../metrics/evaluate.js';
import { metricEntry, needsMargins } from '../../metrics/table.js';
import type { Metric, Scoring, Tally } from '../../metrics/types.js';
import { largestBy, total } from '../../support/arrays.js';
import { lazy } from '../../support/lazy.js';
import type { Baselines, BlindPredictor } from '../common/target.js';

/** Keeps the log of a class that has no training rows finite. */
const ABSENT_CLASS_ROWS = 1e-16;

/** Of equals, the first. */
const largestClass = (sizes: readonly number[]): number => sizes.indexOf(Math.max(...sizes));

function repeated(row: readonly number[], times: number): Float32Array {
  const all = new Float32Array(row.length * times);
  if (times > 0) all.set(row);
  for (let filled = row.length; filled < all.length; filled *= 2) all.copyWithin(filled, 0, filled);
  return all;
}

/** What one row is expected to add, if its class and the guess are drawn apart. */
function expectedTally(shares: readonly number[], guesses: readonly number[]): Tally {
  const right = shares.map((share, label) => share * guesses[label]);
  const [all, hits] = [total(shares), total(right)];
  // There are many cells, and few metrics read them.
  const cells = lazy(
    () =>
      new Map(
        shares.flatMap((share, label) =>
          guesses.map((guess, given) => [label * shares.length + given, share * guess] as const),
        ),
      ),
  );
  return {
    ...{ rows: Float64Array.from(shares), predicted: Float64Array.from(guesses), right: Float64Array.from(right) },
    ...{ texts: all, own: all, given: all, exact: hits, rightTops: hits, hits, f1s: hits },
    get cells() {
      return cells();
    },
  };
}

/** What a predictor can expect on rows whose classes have these sizes; null where the metric does not apply. */
export function blindScore(
  { label }: BlindPredictor,
  sizes: readonly number[],
  target: Scoring,
  metric: Metric,
): number | null {
  const { chance, guesses } = metricEntry(metric);
  const rows = total(sizes);
  if (chance) return chance(sizes, rows, target);
  const shares = sizes.map((size) => size / rows);
  // Guessing in proportion is best for macro F1, and as good as any other guessing on most metrics.
  const guessed = label === null ? (guesses?.(shares) ?? shares) : shares.map((_, own) => Number(own === label));
  return scoreTally(expectedTally(shares, guessed), target, metric);
}

export function bestBlindPredictor(sizes: readonly number[], target: Scoring, metric: Metric): BlindPredictor {
  const { reads, ofPositive, losses } = metricEntry(metric);
  if (reads === 'probabilities') return { strategy: 'shares', label: null };
  const random: BlindPredictor = { strategy: 'random', label: null };
  if (reads === 'margins') return random;
  if (losses) {
    const loss = losses(target, sizes);
    const label = largestBy([...sizes.keys()], (given) => -total(sizes.map((size, own) => size * loss(own, given))));
    return { strategy: 'constant', label };
  }
  const constant: BlindPredictor = {
    strategy: 'constant',
    label: (ofPositive && target.positive) ?? largestClass(sizes),
  };
  const [guessed, fixed] = [random, constant].map((predictor) => blindScore(predictor, sizes, target, metric));
  return isBetter(metric, guessed, fixed) ? random : constant;
}

export function classBaselines(target: Scoring): Baselines {
  const sizesOf = (labels: Int32Array): number[] => {
    const sizes = new Array<number>(target.count).fill(0);
    for (let row = 0; row < labels.length; row++) sizes[labels[row]]++;
    return sizes;
  };
  return {
    commonest: (labels) => largestClass(sizesOf(labels)),
    // The training shares are its probabilities.
    majorityScore(training, labels, metric) {
      const sizes = sizesOf(training);
      const logs = sizes.map((size) => Math.log(size || ABSENT_CLASS_ROWS));
      const predicted = new Uint16Array(labels.length).fill(largestClass(sizes));
      const margins = repeated(
        logs.length === 2 ? [logs[1] - logs[0]] : logs,
        needsMargins(metric) ? labels.length : 0,
      );
      return scoreRows({ labels, target }, { predicted, margins, probabilistic: true }, metric);
    },
    bestBlind: (labels, metric) => bestBlindPredictor(sizesOf(labels), target, metric),
    blindScore: (predictor, labels, metric) => blindScore(predictor, sizesOf(labels), target, metric),
    named: ({ strategy, label }, classes) => ({
      kind: 'singleLabel',
      strategy,
      label: label === null ? null : classes[label],
    }),
    constantPredictions: ({ label }, like) => ({ ...like, predicted: like.predicted.map(() => Number(label)) }),
  };
}
