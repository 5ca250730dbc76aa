import { DataOptionError, type OptionPath } from '../data/errors.js';
import type { ColumnName } from '../data/options.js';
import type { Messages } from '../support/messages.js';
import { nearest } from '../support/nearest.js';
import { counted, listed, quoted } from '../support/wording.js';
import { nameKey } from './read/column-names.js';
import type { Table } from './read/table.js';

/** A column, beyond the text, label and id, that the caller wants. */
export interface ColumnRequest {
  readonly column: ColumnName;
  /** Its values come back as Number() reads them, or as '' where missing. */
  readonly numeric?: boolean;
  /** The option that named it, for errors. */
  readonly option?: OptionPath;
}

/** The column's index: by exact name, then by name in any case or spacing, then by number. -1 if there is none. */
export function indexOfColumn({ columns }: Table, wanted: ColumnName): number {
  if (typeof wanted === 'string') {
    const exact = columns.indexOf(wanted.normalize('NFC'));
    const index = exact >= 0 ? exact : columns.findIndex((name) => nameKey(name) === nameKey(wanted));
    if (index >= 0 || !/^\d+$/.test(wanted)) return index;
  }
  return Number(wanted) <= columns.length ? Number(wanted) - 1 : -1;
}

export function missingColumn(
  { name, columns, layout }: Table,
  wanted: ColumnName,
  option: OptionPath,
): DataOptionError {
  const near = typeof wanted === 'string' ? nearest(wanted, columns) : undefined;
  const hint = near === undefined ? '' : ` Did you mean ${quoted(near)}?`;
  const headless =
    layout.header === false ? ' It was read as having no header; if it has one, set data.header to true.' : '';
  const undivided = layout.format === 'lines' ? ' If its lines hold several cells, set data.delimiter.' : '';
  return new DataOptionError(
    option,
    `${name} has no column ${quoted(wanted)}.${hint} It has ${counted(columns.length, 'column')}: ` +
      `${listed(columns, 30)}.${undivided || headless}`,
  );
}

export function findColumn(table: Table, wanted: ColumnName, option: OptionPath, messages: Messages): number {
  const index = indexOfColumn(table, wanted);
  if (index < 0) throw missingColumn(table, wanted, option);
  const name = table.columns[index];
  const twin = table.columns.findIndex((other, place) => other === `${name}_${place + 1}`);
  if (twin >= 0 && typeof wanted === 'string') {
    messages.warn(
      `Columns ${index + 1} and ${twin + 1} of ${table.name} are both named ${quoted(name)}. The first was read; ` +
        `the other goes by ${quoted(table.columns[twin])}.`,
    );
  }
  return index;
}

/** The names, not the numbers, among these. */
export function namesAmong(...columns: (ColumnName | readonly ColumnName[] | null | undefined)[]): string[] {
  return columns.flat().filter((column) => typeof column === 'string');
}
