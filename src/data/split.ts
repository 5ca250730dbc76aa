import { InputError } from '../support/errors.js';
import type { MessageLists } from '../support/messages.js';
import { randomStream } from '../support/random.js';
import { sharedArray } from '../support/shared-arrays.js';
import type { Dataset } from './dataset.js';
import { firstEqualRows, joinGroups } from './equal-rows.js';
import { DataOptionError } from './errors.js';
import { markedRows, namedFolds, namedGroups, partsBy } from './given-splits.js';
import { HELD_OUT, type Partition, TRAINING, UNUSED } from './partition.js';
import type { SplitOptions } from './split-options.js';
import { classSizes, crossingWarnings, smallClassWarnings } from './split-warnings.js';
import { assignGroups, type GroupedRows, NO_PART, rowsWhere } from './stratify.js';

export interface Split extends MessageLists {
  /** Every training row, and no held-out row: what a final model is fitted to. */
  readonly training: Partition;
  readonly test: Partition | null;
  /** Of the training rows, one repeat after another. */
  readonly folds: readonly Partition[];
  readonly foldsPerRepeat: number;
}

/** Each row's fold, in each repeat. */
interface FoldAssignment {
  readonly repeats: readonly Int16Array[];
  readonly count: number;
}

function toPartition(parts: Int16Array, heldOut: number, heldOutRole = HELD_OUT): Partition {
  const partition = sharedArray(Uint8Array, parts.length);
  for (let row = 0; row < parts.length; row++) {
    partition[row] = parts[row] === NO_PART ? UNUSED : parts[row] === heldOut ? heldOutRole : TRAINING;
  }
  return partition;
}

/** Part 0 is the training rows, and part 1 the test rows. */
function testParts(dataset: Dataset, grouped: GroupedRows, { test }: SplitOptions, seed: number): Int16Array {
  const { rows } = grouped;
  if (test === 'none') return partsBy(dataset, rows, () => 0);
  if (typeof test === 'number') return assignGroups(grouped, [1 - test, test], randomStream(seed, 'test'));
  if ('path' in test) return partsBy(dataset, rows, (index) => Number(rows[index] >= dataset.testFileStart));
  return markedRows(dataset, rows, test.column, String(test.value));
}

function cutFolds(
  dataset: Dataset,
  grouped: GroupedRows,
  { folds, strategy, repeats }: SplitOptions,
  seed: number,
): FoldAssignment {
  if (folds === 'none') return { repeats: [], count: 0 };
  if (typeof folds === 'object') {
    const { parts, count } = namedFolds(dataset, grouped.rows, folds.column);
    return { repeats: [parts], count };
  }
  const shares = new Array<number>(folds).fill(1 / folds);
  const assigned = Array.from({ length: repeats }, (_, repeat) =>
    strategy === 'interleaved'
      ? partsBy(dataset, grouped.rows, (index) => index % folds)
      : assignGroups(grouped, shares, randomStream(seed, 'folds', repeat)),
  );
  const filled = shares.filter((_, fold) => assigned[0].includes(fold)).length;
  if (filled < folds) {
    const what = filled < grouped.rows.length ? 'groups of training rows' : 'training rows';
    throw new InputError(`${folds} folds need as many ${what}, and there are ${filled}. Use fewer folds.`);
  }
  return { repeats: assigned, count: folds };
}

function checkTestParts(dataset: Dataset, parts: Int16Array, { test }: SplitOptions): void {
  if (test !== 'none' && !parts.includes(1)) {
    const fix =
      typeof test === 'number' ? 'The data has too few rows or groups for that share: raise it, or use' : 'Use';
    throw new InputError(`no row is left for the test set. ${fix} test: none.`);
  }
  const sizes = classSizes(dataset, parts, 0);
  const trained = dataset.classes.filter((_, label) => sizes[label] > 0);
  if (trained.length < 2) {
    const left = trained.length === 0 ? 'no rows' : `only the class "${trained[0]}"`;
    throw new InputError(`this leaves ${left} to train on. Training needs two classes or more.`);
  }
}

/** Adds the name of the option that caused an error. */
function under<T>(option: keyof SplitOptions, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? new DataOptionError(['split', option], `split.${option}: ${error.message}`)
      : error;
  }
}

export function makeSplit(dataset: Dataset, options: SplitOptions, seed: number): Split {
  const everyRow = dataset.labels.map((_, row) => row);
  const equalTexts = firstEqualRows(dataset.texts);
  const columnGroups = dataset.groups && namedGroups(dataset.groups);
  const textGroups = options.duplicates === 'group' ? equalTexts : everyRow;
  const stratified = options.strategy !== 'random';
  const grouped: GroupedRows = {
    rows: options.duplicates === 'drop' ? rowsWhere(everyRow, (row) => equalTexts[row] === row) : everyRow,
    groups: columnGroups ? joinGroups(textGroups, columnGroups) : textGroups,
    strata: stratified ? dataset.labels : new Int32Array(everyRow.length),
    strataCount: stratified ? dataset.classes.length : 1,
  };

  const test = under('test', () => testParts(dataset, grouped, options, seed));
  under(options.test === 'none' ? 'duplicates' : 'test', () => checkTestParts(dataset, test, options));
  const trainingRows = { ...grouped, rows: rowsWhere(grouped.rows, (row) => test[row] === 0) };
  const { repeats, count } = under('folds', () => cutFolds(dataset, trainingRows, options, seed));

  const dropped = everyRow.length - grouped.rows.length;
  return {
    training: toPartition(test, 1, UNUSED),
    test: options.test === 'none' ? null : toPartition(test, 1),
    folds: repeats.flatMap((parts) => Array.from({ length: count }, (_, fold) => toPartition(parts, fold))),
    foldsPerRepeat: count,
    notes:
      dropped > 0 ? [`Left out ${dropped} row${dropped > 1 ? 's' : ''} whose text is that of an earlier row.`] : [],
    warnings: [
      ...smallClassWarnings(dataset, test, count),
      ...crossingWarnings({ test, folds: repeats[0], equalTexts, columnGroups }, options),
    ],
  };
}
