import type { SparseMatrix } from '../predict/matrix.js';

/** The training rows of one fit. */
export interface TrainingSet {
  readonly matrix: SparseMatrix;
  /** A class index per row. A class may have no rows. */
  readonly labels: Int32Array;
  readonly classCount: number;
  /** How many times each row counts, after resampling and class weights. 0 leaves it out. */
  readonly weights: Float32Array;
}

/** Adds each row's weight to its label's total. */
export function weightByLabel(labels: Int32Array, weights: Float32Array, totals: Float64Array): Float64Array {
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights[row];
  return totals;
}

const knownSizes = new WeakMap<TrainingSet, readonly number[]>();

/** The total weight of each class. */
export function classSizes(training: TrainingSet): readonly number[] {
  const known = knownSizes.get(training);
  if (known) return known;
  const { labels, classCount, weights } = training;
  const sizes = [...weightByLabel(labels, weights, new Float64Array(classCount))];
  knownSizes.set(training, sizes);
  return sizes;
}
