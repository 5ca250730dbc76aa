// A table as CSV or JSON lines. workbook.ts writes the third format.

import { labelCell } from '../data/labels.js';
import { csvLine } from '../support/escape.js';

export const TABLE_FORMATS = ['csv', 'jsonl', 'xlsx'] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

/** A number is a score. */
export type TableCell = string | number | readonly string[] | null;

export interface StreamedTable {
  readonly header: readonly string[];
  readonly batches: AsyncIterable<readonly (readonly TableCell[])[]>;
}

export function scoreColumns(classes: readonly string[], probabilistic: boolean): string[] {
  return classes.map((name) => `${probabilistic ? 'probability' : 'margin'}_${name}`);
}

export const roundedCell = (cell: TableCell): TableCell => (typeof cell === 'number' ? Number(cell.toFixed(6)) : cell);

export async function* tableLines({ header, batches }: StreamedTable, format: 'csv' | 'jsonl'): AsyncGenerator<string> {
  const asCsv = (row: readonly TableCell[]): string =>
    csvLine(row.map((cell) => (typeof cell === 'number' ? cell.toFixed(6) : cell && labelCell(cell))));
  // Not through an object, which would put names that are numbers first.
  const asJson = (row: readonly TableCell[]): string =>
    `{${row.map((cell, at) => `${JSON.stringify(header[at])}:${JSON.stringify(roundedCell(cell))}`).join()}}\n`;
  if (format === 'csv') yield csvLine(header);
  for await (const rows of batches) yield rows.map(format === 'csv' ? asCsv : asJson).join('');
}
