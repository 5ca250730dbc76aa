import { columnCount, type SparseMatrix } from '../predict/features/matrix.js';

/** The training rows of one fit. */
export interface TrainingSet {
  /** Of ordered classes: each one's number. */
  readonly scale?: readonly number[];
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

/** The same rows with their dense columns as sparse ones, for code that has no path of its own for those. */
export function withIndices(matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, dense } = matrix;
  if (!dense) return matrix;
  const rowStarts = matrix.rowStarts.map((start, row) => start + row * dense.width);
  const [indices, values] = [new Int32Array(rowStarts[rows]), new Float32Array(rowStarts[rows])];
  const denseIndices = Int32Array.from({ length: dense.width }, (_, at) => columns + at);
  for (let row = 0; row < rows; row++) {
    const [from, to] = [matrix.rowStarts[row], matrix.rowStarts[row + 1]];
    indices.set(matrix.indices.subarray(from, to), rowStarts[row]);
    values.set(matrix.values.subarray(from, to), rowStarts[row]);
    indices.set(denseIndices, rowStarts[row + 1] - dense.width);
    values.set(dense.values.subarray(row * dense.width, (row + 1) * dense.width), rowStarts[row + 1] - dense.width);
  }
  const all = columnCount(matrix);
  return { rows, columns: all, rowStarts, indices, values, sharedColumns: all, sharedEnds: rowStarts.subarray(1) };
}
