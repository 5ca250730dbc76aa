import type { Labelling } from '../../data/dataset.js';
import type { LabelMeaning } from '../../data/labels.js';
import { meaningOf } from '../../data/labels.js';
import { lossesAmong } from '../../data/losses.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../../data/partition.js';
import type { ScoredRows } from '../../metrics/types.js';
import type { Target } from '../../targets/common/target.js';
import { targetOf } from '../../targets/kinds.js';
import { classesOfRun } from './scores.js';
import type { RunSummary } from './summary.js';

export function scoredRows(
  { data, units }: { readonly data: Labelling; readonly units: Int32Array },
  rows: Int32Array,
): Required<ScoredRows<Target>> {
  return {
    labels: rows.map((row) => data.labels[row]),
    target: targetOf(data),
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

/** Where rows have several labels, it can score only rows whose `meaning` is given. */
export function targetOfRun(run: RunSummary, meaning: LabelMeaning = {}, classes = run.classes): Target {
  const { positive, isBinary } = classesOfRun(run);
  // Only their number matters, and only where it makes the target binary.
  const testOnly = isBinary ? [...classes.keys()].slice(2) : [];
  return targetOf({
    classes,
    positive,
    testOnly,
    ...meaningOf(meaning),
    ...lossesAmong(run.data, [...classes.keys()]),
  });
}
