// `run <data>` and `init` use the split that the data comes with. An experiment keeps its own, and is told of it.

import type { Dataset } from '../data/dataset.js';
import type { DataOptions } from '../data/options.js';
import { type PartRows, type PublishersSplit, publishersSplit } from '../data/publishers-split.js';
import { repeatedId, rowIds } from '../data/row-ids.js';
import type { SplitOptions } from '../data/split-options.js';
import type { Experiment } from '../experiment/experiment.js';
import { type Messages, safe, say } from '../support/messages.js';
import { counted, listed, quoted } from '../support/wording.js';

/** The options that say what was guessed, so that a stored run and a file from `init` need not guess again. */
export interface AdoptedSplit {
  readonly data: Partial<DataOptions>;
  readonly split: Partial<SplitOptions>;
  /** Whether `data` changes the rows that were read. */
  readonly needsReading: boolean;
  readonly notes: readonly string[];
}

function testOption(column: string, { values }: PartRows): SplitOptions['test'] {
  return { column, value: values.length > 1 ? [...values] : values[0] };
}

const marked = ({ rows, values }: PartRows): string => `${counted(rows, 'row')} marked ${listed(values, 3)}`;

function notesOn({ column, tested, validation, withheld }: PublishersSplit): string[] {
  return [
    tested &&
      `Took the data's own split, by ${quoted(column)}: the test set is the ${marked(tested)}. ` +
        `${validation ? `The ${marked(validation)} join the training rows, since folds do their job. ` : ''}` +
        'For a random split, add --set split.test=0.2.',
    withheld && `Left out the ${marked(withheld)}: they all have one label, so their true labels seem to be withheld.`,
  ].filter((note) => note !== undefined);
}

/** Where the user chose the `test` rows, it settles only how the data is read. */
export function adoptSplit(
  dataset: Dataset,
  { data: given }: Experiment,
  { test }: Partial<SplitOptions>,
): AdoptedSplit {
  const found = publishersSplit(dataset);
  const { splitFiles, summary } = dataset;
  if (!found) return { data: { ...splitFiles }, split: {}, needsReading: false, notes: [] };
  const { column, tested, withheld, values } = found;
  // Each part may number its rows from the start.
  const hasOwnIds =
    tested && given.id === undefined && summary.id !== null && repeatedId(rowIds(dataset)) !== undefined;
  const changes = {
    ...(hasOwnIds && { id: 'none' }),
    ...(withheld && {
      where: { ...given.where, [column]: values.filter((value) => !withheld.values.includes(value)) },
    }),
  };
  return {
    data: { ...splitFiles, ...changes },
    split: tested && !test ? { test: testOption(column, tested) } : {},
    needsReading: Object.keys(changes).length > 0,
    notes: [
      ...notesOn(test ? { ...found, tested: undefined } : found),
      ...(hasOwnIds ? [`Ids repeat in the column ${quoted(summary.id)}, so rows go by their numbers.`] : []),
    ],
  };
}

/** Whether the options draw the rows at random, and follow neither a column, a file nor the time. */
export const isDrawn = ({ test, folds, time }: Partial<SplitOptions>): boolean =>
  typeof test !== 'object' && typeof folds !== 'object' && time === undefined;

export function warnOfIgnoredSplit(dataset: Dataset, { warn }: Messages): void {
  const found = publishersSplit(dataset);
  const problem = safe(
    'The data has a split of its own, which this experiment ignores. A random split often scores higher.',
  );
  if (found?.tested) {
    const test = JSON.stringify(testOption(found.column, found.tested)).replace(/"(column|value)":/g, ' $1: ');
    warn(say`${problem} To use it, set split.test to ${test.replace(/\}$/, ' }')}.`);
  } else if (dataset.splitFiles) {
    warn(say`${problem} Its test rows are in other files: textsweep init writes the options that use them.`);
  }
}
