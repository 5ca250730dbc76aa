import { PREVIEW_ROWS } from '../bytes/limits.js';
import { findHeader, isNumeric } from '../tables/header.js';
import type { OpenRequest, Table } from '../tables/table.js';
import type { TextFile } from '../tables/text-file.js';
import { quotesEveryString } from '../tools/r.js';
import { leadingRows } from './csv-dialect.js';
import { CsvRows, type CsvShape } from './csv-rows.js';
import type { Dialect } from './csv-scanner.js';

/** A test of whether cells resemble those of the whole rows: numbers under numbers, and short under short. */
function resemblance(rows: Table['preview'], width: number): CsvShape['suitsColumns'] {
  let tests: ((cell: string) => boolean)[] | undefined;
  const testOf = (column: number): ((cell: string) => boolean) => {
    const values = rows.filter((row) => row.length >= width && row[column] !== '').map((row) => row[column]);
    if (values.length < 3) return () => true;
    if (values.every(isNumeric)) return isNumeric;
    const longest = Math.max(...values.map((value) => value.length));
    const hasSpaces = values.some((value) => /\S\s+\S/.test(value));
    return (cell) => longest > 30 || (cell.length <= 2 * longest + 2 && (hasSpaces || !/\S\s+\S/.test(cell)));
  };
  return (cells) => {
    tests ??= Array.from({ length: width }, (_, column) => testOf(column));
    return cells.every((cell, column) => cell === '' || tests?.[column](cell));
  };
}

export function openCsv(file: TextFile, dialect: Dialect, skipped: number, request: OpenRequest): Table {
  const { name, encoding, size } = file;
  const rows = leadingRows(file, dialect, skipped, PREVIEW_ROWS);
  const isFromR = dialect.quote === '"' && quotesEveryString(file.head.toString('latin1', 0, 2 ** 15));
  const cells = rows.map((row) => row.cells);
  const { titleRows, header, headerRows, columns, aliases } = findHeader(name, cells, request, isFromR);
  const top = rows[titleRows];
  const width = columns.length;
  const body = cells.slice(titleRows + headerRows);
  const shape: CsvShape = {
    name,
    dialect,
    options: request.options,
    width,
    linesAbove: header ? rows[titleRows + headerRows - 1].linesThrough : top.linesAbove,
    isBareNaMissing: isFromR,
    keepsEmptyRows: request.keepsEmptyRows ?? false,
    suitsColumns: resemblance(body, width),
  };
  return {
    name,
    size,
    columns,
    aliases,
    layout: {
      format: dialect.delimiter === '\t' ? 'tsv' : 'csv',
      encoding,
      ...dialect,
      header,
      ...(headerRows > 1 && { headerRows }),
      skipLines: top.linesAbove,
    },
    preview: body.map((row) =>
      columns.map((_, column) => (isFromR && row[column] === 'NA' ? '' : (row[column] ?? ''))),
    ),
    async *batches(wanted, messages) {
      const reader = new CsvRows(shape, wanted);
      for await (const chunk of file.chunks(messages)) yield reader.read(chunk, false);
      yield reader.read(Buffer.alloc(0), true);
      reader.report(messages);
    },
  };
}
