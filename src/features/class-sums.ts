import { addressOf, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { TrainingSet } from './matrix.js';

/** For each class, the weighted sum of each column over its rows; with `presence`, of 1 for each stored value. */
export function sumByClass({ matrix, labels, classCount, weights }: TrainingSet, presence: boolean): Float64Array[] {
  const sums = Array.from({ length: classCount }, () => zeros(Float64Array, matrix.columns));
  kernels.sumByClass({ ...matrix, labels, weights, sums: Uint32Array.from(sums, addressOf), presence });
  return sums;
}

export const totalOf = (values: Float64Array): number => kernels.total({ values, count: values.length });
