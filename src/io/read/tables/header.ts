import { commonest } from '../../../support/arrays.js';
import { InputError } from '../../../support/errors.js';
import { counted, listed } from '../../../support/wording.js';
import { MAX_COLUMNS } from '../bytes/limits.js';
import { countHeaderRows } from '../tools/surveys.js';
import { distinctNames, isColumnName } from './column-names.js';
import { NoRows, type OpenRequest } from './table.js';

type RawRow = readonly string[];

const MAX_TITLE_ROWS = 20;
const SURE = 3;

export const isNumeric = (cell: string): boolean => /^\s*[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?\s*$/i.test(cell);

const filled = (row: RawRow): number => row.filter((cell) => cell.trim() !== '').length;

/** Above 0 when the cell is unlike the values under it, and below 0 when it is one of them. */
function oddness(cell: string, below: readonly string[]): number {
  if (cell === '' || below.length === 0) return 0;
  if (below.filter(isNumeric).length > below.length * 0.9) return isNumeric(cell) ? -3 : 3;
  const distinct = new Set(below.map((value) => value.toLowerCase()));
  if (distinct.has(cell.toLowerCase())) return -4;
  if (distinct.size <= below.length / 2) return 2;
  const length = below.reduce((sum, value) => sum + value.length, 0) / below.length;
  const isNameLike = cell.length <= 30 && cell.split(' ').length <= 3 && !/[.!?。，！]/.test(cell);
  if (length > 15) return isNameLike ? 1 : -1;
  return /\d/.test(cell) && below.every((value) => /\d/.test(value)) ? -1 : 0;
}

/** The evidence that the first row is a header: below 0 it is not, and from SURE it surely is. */
function headerEvidence([first, ...rest]: readonly RawRow[], expected: readonly string[]): number {
  const names = first.filter((cell) => isColumnName(cell, expected)).length;
  if (names > 1 || names === first.length) return SURE;
  if (first.length === 1 && /\s/.test(first[0].trim())) return -1;
  const body = rest.filter((row) => row.some((cell, column) => cell !== first[column]));
  // pandas writes 0,1,2 above columns that have no names.
  const numbered = first[0] === '' ? first.slice(1) : first;
  if (numbered.length > 1 && numbered.every((cell, column) => cell === String(column))) return 0;
  const votes = first.map((cell, column) =>
    oddness(cell.trim(), body.map((row) => row[column]?.trim() ?? '').filter(Boolean)),
  );
  // `spam` names a column in one file and a class in another, so one usual name does not settle it.
  return votes.reduce((sum, vote) => sum + vote, names * 0.5);
}

/** How many rows stand above the table. */
function countTitleRows(rows: readonly RawRow[], expected: readonly string[]): number {
  const width = commonest(rows.map((row) => row.length).filter((length) => length > 1)) ?? 1;
  const usual = Math.max(commonest(rows.map(filled).reverse()) ?? 1, Math.min(width, 2));
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const names = (row: RawRow): number => row.filter((cell) => isColumnName(cell, expected)).length;
  const named = top.findIndex((row) => names(row) >= 2);
  if (named >= 0) return named;
  // Headings for groups of columns may stand above the true header.
  const isFull = (row: RawRow): boolean => filled(row) === row.length;
  if (rows.length > 4 && names(rows[0]) === 0 && isFull(rows[1]) && headerEvidence(rows.slice(1), expected) > SURE)
    return 1;
  const isTitle = (row: RawRow): boolean =>
    row.length < width - 1 ||
    (filled(row) < usual - 1 && filled(row) <= 2) ||
    (filled(row) === 1 && usual > 1 && row[0] !== '');
  return Math.max(
    top.findIndex((row) => !isTitle(row)),
    0,
  );
}

export interface Header {
  /** Rows above the header, or above the first row if there is no header. */
  readonly titleRows: number;
  readonly header: boolean;
  /** 0 without a header. */
  readonly headerRows: number;
  readonly aliases?: readonly string[];
  readonly columns: string[];
}

/** Finds the column names among a table's first rows, none of which is blank. */
export function findHeader(
  name: string,
  rows: readonly RawRow[],
  { options, expected, messages }: OpenRequest,
  isQuoted = false,
): Header {
  if (rows.length === 0) throw new NoRows(`${name} has no rows.`);
  const titleRows = options.skipLines === undefined && countHeaderRows(rows) === 1 ? countTitleRows(rows, expected) : 0;
  const table = rows.slice(titleRows);
  const guessedRows = countHeaderRows(table);
  const evidence = (options.headerRows ?? guessedRows) > 1 ? SURE : headerEvidence(table, expected);
  const header = options.header ?? evidence >= 0;
  const headerRows = header ? Math.min(options.headerRows ?? guessedRows, table.length) : 0;
  if (headerRows > 1 && options.headerRows === undefined) {
    messages.note(`${name} has ${headerRows} rows of header, as surveys do. To change that, set data.headerRows.`);
  }
  if (titleRows > 0) {
    const titles = rows.slice(0, titleRows).map((row) => row.filter(Boolean).join(' '));
    messages.note(`Skipped above the table in ${name}: ${listed(titles, 3)}. To change that, set data.skipLines.`);
  }
  if (!header && options.header === undefined) {
    messages.note(`${name} seems to have no header, so its first row is data. If not, set data.header to true.`);
  }
  if (
    header &&
    options.header === undefined &&
    evidence < SURE &&
    !table[0].some((cell) => isColumnName(cell, expected))
  ) {
    messages.note(`Took ${listed(table[0], 4)} as the header of ${name}. If it is data, set data.header to false.`);
  }
  let names = header ? table[0] : Array<string>(commonest(table.map((row) => row.length)) ?? 1).fill('');
  // R writes each row's name first, under no heading.
  const body = table.slice(1);
  const isRowNamed = (row: RawRow): boolean => row.length === names.length + 1 && /^\S{1,40}$/.test(row[0]);
  const hasRowNames =
    body.length > 1 && body.every(isRowNamed) && new Set(body.map(([first]) => first)).size === body.length;
  if (
    header &&
    hasRowNames &&
    (isQuoted || body.every(([first]) => /^\d+$/.test(first))) &&
    body.some((row) => row.at(-1) !== '')
  ) {
    names = ['', ...names];
  }
  if (names.length > MAX_COLUMNS) {
    throw new InputError(`${name} has more than ${counted(MAX_COLUMNS, 'column')}, the limit.`);
  }
  return {
    titleRows,
    header,
    headerRows,
    columns: distinctNames(names),
    aliases: headerRows > 1 ? table[1] : undefined,
  };
}
