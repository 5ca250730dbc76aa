import { InputError } from '../support/errors.js';
import type { MessageLists } from '../support/messages.js';
import { Messages, type RecordedMessages, safe } from '../support/messages.js';
import { randomStream } from '../support/random.js';
import { sharedArray } from '../support/shared-arrays.js';
import { counted, quoted } from '../support/wording.js';
import type { Dataset } from './dataset.js';
import { divideGroups, firstEqualRows, joinGroups } from './equal-rows.js';
import { DataOptionError } from './errors.js';
import { markedRows, namedFolds, namedGroups, partsBy } from './given-splits.js';
import { classRowCounts } from './labels.js';
import { HELD_OUT, type Partition, TRAINING, UNUSED } from './partition.js';
import { firstSimilarRows } from './similar-rows.js';
import type { SplitOptions } from './split-options.js';
import { type Groupings, warnOfCrossings, warnOfSmallClasses } from './split-warnings.js';
import type { Stratifier } from './stratify.js';
import { assignGroups, type GroupedRows, NO_PART, rowsWhere } from './stratify.js';
import { assignPeriods, notePeriods, readTimes } from './time-split.js';

export interface Split extends RecordedMessages {
  /** Every training row, and no held-out row: what a final model is fitted to. */
  readonly training: Partition;
  readonly test: Partition | null;
  /** Of the training rows, one repeat after another. */
  readonly folds: readonly Partition[];
  readonly foldsPerRepeat: number;
  /** For each row, the first row on its side of the test split that shares its group or text. They are not independent. */
  readonly units: Int32Array;
  /** Those of its messages that are about copies or groups on both sides of the split. */
  readonly crossings: MessageLists;
}

/** Each row's fold, in each repeat. */
interface FoldAssignment {
  readonly repeats: readonly Int16Array[];
  readonly count: number;
}

/** The rows to divide; with their times, for a split by time. */
type RowsToSplit = GroupedRows & { readonly times: Float64Array | null; readonly assign: Stratifier['stratify'] };

function toPartition(parts: Int16Array, heldOut: number, heldOutRole = HELD_OUT): Partition {
  const partition = sharedArray(Uint8Array, parts.length);
  for (let row = 0; row < parts.length; row++) {
    partition[row] = parts[row] === NO_PART ? UNUSED : parts[row] === heldOut ? heldOutRole : TRAINING;
  }
  return partition;
}

/** Holds out one period, and trains on those before it. */
function forwardPartition(periods: Int16Array, heldOut: number): Partition {
  return toPartition(
    periods.map((period) => (period > heldOut ? NO_PART : period)),
    heldOut,
  );
}

/** A copy of a test text, or another row of its group, would teach the answer. It can join neither side. */
function earlierTestParts(dataset: Dataset, { rows, groups }: RowsToSplit, { note }: Messages): Int16Array {
  if (!dataset.earlierTest) throw new Error('the earlier test rows were not loaded');
  const tested = new Set(dataset.earlierTest.rows);
  const testGroups = new Set(dataset.earlierTest.rows.map((row) => groups[row]));
  const kept = rowsWhere(rows, (row) => tested.has(row) || !testGroups.has(groups[row]));
  if (kept.length < rows.length)
    note(
      `Left out ${counted(rows.length - kept.length, 'row')} with the text or the group of one of the kept test rows.`,
    );
  return partsBy(dataset, kept, (index) => Number(tested.has(kept[index])));
}

/** Part 0 is the training rows, and part 1 the test rows. */
function testParts(
  dataset: Dataset,
  grouped: RowsToSplit,
  { test }: SplitOptions,
  seed: number,
  messages: Messages,
): Int16Array {
  const { rows, times } = grouped;
  if (test === 'none') return partsBy(dataset, rows, () => 0);
  if (typeof test === 'number' && times) return assignPeriods(times, rows, [1 - test, test]);
  if (typeof test === 'number') return grouped.assign(grouped, [1 - test, test], randomStream(seed, 'test'));
  if ('run' in test) return earlierTestParts(dataset, grouped, messages);
  if ('path' in test) return partsBy(dataset, rows, (index) => Number(rows[index] >= dataset.testFileStart));
  return markedRows(dataset, rows, test.column, [test.value].flat().map(String));
}

