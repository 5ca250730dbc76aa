// Splits that the data itself spells out. They are obeyed as they are.

import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';
import { type Strings, stringAt } from '../support/strings.js';
import type { Dataset } from './dataset.js';
import { firstEqualRows } from './equal-rows.js';
import type { ColumnName } from './options.js';
import { MAX_FOLDS } from './partition.js';
import { NO_PART } from './stratify.js';

export function valuesOf(dataset: Dataset, column: ColumnName): Strings {
  const found = dataset.columns.find(({ name }) => name === String(column));
  if (!found) throw new Error(`the column ${column} was not loaded`);
  return found.values;
}

/** `Test`, ` test` and `test` are one value, and so are `1` and `1.0`. */
function plain(value: string): string {
  const trimmed = value.trim().toLowerCase();
  return /^[+-]?\d{1,15}(\.\d*)?$/.test(trimmed) ? String(Number(trimmed)) : trimmed;
}

/** The rows' distinct values, and each row's index into them. */
function categorise(values: Strings, rows: Int32Array): { names: string[]; indices: Int32Array } {
  const first = firstEqualRows(values);
  const indexOfFirst = new Int32Array(first.length).fill(-1);
  const names = new Map<string, number>();
  const indices = rows.map((row) => {
    if (indexOfFirst[first[row]] === -1) {
      const name = plain(stringAt(values, row));
      if (!names.has(name)) names.set(name, names.size);
      indexOfFirst[first[row]] = names.get(name) as number;
    }
    return indexOfFirst[first[row]];
  });
  return { names: [...names.keys()], indices };
}

/** Each row's part, given by its place among `rows`. */
export function partsBy(dataset: Dataset, rows: Int32Array, partAt: (index: number) => number): Int16Array {
  const parts = new Int16Array(dataset.labels.length).fill(NO_PART);
  for (let index = 0; index < rows.length; index++) parts[rows[index]] = partAt(index);
  return parts;
}

/** Part 1 is the rows that have one of the values; part 0 is the rest. */
export function markedRows(
  dataset: Dataset,
  rows: Int32Array,
  column: ColumnName,
  values: readonly string[],
): Int16Array {
  const { names, indices } = categorise(valuesOf(dataset, column), rows);
  const marked = values.map((value) => {
    if (names.includes(plain(value))) return names.indexOf(plain(value));
    const likely = nearest(value, names);
    const found = names.slice(0, 8).map((name) => `"${name.slice(0, 40)}"`);
    const hint = likely ? `Did you mean "${likely}"?` : `Its values include ${found.join(', ')}.`;
    throw new InputError(`no row has "${value}" in the column ${column}. ${hint}`);
  });
  return partsBy(dataset, rows, (index) => Number(marked.includes(indices[index])));
}

/** A fold for each value of the column, in the values' order. */
export function namedFolds(
  dataset: Dataset,
  rows: Int32Array,
  column: ColumnName,
): { parts: Int16Array; count: number } {
  const { names, indices } = categorise(valuesOf(dataset, column), rows);
  if (names.includes('')) {
    const id = stringAt(dataset.ids, rows[indices.indexOf(names.indexOf(''))]);
    throw new InputError(`row ${id} has no value in the column ${column}. Give every training row a fold.`);
  }
  if (names.length < 2 || names.length > MAX_FOLDS) {
    throw new InputError(
      `the column ${column} must have 2 to ${MAX_FOLDS} different values in the training rows, and has ${names.length}.`,
    );
  }
  const sorted = names.toSorted((a, b) => Number(a) - Number(b) || (a < b ? -1 : 1));
  const foldOf = names.map((name) => sorted.indexOf(name));
  return { parts: partsBy(dataset, rows, (index) => foldOf[indices[index]]), count: names.length };
}

/** For each row, the first row with the same value. A row with no value is a group of its own. */
export function namedGroups(values: Strings): Int32Array {
  return firstEqualRows(values).map((first, row) => (values.offsets[row] === values.offsets[row + 1] ? row : first));
}
