/**
 * Sparse rows. Row i is entries rowStarts[i] .. rowStarts[i + 1]; a row names a column at most once, in no set order.
 *
 * Columns from `sharedColumns` up are private: each occurs in one training row at most. Every row lists them
 * last, from sharedEnds[i], so that an L2 solver can treat them as one number.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float32Array;
  readonly sharedColumns: number;
  readonly sharedEnds: Int32Array;
}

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