function cutFolds(
  dataset: Dataset,
  grouped: RowsToSplit,
  { folds, strategy, repeats }: SplitOptions,
  seed: number,
): FoldAssignment {
  if (folds === 'none') return { repeats: [], count: 0 };
  if (typeof folds === 'object') {
    const { parts, count } = namedFolds(dataset, grouped.rows, folds.column);
    return { repeats: [parts], count };
  }
  if (grouped.times) {
    // The first period only ever trains.
    return {
      repeats: [assignPeriods(grouped.times, grouped.rows, new Array<number>(folds + 1).fill(1))],
      count: folds,
    };
  }
  const shares = new Array<number>(folds).fill(1 / folds);
  const assigned = Array.from({ length: repeats }, (_, repeat) =>
    strategy === 'interleaved'
      ? partsBy(dataset, grouped.rows, (index) => index % folds)
      : grouped.assign(grouped, shares, randomStream(seed, 'folds', repeat)),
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
  const sizes = classRowCounts(dataset, parts, 0);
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

function rowsToSplit(
  dataset: Dataset,
  options: SplitOptions,
  equalTexts: Int32Array,
  messages: Messages,
): Pick<RowsToSplit, 'rows' | 'times'> {
  const everyRow = equalTexts.map((_, row) => row);
  const distinct = options.duplicates === 'drop' ? rowsWhere(everyRow, (row) => equalTexts[row] === row) : everyRow;
  const copies = everyRow.length - distinct.length;
  if (copies > 0) messages.note(`Left out ${counted(copies, 'row')} whose text is that of an earlier row.`);
  if (options.time === undefined) return { rows: distinct, times: null };

  // A test file is tested as it is, so its times are not read.
  const isInTestFile = (row: number): boolean => row >= dataset.testFileStart;
  const times = readTimes(
    dataset,
    rowsWhere(distinct, (row) => !isInTestFile(row)),
    options.time,
    options.dateOrder,
    messages,
  );
  const rows = rowsWhere(distinct, (row) => isInTestFile(row) || !Number.isNaN(times[row]));
  const undated = distinct.length - rows.length;
  if (undated > 0)
    messages.warn(safe(`Left out ${counted(undated, 'row')} with no time in the column ${quoted(options.time)}.`));
  return { rows, times };
}

/** The rows that must stay together. With `sides`, a test row never links two training rows. */
function unitsOf(groupings: Groupings, { duplicates }: SplitOptions, sides?: Int16Array): Int32Array {
  const { equalTexts, similarTexts, columnGroups } = groupings;
  const within = (groups: Int32Array): Int32Array => (sides ? divideGroups(groups, sides) : groups);
  const texts = { group: equalTexts, similar: similarTexts, keep: null, drop: null }[duplicates];
  const byText = texts ? within(texts) : equalTexts.map((_, row) => row);
  return columnGroups ? joinGroups(byText, within(columnGroups)) : byText;
}

export function makeSplit(dataset: Dataset, target: Stratifier, options: SplitOptions, seed: number): Split {
  const messages = new Messages();
  const groupings = {
    equalTexts: firstEqualRows(dataset.texts),
    similarTexts: firstSimilarRows(dataset.texts),
    columnGroups: dataset.groups && namedGroups(dataset.groups),
  };
  const stratified = options.strategy !== 'random';
  const all: RowsToSplit = {
    ...rowsToSplit(dataset, options, groupings.equalTexts, messages),
    groups: unitsOf(groupings, options),
    strata: stratified ? dataset.labels : new Int32Array(dataset.labels.length),
    strataCount: stratified ? dataset.classes.length : 1,
    assign: stratified ? target.stratify : assignGroups,
  };

  const test = under('test', () => testParts(dataset, all, options, seed, messages));
  under(options.test === 'none' ? 'duplicates' : 'test', () => checkTestParts(dataset, test, options));
  const units = unitsOf(groupings, options, test);
  const training = { ...all, groups: units, rows: rowsWhere(all.rows, (row) => test[row] === 0) };
  const { repeats, count } = under('folds', () => cutFolds(dataset, training, options, seed));
  const foldOf = (parts: Int16Array, fold: number): Partition =>
    all.times ? forwardPartition(parts, fold + 1) : toPartition(parts, fold);

  if (all.times && options.time !== undefined) notePeriods(dataset, options.time, all.times, test, messages);
  warnOfSmallClasses(dataset, target.words, test, count, messages);
  const crossings = new Messages();
  warnOfCrossings({ test, folds: repeats[0] }, groupings, options, crossings);
  messages.add(crossings.recorded());
  return {
    training: toPartition(test, 1, UNUSED),
    test: options.test === 'none' ? null : toPartition(test, 1),
    folds: repeats.flatMap((parts) => Array.from({ length: count }, (_, fold) => foldOf(parts, fold))),
    foldsPerRepeat: count,
    units,
    crossings: crossings.lists(),
    ...messages.recorded(),
  };
}
