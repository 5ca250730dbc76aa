import { PREVIEW_ROWS } from '../bytes/limits.js';
import { findHeader } from './header.js';
import { batchOf, type Layout, type OpenRequest, type Table } from './table.js';

const BATCH_ROWS = 4096;

/** A table over rows that are all in memory: a sheet, or a JSON object that holds the whole data. */
export function gridTable(name: string, layout: Layout, grid: Table['preview'], request: OpenRequest): Table {
  const isFilled = ({ cells }: { cells: readonly string[] }): boolean => cells.some((cell) => cell.trim() !== '');
  const all = grid.map((cells, index) => ({ cells, number: index + 1 })).slice(request.options.skipLines ?? 0);
  const numbered = all.filter(isFilled);
  const top = numbered.slice(0, PREVIEW_ROWS).map(({ cells }) => cells);
  const { titleRows, header, headerRows, columns, aliases } = findHeader(name, top, request);
  const linesAbove = header ? numbered[titleRows + headerRows - 1].number : numbered[titleRows].number - 1;
  const body = (request.keepsEmptyRows ? all : numbered).filter(({ number }) => number > linesAbove);
  return {
    name,
    size: 0,
    columns,
    aliases,
    layout: { ...layout, header, ...(headerRows > 1 && { headerRows }), skipLines: numbered[titleRows].number - 1 },
    preview: top.slice(titleRows + headerRows).map((row) => columns.map((_, column) => row[column] ?? '')),
    async *batches(wanted) {
      for (let start = 0; start < body.length; start += BATCH_ROWS) {
        const rows = body.slice(start, start + BATCH_ROWS).map(({ cells }) => cells);
        yield batchOf(rows, wanted, (row) => `${name}, row ${body[start + row].number}`);
      }
    },
  };
}
