import { statSync } from 'node:fs';
import { DataOptionError } from '../data/errors.js';
import type { ReaderOptions } from '../data/options.js';
import type { NewRows } from '../predict/predictor.js';
import { Messages } from '../support/messages.js';
import { counted, listed, quoted } from '../support/wording.js';
import { likelyTexts } from './columns/guess.js';
import { type ColumnRequest, findColumn, indexOfColumn, missingColumn, namesAmong } from './columns/names.js';
import { withPaths } from './columns/paths.js';
import { standardInput } from './read/bytes/standard-input.js';
import { openBytes, openTable } from './read/open.js';
import { unnamed } from './read/tables/column-names.js';
import { type Cells, stringsIn, type Table } from './read/tables/table.js';
import { EMPTY_LIST } from './read/tables/values.js';
import { type SideColumnReader, sideValues } from './rows/collect.js';
import { NumberColumn } from './rows/numbers.js';

export interface UnlabelledRequest {
  /** `-` is standard input. */
  readonly path: string;
  /** The column of ids, which the file must then have. */
  readonly givenId?: string;
  /** Columns to hand back as they are; `all` stands for every one. */
  readonly keep?: readonly string[];
  /** The columns' names in the training data. */
  readonly text: readonly string[];
  readonly id: string | null;
  readonly columns?: readonly ColumnRequest[];
  /** Every column of the training data, and its label column. Models of format 1 do not know them. */
  readonly trained?: { readonly columns: readonly string[]; readonly label: string };
  /** For this file, which need not be laid out as the training data was. */
  readonly options?: ReaderOptions;
}

export interface UnlabelledBatch extends NewRows {
  /** For each row, its id and then its kept cells. */
  readonly carried: readonly string[][];
}

export interface UnlabelledRows {
  /** The column that the ids come from; null when they are row numbers from 1. */
  readonly idColumn: string | null;
  readonly keptColumns: readonly string[];
  readonly batches: AsyncIterable<UnlabelledBatch>;
  /** From the file's size and its first rows; 0 if they do not tell. */
  readonly expected: { readonly rows: number; readonly bytes: number; readonly isEstimate: true };
}

function findTexts(table: Table, names: readonly string[], messages: Messages): number[] {
  const missing = names.find((name) => indexOfColumn(table, name) < 0);
  const isHeadless = table.layout.header === false;
  // A name like column2 is only a place, which moves when the label column is gone.
  const arePlaces = names.every((name) => /^column\d+$/.test(name));
  if (missing === undefined && !(arePlaces && names.length === 1)) {
    return names.map((name) => findColumn(table, name, ['data', 'text'], messages));
  }
  if (table.columns.length === 1 || table.layout.format === 'documents') return [0];
  const likely = likelyTexts(table, []);
  const same = indexOfColumn(table, names[0]);
  if (missing === undefined && likely.includes(same)) return [same];
  if (likely.length === 0 || !(isHeadless || arePlaces) || (names.length > 1 && likely.length > 1)) {
    const { message } = missingColumn(table, missing ?? names[0], ['data', 'text']);
    throw new DataOptionError(['data', 'text'], `${message} Name the column of texts with --text.`);
  }
  messages.note(`Took ${quoted(table.columns[likely[0]])} of ${table.name} as the text.`);
  return [likely[0]];
}

/** A side column that was given by its place goes by the name that it had there, since places move. */
function findSideColumn(
  table: Table,
  column: string,
  trained: UnlabelledRequest['trained'],
  messages: Messages,
): number {
  const isPlace = /^\d+$/.test(column);
  if (!trained) {
    const index = findColumn(table, column, ['data'], messages);
    if (isPlace && table.columns[index] !== column) {
      messages.warn(
        `This model knows a side column only as number ${column}, here ${quoted(table.columns[index])}. Export it again, to match it by name.`,
      );
    }
    return index;
  }
  const name = (isPlace && trained.columns[Number(column) - 1]) || column;
  const place = trained.columns.indexOf(name);
  if (name !== unnamed(place)) return findColumn(table, name, ['data'], messages);
  // Without a header there are only places, and those are known with or without the label's.
  const missing = trained.columns.length - table.columns.length;
  if (missing === 0 || missing === 1)
    return place - Number(missing === 1 && trained.columns.indexOf(trained.label) < place);
  throw new DataOptionError(
    ['data'],
    `${table.name} has ${counted(table.columns.length, 'column')}, and the training data had ${trained.columns.length} without names. ` +
      'Give it the same ones in the same order, with or without the label.',
  );
}

