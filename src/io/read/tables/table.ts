import type { Format, ReaderOptions, SplitFiles } from '../../../data/options.js';
import { InputError } from '../../../support/errors.js';
import type { Messages } from '../../../support/messages.js';
import type { ByteSource } from '../bytes/source.js';

/** One column of a batch, as UTF-8. Row i is bytes[starts[i] .. ends[i]). */
export interface Cells {
  readonly bytes: Buffer;
  readonly starts: ArrayLike<number>;
  readonly ends: ArrayLike<number>;
}

export interface Batch {
  readonly rows: number;
  /** In the order asked for. */
  readonly columns: readonly Cells[];
  /** Where a row is, for messages: "reviews.csv, line 7". */
  place(row: number): string;
}

/** The settings that a file was read with, guessed or given. */
export interface Layout extends Omit<ReaderOptions, 'format' | 'encoding'> {
  readonly format: Format;
  readonly encoding: string;
}

/** Any data file, seen as rows of named columns. */
export interface Table {
  readonly name: string;
  readonly layout: Layout;
  readonly columns: readonly string[];
  /** The first rows, to guess from. */
  readonly preview: readonly (readonly string[])[];
  /** About how many bytes the cells hold; 0 if unknown. */
  readonly size: number;
  /** Other names that the columns go by, such as a survey's questions. */
  readonly aliases?: readonly string[];
  /** Where the tool that wrote the file keeps its texts and its labels: the names of the only columns to guess among. */
  readonly roles?: { readonly text?: readonly string[]; readonly label?: readonly string[] };
  /** By column, the name of each class number. */
  readonly classNames?: ReadonlyMap<string, readonly string[]>;
  /** Columns that are costly or impossible to decode, such as vectors. They are empty in the preview. */
  readonly opaque?: ReadonlySet<string>;
  /** Where the training and test parts are in files of their own. They were read if `layout` says the same. */
  readonly splitFiles?: SplitFiles;
  /** Streams the wanted columns from the first row. A batch is valid until the next is asked for. May be called again. */
  batches(wanted: readonly number[], messages: Messages): AsyncIterable<Batch>;
}

export interface OpenRequest {
  readonly options: ReaderOptions;
  /** Column names that the caller will ask for: they tell a header from a row. */
  readonly expected: readonly string[];
  /** The one among them that holds the labels. */
  readonly label?: string;
  readonly messages: Messages;
  /** Keep rows whose cells are all empty, so that results stay in step with the file. */
  readonly keepsEmptyRows?: boolean;
  /** Whether to look for the test and validation files beside a folder's training files, or to read them too. */
  readonly otherParts?: 'find' | 'read';
  /** The file is a later part of a table, whose first part has told how it is read. */
  readonly isPart?: boolean;
}

export type OpenFile = (source: ByteSource, request: OpenRequest) => Promise<Table>;

/** A file with no rows. As one part of a table, it is no fault. */
export class NoRows extends InputError {}

export function cellAt({ bytes, starts, ends }: Cells, row: number): string {
  return bytes.toString('utf8', starts[row], ends[row]);
}

export function cellsFromTexts(values: readonly string[]): Cells {
  const starts = new Uint32Array(values.length);
  const ends = new Uint32Array(values.length);
  const bytes = Buffer.allocUnsafe(values.reduce((size, value) => size + Buffer.byteLength(value), 0));
  for (let row = 0, size = 0; row < values.length; row++) {
    starts[row] = size;
    size += bytes.write(values[row], size);
    ends[row] = size;
  }
  return { bytes, starts, ends };
}

export function constantCells(value: string, rows: number): Cells {
  const bytes = Buffer.from(value);
  return { bytes, starts: new Uint32Array(rows), ends: new Uint32Array(rows).fill(bytes.length) };
}

/** A batch of rows that are already strings. */
export function batchOf(rows: Table['preview'], wanted: readonly number[], place: Batch['place']): Batch {
  return {
    rows: rows.length,
    columns: wanted.map((column) => cellsFromTexts(rows.map((row) => row[column] ?? ''))),
    place,
  };
}

/** Works out a cell from a row's other cells. */
export type CellMaker = (cells: readonly string[], place: () => string) => string;

/** The table with one more column, made from `sources` when it is read. `shown` makes its preview, which must not throw. */
export function withColumn(
  table: Table,
  name: string,
  sources: readonly number[],
  make: CellMaker,
  shown: (cells: readonly string[]) => string = () => '',
): Table {
  const added = table.columns.length;
  return {
    ...table,
    columns: [...table.columns, name],
    preview: table.preview.map((row) => [...row, shown(sources.map((column) => row[column] ?? ''))]),
    async *batches(wanted, messages) {
      if (!wanted.includes(added)) return yield* table.batches(wanted, messages);
      const read = [...new Set([...wanted.filter((column) => column !== added), ...sources])];
      for await (const batch of table.batches(read, messages)) {
        const own = sources.map((column) => stringsIn(batch.columns[read.indexOf(column)], batch.rows));
        const made = own[0].map((_, row) =>
          make(
            own.map((cells) => cells[row]),
            () => batch.place(row),
          ),
        );
        const cellsAt = (column: number): Cells =>
          column === added ? cellsFromTexts(made) : batch.columns[read.indexOf(column)];
        yield { rows: batch.rows, place: (row) => batch.place(row), columns: wanted.map(cellsAt) };
      }
    },
  };
}

/** Every row of these columns, in memory. */
export async function rowsOf(table: Table, wanted: readonly number[], messages: Messages): Promise<string[][]> {
  const rows: string[][] = [];
  for await (const batch of table.batches(wanted, messages)) {
    const columns = batch.columns.map((cells) => stringsIn(cells, batch.rows));
    for (let row = 0; row < batch.rows; row++) rows.push(columns.map((cells) => cells[row]));
  }
  return rows;
}

export function stringsIn(cells: Cells, rows: number): string[] {
  const { bytes, starts, ends } = cells;
  const strings: string[] = [];
  // Labels repeat, and comparing a few bytes is several times quicker than decoding them.
  const recent = new Int32Array(256).fill(-1);
  for (let row = 0; row < rows; row++) {
    const start = starts[row];
    const length = ends[row] - start;
    const slot = (length * 67 + bytes[start] * 7 + bytes[start + length - 1]) & 255;
    const other = recent[slot];
    let same = other >= 0 && ends[other] - starts[other] === length ? 0 : -1;
    while (same >= 0 && same < length) same = bytes[start + same] === bytes[starts[other] + same] ? same + 1 : -1;
    strings.push(same < 0 ? cellAt(cells, row) : strings[other]);
    recent[slot] = row;
  }
  return strings;
}
