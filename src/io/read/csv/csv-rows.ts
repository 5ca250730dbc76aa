import { DataOptionError } from '../../../data/errors.js';
import type { ReaderOptions } from '../../../data/options.js';
import type { Messages } from '../../../support/messages.js';
import { counted, Occurrences } from '../../../support/wording.js';
import { MAX_ROW_BYTES } from '../bytes/limits.js';
import { BadRows } from '../tables/bad-rows.js';
import { type Batch, batchOf } from '../tables/table.js';
import { tooLong } from '../tables/text-file.js';
import { CsvScanner, type Dialect, endOfLine, type ScanResult } from './csv-scanner.js';

export interface CsvShape {
  readonly name: string;
  readonly dialect: Dialect;
  readonly options: ReaderOptions;
  readonly width: number;
  /** Lines above the first row of data. */
  readonly linesAbove: number;
  readonly isBareNaMissing: boolean;
  readonly keepsEmptyRows: boolean;
  /** Whether a short row's cells suit the first columns. If not, it is the tail of a broken row. */
  suitsColumns(cells: readonly string[]): boolean;
}

/** Turns a delimited file's chunks into batches, and deals with the rows that break the rules. */
export class CsvRows {
  private readonly scanner: CsvScanner;
  private readonly probe: CsvScanner;
  private readonly badRows: BadRows;
  private readonly strayQuotes = new Occurrences();
  private readonly shortRows = new Occurrences();
  private readonly swallowing = new Occurrences();
  private multilineRows = 0;
  /** The start of a row that is not yet whole, and the size that it must reach before it is worth another scan. */
  private held: Buffer[] = [];
  private scanAt = 0;
  private line = 1;
  private rows = 0;

  constructor(
    private readonly shape: CsvShape,
    private readonly wanted: readonly number[],
  ) {
    this.scanner = new CsvScanner(shape.dialect);
    this.probe = new CsvScanner(shape.dialect);
    this.badRows = new BadRows(shape.options.badRows);
  }

  read(chunk: Buffer, isLast: boolean): Batch {
    const { wanted } = this;
    if (!isLast && this.held.reduce((size, { length }) => size + length, chunk.length) < this.scanAt) {
      this.held.push(Buffer.from(chunk));
      return batchOf([], wanted, String);
    }
    const bytes = this.held.length > 0 ? Buffer.concat([...this.held, chunk]) : chunk;
    const columns = wanted.map(() => ({ bytes, starts: [] as number[], ends: [] as number[] }));
    const lines: number[] = [];
    const at = this.scanRows(bytes, isLast, columns, lines);
    if (bytes.length - at > MAX_ROW_BYTES) throw tooLong(this.place());
    this.held = at < bytes.length ? [Buffer.from(bytes.subarray(at))] : [];
    this.scanAt = 2 * (bytes.length - at);
    return { rows: lines.length, columns, place: (row) => this.place(lines[row]) };
  }

  report(messages: Messages): void {
    const { strayQuotes, shortRows, swallowing } = this;
    this.badRows.report(this.rows, messages);
    if (strayQuotes.count > 0)
      (this.distrustsQuotes ? messages.note : messages.warn)(
        `Stray quotes were kept as text in ${strayQuotes.describe('row')}.`,
      );
    if (shortRows.count > 0) {
      messages.warn(`Cells are missing at the end of ${shortRows.describe('row')}, and were read as empty.`);
    }
    if (swallowing.count > this.multilineRows / 2) {
      messages.warn(
        `In ${swallowing.describe('row')}, a quoted cell runs over lines that look like rows themselves. ` +
          'If a quote was left open there, close it, or set data.quote to none.',
      );
    }
  }

