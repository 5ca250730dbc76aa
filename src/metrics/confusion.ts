import { scoped, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { Classes, Confusion, ConfusionCell, ScoredRows, Scores, SparseConfusion, Tally } from './types.js';

export interface ClassMetrics {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** Rows of this class. */
  readonly rows: number;
  /** Rows given this class. */
  readonly predicted: number;
}

/** 0/0 is 0, as in scikit-learn. */
export const share = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

export function emptyTally(classCount: number): Tally {
  const [rows, predicted, right] = [0, 1, 2].map(() => new Float64Array(classCount));
  return { rows, predicted, right };
}

export function addToTally(tally: Tally, label: number, given: number, rows: number): void {
  tally.rows[label] += rows;
  tally.predicted[given] += rows;
  if (label === given) tally.right[label] += rows;
}

export function tallyOf(cells: Iterable<ConfusionCell>, classCount: number): Tally {
  const tally = emptyTally(classCount);
  for (const [label, given, rows] of cells) addToTally(tally, label, given, rows);
  return tally;
}

export function tallyRows({ labels, classes }: ScoredRows, predicted: Uint16Array): Tally {
  const tally = emptyTally(classes.count);
  for (let row = 0; row < labels.length; row++) addToTally(tally, labels[row], predicted[row], 1);
  return tally;
}

export function confusionOf(labels: Int32Array, predicted: Uint16Array, classCount: number): SparseConfusion {
  return scoped(() => {
    const cells = zeros(Int32Array, classCount * classCount);
    kernels.countConfusion({ rows: labels.length, labels, predicted, classes: classCount, cells });
    const filled: number[] = [];
    for (let cell = 0; cell < cells.length; cell++) {
      if (cells[cell] > 0) filled.push(Math.floor(cell / classCount), cell % classCount, cells[cell]);
    }
    return Int32Array.from(filled);
  });
}

/** The cells of the matrices' sum that are not 0, in its order. */
export function sumConfusions(confusions: readonly SparseConfusion[], classCount: number): ConfusionCell[] {
  const sums = new Map<number, number>();
  for (const cells of confusions) {
    for (let at = 0; at < cells.length; at += 3) {
      const cell = cells[at] * classCount + cells[at + 1];
      sums.set(cell, (sums.get(cell) ?? 0) + cells[at + 2]);
    }
  }
  return [...sums]
    .sort(([a], [b]) => a - b)
    .map(([cell, rows]) => [Math.floor(cell / classCount), cell % classCount, rows]);
}

export function denseConfusion(cells: readonly ConfusionCell[], classCount: number): Confusion {
  const matrix = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  for (const [label, given, rows] of cells) matrix[label][given] = rows;
  return matrix;
}

function scoreClass(tally: Tally, label: number): ClassMetrics {
  const rows = tally.rows[label];
  const predicted = tally.predicted[label];
  const right = tally.right[label];
  const f1 = share(2 * right, rows + predicted);
  return { precision: share(right, predicted), recall: share(right, rows), f1, rows, predicted };
}

export function scoreClasses(tally: Tally): ClassMetrics[] {
  return Array.from(tally.rows, (_, label) => scoreClass(tally, label));
}

export const scoreConfusion = (confusion: SparseConfusion, classes: Classes): Scores =>
  scoreTally(tallyOf(sumConfusions([confusion], classes.count), classes.count), classes);

/** The metrics that need only predicted labels; the others are null. */
export function scoreTally(tally: Tally, classes: Classes): Scores {
  let [rows, right, inTruth, seen] = [0, 0, 0, 0];
  let [recalls, precisions, f1s, weightedPrecisions, weightedF1s] = [0, 0, 0, 0, 0];
  let [products, rowSquares, predictedSquares] = [0, 0, 0];
  for (let label = 0; label < tally.rows.length; label++) {
    const own = scoreClass(tally, label);
    rows += own.rows;
    right += tally.right[label];
    inTruth += Number(own.rows > 0);
    seen += Number(own.rows + own.predicted > 0);
    recalls += own.recall;
    precisions += own.precision;
    f1s += own.f1;
    weightedPrecisions += own.precision * own.rows;
    weightedF1s += own.f1 * own.rows;
    products += own.rows * own.predicted;
    rowSquares += own.rows * own.rows;
    predictedSquares += own.predicted * own.predicted;
  }
  // Matthews' coefficient is the correlation of the one-hot labels and predictions.
  const covariance = right * rows - products;
  const labelVariance = rows * rows - rowSquares;
  const predictionVariance = rows * rows - predictedSquares;
  const positive = classes.positive === null ? undefined : scoreClass(tally, classes.positive);
  const accuracy = share(right, rows);
  return {
    accuracy,
    balancedAccuracy: share(recalls, inTruth),
    precision: positive?.precision ?? null,
    recall: positive?.recall ?? null,
    f1: positive?.f1 ?? null,
    precisionMacro: share(precisions, seen),
    recallMacro: share(recalls, seen),
    f1Macro: share(f1s, seen),
    precisionWeighted: share(weightedPrecisions, rows),
    recallWeighted: share(right, rows),
    f1Weighted: share(weightedF1s, rows),
    mcc: share(covariance, Math.sqrt(labelVariance * predictionVariance)),
    rocAuc: null,
    prAuc: null,
    logLoss: null,
    f1Micro: accuracy,
    precisionMicro: accuracy,
    recallMicro: accuracy,
    f1Samples: accuracy,
    hammingLoss: share(rows - right, rows),
    precisionAt1: accuracy,
  };
}
