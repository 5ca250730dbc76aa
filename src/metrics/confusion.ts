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

/** A confusion matrix from its cells, row by row. */
export function confusionFrom(cells: ArrayLike<number>, classCount: number): number[][] {
  const confusion: number[][] = [];
  for (let label = 0; label < classCount; label++) {
    const row: number[] = [];
    for (let given = 0; given < classCount; given++) row.push(cells[label * classCount + given]);
    confusion.push(row);
  }
  return confusion;
}

export function confusionOf(labels: Int32Array, predicted: Uint16Array, classCount: number): number[][] {
  return scoped(() => {
    const cells = zeros(Int32Array, classCount * classCount);
    kernels.countConfusion({ rows: labels.length, labels, predicted, classes: classCount, cells });
    return confusionFrom(cells, classCount);
  });
}

export function scoreClasses(confusion: Confusion): ClassMetrics[] {
  return confusion.map((row, label) => {
    let rows = 0;
    let predicted = 0;
    for (let other = 0; other < row.length; other++) {
      rows += row[other];
      predicted += confusion[other][label];
    }
    const right = row[label];
    return {
      precision: share(right, predicted),
      recall: share(right, rows),
      f1: share(2 * right, rows + predicted),
      rows,
      predicted,
    };
  });
}

/** The metrics that need only predicted labels; the others are null. */
export function scoreConfusion(confusion: Confusion, classes: Classes): Scores {
  const perClass = scoreClasses(confusion);
  const sum = (term: (counts: ClassMetrics, label: number) => number): number => {
    let total = 0;
    for (let label = 0; label < perClass.length; label++) total += term(perClass[label], label);
    return total;
  };
  const rows = sum((counts) => counts.rows);
  const right = sum((_, label) => confusion[label][label]);
  const inTruth = sum((counts) => (counts.rows > 0 ? 1 : 0));
  const seen = sum((counts) => (counts.rows + counts.predicted > 0 ? 1 : 0));
  const recalls = sum((counts) => counts.recall);
  // Matthews' coefficient is the correlation of the one-hot labels and predictions.
  const covariance = right * rows - sum((counts) => counts.rows * counts.predicted);
  const labelVariance = rows * rows - sum((counts) => counts.rows * counts.rows);
  const predictionVariance = rows * rows - sum((counts) => counts.predicted * counts.predicted);
  const positive = classes.positive === null ? undefined : perClass[classes.positive];
  const precisions = sum((counts) => counts.precision);
  const f1s = sum((counts) => counts.f1);
  const weightedPrecisions = sum((counts) => counts.precision * counts.rows);
  const weightedF1s = sum((counts) => counts.f1 * counts.rows);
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
