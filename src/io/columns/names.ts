import { DataOptionError, type OptionPath } from '../../data/errors.js';
import type { ColumnName } from '../../data/options.js';
import type { Messages } from '../../support/messages.js';
import { nearest } from '../../support/nearest.js';
import { counted, listed, quoted } from '../../support/wording.js';
import { nameKey } from '../read/tables/column-names.js';
import type { Table } from '../read/tables/table.js';

/** A column, beyond the text, label and id, that the caller wants. */
export interface ColumnRequest {
  readonly column: ColumnName;
  /** Its values come back as Number() reads them, or as '' where missing. */
  readonly numeric?: boolean;
  /** The option that named it, for errors. */
  readonly option?: OptionPath;
}

function indexOfName({ columns, aliases = [] }: Table, name: string): number {
  const exact = columns.indexOf(name.normalize('NFC'));
  const hasName = (other: string): boolean => nameKey(other) === nameKey(name);
  return [exact, columns.findIndex(hasName), aliases.findIndex(hasName)].find((index) => index >= 0) ?? -1;
}

/** A string is first taken as a name, in any case or spacing, and a number as a place. -1 if there is no such column. */
export function indexOfColumn(table: Table, wanted: ColumnName): number {
  const byName = indexOfName(table, String(wanted));
  const byPlace = /^\d+$/.test(String(wanted)) && Number(wanted) <= table.columns.length ? Number(wanted) - 1 : -1;
  return (typeof wanted === 'string' && byName >= 0) || byPlace < 0 ? byName : byPlace;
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
  if (typeof wanted === 'number' && ![-1, index].includes(indexOfName(table, String(wanted)))) {
    messages.warn(
      `Took ${wanted} as a place, which is the column ${quoted(name)} of ${table.name}. For the column named "${wanted}", ` +
        `give its place, ${indexOfName(table, String(wanted)) + 1}.`,
    );
  }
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