function keptColumns(table: Table, names: readonly string[], messages: Messages): number[] {
  if (!names.includes('all')) return [...new Set(names.map((name) => findColumn(table, name, ['data'], messages)))];
  const { columns, opaque = new Set() } = table;
  if (opaque.size > 0) messages.warn(`Left out ${listed([...opaque])}, which textsweep does not decode.`);
  return [...columns.keys()].filter((column) => !opaque.has(columns[column]));
}

/** Opens a file of texts to predict for. Every row comes back, even one with an empty text. */
export async function openUnlabelled(request: UnlabelledRequest, messages: Messages): Promise<UnlabelledRows> {
  const requests = request.columns ?? [];
  const options: ReaderOptions = { badRows: 'refuse', ...request.options };
  const expected = namesAmong(
    request.text,
    request.givenId ?? request.id,
    request.keep?.filter((name) => name !== 'all'),
    requests.map(({ column }) => column),
  );
  const opening = { options, expected, messages, keepsEmptyRows: true };
  const opened = await (request.path === '-'
    ? openBytes('standard input', await standardInput(), opening)
    : openTable(request.path, opening));
  const table = withPaths(opened, expected, request.text);
  const text = findTexts(table, request.text, messages);
  const usualId = table.layout.format === 'documents' ? 1 : request.id === null ? -1 : indexOfColumn(table, request.id);
  const id = request.givenId === undefined ? usualId : findColumn(table, request.givenId, ['data', 'id'], messages);
  const kept = keptColumns(request.keep?.includes('all') ? opened : table, request.keep ?? [], messages);
  const sides = requests.map(({ column, numeric, option = ['data'] }): SideColumnReader => {
    const index = findSideColumn(table, String(column), request.trained, messages);
    return { index, numbers: numeric ? new NumberColumn(table, index, options, option) : undefined };
  });
  const wanted = [...new Set([...text, ...(id < 0 ? [] : [id]), ...kept, ...sides.map(({ index }) => index)])];

  async function* batches(): AsyncGenerator<UnlabelledBatch> {
    let done = 0;
    for await (const { rows, columns, place } of table.batches(wanted, messages)) {
      if (rows === 0) continue;
      const cellsIn = (column: number): Cells => columns[wanted.indexOf(column)];
      const parts = text.map((column) => stringsIn(cellsIn(column), rows));
      const values = new Map(
        sides.map((side, index) => [
          String(requests[index].column),
          sideValues(side, stringsIn(cellsIn(side.index), rows), place),
        ]),
      );
      const ids = id < 0 ? undefined : stringsIn(cellsIn(id), rows);
      const own = kept.map((column) =>
        stringsIn(cellsIn(column), rows).map((cell) => (cell === EMPTY_LIST ? '[]' : cell)),
      );
      yield {
        carried: parts[0].map((_, row) => [ids?.[row] ?? String(done + row + 1), ...own.map((cells) => cells[row])]),
        texts: parts[0].map((_, row) =>
          parts
            .map((cells) => cells[row])
            .filter(Boolean)
            .join(' '),
        ),
        cellAt: (column, row) => values.get(column)?.[row] ?? '',
      };
      done += rows;
    }
  }
  const previewBytes = Buffer.byteLength(opened.preview.join()) + 1;
  return {
    expected: { rows: (table.size * opened.preview.length) / previewBytes, bytes: table.size, isEstimate: true },
    idColumn: id < 0 ? null : table.columns[id],
    keptColumns: kept.map((column) => table.columns[column]),
    batches: batches(),
  };
}

/** Whether a file is a table with these text columns: training data, say, and not earlier predictions. */
export async function holdsTexts(
  path: string,
  { text, label, all }: { text: readonly string[]; label: string; all?: readonly string[] },
  header: readonly string[],
): Promise<boolean> {
  try {
    // Reading a pipe or a terminal would wait for ever.
    if (!statSync(path).isFile()) return false;
    const table = await openTable(path, { options: {}, expected: [...text, label], messages: new Messages() });
    const wide = withPaths(table, text, text);
    // Predictions that keep their texts have them too, but under the very header that is about to be written.
    const isOurs = table.columns.join() === header.join() && all !== undefined && all.join() !== header.join();
    const isPredictions = table.preview[0]?.[1] === label || isOurs;
    return wide.columns.length > 1 && !isPredictions && text.every((name) => indexOfColumn(wide, name) >= 0);
  } catch {
    return false;
  }
}
