// The split that data comes with: each row's part, named in a column or by its file.

import { groupBy } from '../support/arrays.js';
import { stringAt } from '../support/strings.js';
import type { Dataset } from './dataset.js';
import { valuesOf } from './given-splits.js';

const PART_WORDS = {
  train: /^(train(ing)?|trn)(set|data)?$/,
  validation: /^(val(id(ate|ation)?)?|dev(el(opment)?)?|eval(uation)?)(set|data)?$/,
  test: /^(test(ing)?|tst|holdout|heldout)(set|data)?$/,
};
const MAX_NAME_LENGTH = 40;

export type Part = keyof typeof PART_WORDS;

/** The part that a name such as `Train`, `dev-set` or `test_matched` stands for. */
export function partOf(name: string): Part | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const words = name
    .toLowerCase()
    .replace(/(h[oe]ld)[ _-]out/, '$1out')
    .split(/[^\p{L}]+/u);
  const parts = (Object.keys(PART_WORDS) as Part[]).filter((part) => words.some((word) => PART_WORDS[part].test(word)));
  return parts.length === 1 ? parts[0] : undefined;
}

/** A column with such a name holds the parts, even if it has other values too. */
export const isSplitName = (column: string): boolean => /(^|[^a-z])(split|partition|subset|set)$/i.test(column);

/** Some of the column's values, and how many rows have them. */
export interface PartRows {
  readonly values: readonly string[];
  readonly rows: number;
}

export interface PublishersSplit {
  readonly column: string;
  /** The test part; or, where that is absent or has no labels, the validation part. */
  readonly tested: PartRows | undefined;
  /** The validation part, if it is not the one that is tested on. */
  readonly validation: PartRows | undefined;
  /** A part whose rows all have one label, which stands in for the withheld ones. */
  readonly withheld: PartRows | undefined;
  readonly values: readonly string[];
}

export function publishersSplit(dataset: Dataset): PublishersSplit | undefined {
  const { splitColumn: column, labels } = dataset;
  if (column === undefined) return undefined;
  const cells = valuesOf(dataset, column);
  const byValue = groupBy([...labels.keys()], (row) => stringAt(cells, row));
  const all = [...byValue.keys()];
  const [train, validation, test] = (['train', 'validation', 'test'] as const).map((part) => {
    const values = all.filter((value) => partOf(value) === part);
    const rows = values.flatMap((value) => byValue.get(value) ?? []);
    const isLabelled = rows.some((row) => labels[row] !== labels[rows[0]]);
    return rows.length > 0 ? { values, rows: rows.length, isLabelled } : undefined;
  });
  if (!train?.isLabelled || !(isSplitName(column) || all.every((value) => value === '' || partOf(value))))
    return undefined;
  const tested = [test, validation].find((part) => part?.isLabelled);
  return {
    column,
    tested,
    validation: tested === test ? validation : undefined,
    withheld: test && !test.isLabelled && test.rows > 1 ? test : undefined,
    values: all,
  };
}
