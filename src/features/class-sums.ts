import { addressOf, scoped, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { TrainingSet } from './matrix.js';

/** For each class, the weighted sum of each column over its rows; with `presence`, of 1 for each stored value. */
export function sumByClass({ matrix, labels, classCount, weights }: TrainingSet, presence: boolean): Float64Array[] {
  const sums = Array.from({ length: classCount }, () => zeros(Float64Array, matrix.columns));
  scoped(() => {
    const arrays = [
      matrix.rowStarts,
      matrix.indices,
      matrix.values,
      labels,
      weights,
      Uint32Array.from(sums, addressOf),
    ];
    kernels().sumByClass(matrix.rows, ...arrays.map(addressOf), Number(presence));
  });
  return sums;
}

export function totalOf(values: Float64Array): number {
  return scoped(() => kernels().total(addressOf(values), values.length));
}
