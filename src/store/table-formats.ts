// A table as CSV, JSON lines or a workbook.

import { labelCell } from '../data/labels.js';
import { InputError } from '../support/errors.js';
import { csvLine } from '../support/escape.js';

export const TABLE_FORMATS = ['csv', 'jsonl', 'xlsx'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

/** A number is a score. */
export type TableCell = string | number | readonly string[] | null;

export interface StreamedTable {
  readonly header: readonly string[];
  readonly batches: AsyncIterable<readonly (readonly TableCell[])[]>;
}

/** Excel's limits. */
const MAX = { rows: 2 ** 20, columns: 2 ** 14, characters: 2 ** 15 - 1 };

const rounded = (cell: TableCell): TableCell => (typeof cell === 'number' ? Number(cell.toFixed(6)) : cell);

export async function* tableLines({ header, batches }: StreamedTable, format: 'csv' | 'jsonl'): AsyncGenerator<string> {
  const asCsv = (row: readonly TableCell[]): string =>
    csvLine(row.map((cell) => (typeof cell === 'number' ? cell.toFixed(6) : cell && labelCell(cell))));
  // Not through an object, which would put names that are numbers first.
  const asJson = (row: readonly TableCell[]): string =>
    `{${row.map((cell, at) => `${JSON.stringify(header[at])}:${JSON.stringify(rounded(cell))}`).join()}}\n`;
  if (format === 'csv') yield csvLine(header);
  for await (const rows of batches) yield rows.map(format === 'csv' ? asCsv : asJson).join('');
}

/** Text is stored as text, so no cell can be a formula. */
export async function workbookOf({ header, batches }: StreamedTable): Promise<Buffer> {
  const { default: writeWorkbook } = await import('write-excel-file/node');
  const refuse = (limit: string): never => {
    throw new InputError(`A workbook holds at most ${limit}. Write CSV or JSON lines.`);
  };
  const cellOf = (cell: TableCell) => {
    if (cell === null || typeof cell === 'number')
      return cell === null ? null : { type: Number, value: rounded(cell) as number };
    const value = labelCell(cell);
    return value.length > MAX.characters ? refuse(`${MAX.characters} characters in a cell`) : { type: String, value };
  };
  if (header.length > MAX.columns) refuse(`${MAX.columns} columns`);
  const rows = [header.map(cellOf)];
  for await (const batch of batches) {
    for (const row of batch) if (rows.push(row.map(cellOf)) > MAX.rows) refuse(`${MAX.rows} rows`);
  }
  return writeWorkbook(rows, { stickyRowsCount: 1 }).toBuffer();
}
