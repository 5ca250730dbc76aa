import { classesOf, type Targets } from '../data/dataset.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../data/partition.js';
import type { ScoredRows } from './types.js';

export function scoredRows(
  { data, units }: { readonly data: Targets; readonly units: Int32Array },
  rows: Int32Array,
): Required<ScoredRows> {
  return {
    labels: rows.map((row) => data.labels[row]),
    classes: classesOf(data),
    units: rows.map((row) => units[row]),
  };
}

export function heldOutLabels(labels: Int32Array, partition: Partition): Int32Array {
  const heldOut = rowsWith(partition, HELD_OUT);
  for (let index = 0; index < heldOut.length; index++) heldOut[index] = labels[heldOut[index]];
  return heldOut;
}

export function countRows(partitions: readonly Partition[], role: number): number {
  let count = 0;
  for (const partition of partitions) {
    for (let row = 0; row < partition.length; row++) if (partition[row] === role) count++;
  }
  return count;
}

/** Mean held-out rows over mean training rows of a fold. */
export function heldOutRatioOf(folds: readonly Partition[]): number {
  return countRows(folds, HELD_OUT) / countRows(folds, TRAINING);
}