  /** Notes where each whole row's cells lie, and its line. Returns where the rest begins. */
  private scanRows(
    bytes: Buffer,
    isLast: boolean,
    columns: readonly { starts: number[]; ends: number[] }[],
    lines: number[],
  ): number {
    const { scanner, wanted, shape } = this;
    let at = 0;
    for (; at < bytes.length; at = scanner.next) {
      const isAbove = this.line <= shape.linesAbove;
      const outcome = scanner.scan(bytes, at, isLast, isAbove ? 'plain' : 'strict');
      if (outcome === 'incomplete') break;
      if (scanner.next - at > MAX_ROW_BYTES && outcome === 'row') throw tooLong(this.place());
      const isPlain = outcome === 'row' && scanner.breaks === 0 && scanner.cells === shape.width;
      if (!isAbove && (isPlain || this.settle(bytes, at, outcome)) && !this.isSkipped(bytes)) {
        for (let index = 0; index < wanted.length; index++) {
          const cell = wanted[index];
          const isThere = cell < scanner.cells && !(shape.isBareNaMissing && scanner.isBare(bytes, cell, 'NA'));
          if (isThere) scanner.unescape(bytes, cell);
          columns[index].starts.push(isThere ? scanner.starts[cell] : 0);
          columns[index].ends.push(isThere ? scanner.ends[cell] : 0);
        }
        lines.push(this.line);
        this.rows++;
      }
      this.line += scanner.breaks + 1;
    }
    return at;
  }

  private place(line = this.line): string {
    return `${this.shape.name}, line ${line}`;
  }

  private isEmptyRow(bytes: Buffer): boolean {
    return this.shape.width > 1 && this.scanner.isBlankFrom(bytes, 0);
  }

  /** A blank line is no row, but a line of delimiters can be. */
  private isSkipped(bytes: Buffer): boolean {
    return this.isEmptyRow(bytes) && !(this.shape.keepsEmptyRows && this.scanner.cells > 1);
  }

  /** In a tab file quotes are mostly just text, unless the user says otherwise. */
  private get distrustsQuotes(): boolean {
    return this.shape.dialect.delimiter === '\t' && this.shape.options.quote === undefined;
  }

  /** Leaves the scanner on the best reading of an unusual row, and says whether to keep it. */
  private settle(bytes: Buffer, start: number, outcome: ScanResult): boolean {
    const { scanner, shape } = this;
    if (outcome !== 'row') return this.settleQuotes(bytes, start, outcome);
    if (scanner.breaks > 0) {
      this.multilineRows++;
      if (this.spansRows(bytes, start)) {
        if (this.distrustsQuotes) return this.settleQuotes(bytes, start, 'unclosed');
        if (scanner.breaks * (shape.width - 1) > 1) this.swallowing.add(this.place());
      }
    }
    if (scanner.cells >= shape.width ? scanner.isBlankFrom(bytes, shape.width) : this.isEmptyRow(bytes)) return true;
    if (scanner.cells < shape.width && (scanner.cells === 1 || shape.suitsColumns(scanner.strings(bytes)))) {
      this.shortRows.add(this.place());
      return true;
    }
    const advice =
      scanner.cells > shape.width
        ? `A cell that holds ${JSON.stringify(shape.dialect.delimiter)} needs quotes around it; or set data.delimiter.`
        : 'A cell that holds a line break needs quotes around it.';
    this.badRows.add(`${this.place()} has ${counted(scanner.cells, 'cell')}, not ${shape.width}. ${advice}`, this.rows);
    return false;
  }

  private settleQuotes(bytes: Buffer, start: number, outcome: ScanResult): boolean {
    const { scanner, shape } = this;
    const place = this.place(this.line + scanner.breaks);
    const repairable = outcome === 'stray' && scanner.breaks === 0;
    const readings = this.distrustsQuotes ? (['plain'] as const) : repairable ? (['inner', 'loose'] as const) : [];
    for (const reading of readings) {
      scanner.scan(bytes, start, true, reading);
      if (scanner.cells !== shape.width) continue;
      this.strayQuotes.add(this.place());
      return true;
    }
    const problem =
      `${place}: a quote opens here and is not closed at the end of a cell. Close it, and double any quote inside; ` +
      'or, if quotes are just text in this file, set data.quote to none.';
    // What follows an open quote cannot be trusted, so only the user may choose to go on.
    if (!repairable && shape.options.badRows !== 'skip') throw new DataOptionError(['data', 'quote'], problem);
    this.badRows.add(problem, this.rows);
    scanner.scan(bytes, start, true, 'plain');
    return false;
  }

  /** Whether each line of the scanned row would be a whole row, were quotes just text. */
  private spansRows(bytes: Buffer, start: number): boolean {
    if (this.shape.width === 1) return false;
    for (let at = start, line = 0; line <= this.scanner.breaks; line++, at = endOfLine(bytes, at, true) + 1) {
      this.probe.scan(bytes, at, true, 'plain');
      if (this.probe.cells !== this.shape.width) return false;
    }
    return true;
  }
}
