import { scoped, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { Classes, Confusion, Scores } from './types.js';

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
const share = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

/** For each class: its rows, the rows given it, and those that are both. Label metrics need no more. */
export interface Tally {
  readonly rows: Float64Array;
  readonly predicted: Float64Array;
  readonly right: Float64Array;
}

export function emptyTally(classCount: number): Tally {
  const [rows, predicted, right] = [0, 1, 2].map(() => new Float64Array(classCount));
  return { rows, predicted, right };
}

export function addToTally(tally: Tally, label: number, given: number, rows: number): void {
  tally.rows[label] += rows;
  tally.predicted[given] += rows;
  if (label === given) tally.right[label] += rows;
}

export function tallyOf(confusion: Confusion): Tally {
  const tally = emptyTally(confusion.length);
  for (let label = 0; label < confusion.length; label++) {
    for (let given = 0; given < confusion.length; given++) addToTally(tally, label, given, confusion[label][given]);
  }
  return tally;
}

export function confusionOf(labels: Int32Array, predicted: Uint16Array, classCount: number): number[][] {
  return scoped(() => {
    const cells = zeros(Int32Array, classCount * classCount);
    kernels.countConfusion({ rows: labels.length, labels, predicted, classes: classCount, cells });
    return Array.from({ length: classCount }, (_, label) =>
      Array.from(cells.subarray(label * classCount, (label + 1) * classCount)),
    );
  });
}

function scoreClass(tally: Tally, label: number): ClassMetrics {
  const rows = tally.rows[label];
  const predicted = tally.predicted[label];
  const right = tally.right[label];
  const f1 = share(2 * right, rows + predicted);
  return { precision: share(right, predicted), recall: share(right, rows), f1, rows, predicted };
}

export function scoreClasses(confusion: Confusion): ClassMetrics[] {
  const tally = tallyOf(confusion);
  return confusion.map((_, label) => scoreClass(tally, label));
}

export const scoreConfusion = (confusion: Confusion, classes: Classes): Scores =>
  scoreTally(tallyOf(confusion), classes);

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
  return {
    accuracy: share(right, rows),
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
  };
}
