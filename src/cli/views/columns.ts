// What --columns chooses from.
import { InputError } from '../../support/errors.js';
import { type CsvCell, csvLine } from '../../support/escape.js';
import { nearest } from '../../support/nearest.js';
import { quoted } from '../../support/wording.js';
import { type ColumnViews, fullTableOf, type TextField } from './table.js';

/** Its title is the name that --columns knows it by. */
export interface NamedField<T> extends TextField<T> {
  /** For CSV, where that differs from the text: a number in full, say. */
  readonly value?: (item: T) => CsvCell;
}

export function csvOf<T>(items: readonly T[], fields: readonly NamedField<T>[]): string {
  const rows = items.map((item) => fields.map(({ value, of }) => (value ?? of)(item)));
  return [fields.map(({ title }) => title), ...rows].map(csvLine).join('');
}

function fieldNamed<T>(name: string, fields: readonly NamedField<T>[]): NamedField<T> {
  const field = fields.find(({ title }) => title === name);
  if (field) return field;
  const names = fields.map(({ title }) => title);
  const guess = names.find((known) => known.endsWith(`.${name}`)) ?? nearest(name, names);
  const advice = `${guess ? `Did you mean ${guess}? ` : ''}The columns are ${names.join(', ')}.`;
  throw new InputError(`--columns: there is no column ${quoted(name)}. ${advice}`);
}

/** For `Views.choose`: a row for each item. A column that was asked for stays, even if it is empty. */
export function chooseFrom<T>(
  items: readonly T[],
  fields: readonly NamedField<T>[],
  names: readonly string[],
): ColumnViews {
  const chosen = names.map((name) => fieldNamed(name, fields));
  return { csv: () => csvOf(items, chosen), blocks: () => [fullTableOf(items, chosen)] };
}
