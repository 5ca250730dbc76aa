// Finds cells in bytes, so that a text goes from the file to its column without ever being a JavaScript string.
import { MAX_COLUMNS, MAX_ROW_BYTES } from '../bytes/limits.js';
import { LINE_FEED, RETURN } from '../tables/text-file.js';

const SPACE = 32;
const BACKSLASH = 92;
const NO_QUOTE = -1;
/** After this many bytes without an escape, the rest up to the next one is moved at once. */
const LONG_STRETCH = 24;

export interface Dialect {
  readonly delimiter: string;
  /** A character, or `none`. */
  readonly quote: string;
  readonly escape: 'double' | 'backslash';
}

/**
 * incomplete: the row goes on past these bytes. stray: text follows a closing quote on the line where it opened.
 * unclosed: a quote is not properly closed, on its line or later.
 */
export type ScanResult = 'row' | 'incomplete' | 'stray' | 'unclosed';

/**
 * How to take quotes. strict: as RFC 4180 does. The others read one line of a row that broke those rules.
 * inner: only a quote before a delimiter closes a cell. loose: a cell that is not well quoted is plain text.
 * plain: no quote is special.
 */
type QuoteMode = 'strict' | 'inner' | 'loose' | 'plain';

/** Scans a row at a time. Its fields describe the last row scanned. */
export class CsvScanner {
  cells = 0;
  readonly starts = new Uint32Array(MAX_COLUMNS + 1);
  readonly ends = new Uint32Array(MAX_COLUMNS + 1);
  /** Line breaks inside quotes; after a problem, those before the quote at fault. */
  breaks = 0;
  /** Where the next row starts. */
  next = 0;
  private readonly escaped = new Uint8Array(MAX_COLUMNS + 1);
  private readonly delimiter: number;
  private readonly quote: number;
  private readonly escape: number;

  constructor(dialect: Dialect) {
    this.delimiter = dialect.delimiter.charCodeAt(0);
    this.quote = dialect.quote === 'none' ? NO_QUOTE : dialect.quote.charCodeAt(0);
    this.escape = dialect.escape === 'backslash' ? BACKSLASH : this.quote;
  }

  /** `isLast` says that the file ends with these bytes. */
  scan(bytes: Buffer, start: number, isLast: boolean, reading: QuoteMode = 'strict'): ScanResult {
    const { delimiter, starts, ends, escaped } = this;
    const quote = reading === 'plain' ? NO_QUOTE : this.quote;
    let lineEnd = endOfLine(bytes, start, isLast);
    if (lineEnd < 0) return 'incomplete';
    this.breaks = 0;
    for (let at = start, cell = 0; ; at++) {
      let open = at;
      while (bytes[open] === SPACE && delimiter !== SPACE) open++;
      let close = -1;
      escaped[cell] = 0;
      if (bytes[open] === quote) {
        close = this.closingQuote(bytes, open + 1, cell);
        while (reading === 'inner' && close >= 0 && close < lineEnd && this.cellEnd(bytes, close + 1) < 0) {
          close = this.closingQuote(bytes, close + 1, cell);
        }
        const isOnLine = close >= 0 && close < lineEnd;
        if (reading !== 'strict') {
          if (!isOnLine || this.cellEnd(bytes, close + 1) < 0) close = -1;
        } else if (close < 0) {
          return isLast || bytes.length - start > MAX_ROW_BYTES ? 'unclosed' : 'incomplete';
        } else if (this.cellEnd(bytes, close + 1) < 0) {
          if (open === at || !isOnLine) return isOnLine ? 'stray' : 'unclosed';
          close = -1; // after a space, a quote may just begin a sentence
        }
      }
      if (close >= 0) {
        for (; lineEnd < close; this.breaks++) {
          lineEnd = endOfLine(bytes, lineEnd + 1, isLast);
          if (lineEnd < 0) return 'incomplete';
        }
        starts[cell] = open + 1;
        ends[cell] = close;
        at = this.cellEnd(bytes, close + 1);
      } else {
        escaped[cell] = 0;
        starts[cell] = at;
        while (at < lineEnd && bytes[at] !== delimiter) at++;
        let end = at;
        while (at === lineEnd && end > starts[cell] && bytes[end - 1] === RETURN) end--;
        ends[cell] = end;
      }
      if (at >= lineEnd) {
        this.cells = cell + 1;
        this.next = lineEnd + 1;
        return 'row';
      }
      if (cell < MAX_COLUMNS) cell++;
    }
  }

  /** Undoes a cell's escapes where it lies, which spoils the row for another scan. */
  unescape(bytes: Buffer, cell: number): void {
    if (!this.escaped[cell]) return;
    const { escape: mark, quote } = this;
    const end = this.ends[cell];
    let to = this.starts[cell];
    for (let from = to, plain = 0; from < end; ) {
      if (bytes[from] === mark) {
        if (from + 1 < end && (bytes[from + 1] === quote || bytes[from + 1] === mark)) from++;
        plain = 0;
      }
      bytes[to++] = bytes[from++];
      if (++plain < LONG_STRETCH) continue;
      const ahead = bytes.subarray(from, end).indexOf(mark);
      const length = ahead < 0 ? end - from : ahead;
      bytes.copyWithin(to, from, from + length);
      from += length;
      to += length;
    }
    this.ends[cell] = to;
    this.escaped[cell] = 0;
  }

  /** The row's cells as strings. Leaves the bytes as they are. */
  strings(bytes: Buffer): string[] {
    const quote = String.fromCharCode(this.quote);
    return Array.from({ length: this.cells }, (_, cell) => {
      const text = bytes.toString('utf8', this.starts[cell], this.ends[cell]);
      return this.escaped[cell] ? text.split(String.fromCharCode(this.escape) + quote).join(quote) : text;
    });
  }

  /** Whether a cell is this ASCII word, without quotes. */
  isBare(bytes: Buffer, cell: number, word: string): boolean {
    const [start, end] = [this.starts[cell], this.ends[cell]];
    return (
      end - start === word.length && bytes[start - 1] !== this.quote && bytes.toString('latin1', start, end) === word
    );
  }

  /** Whether the cells from this one on hold nothing but spaces. */
  isBlankFrom(bytes: Buffer, first: number): boolean {
    for (let cell = first; cell < this.cells; cell++) {
      for (let at = this.starts[cell]; at < this.ends[cell]; at++) if (bytes[at] > SPACE) return false;
    }
    return true;
  }

  private closingQuote(bytes: Buffer, from: number, cell: number): number {
    for (let at = bytes.indexOf(this.quote, from); at >= 0; at = bytes.indexOf(this.quote, at + 1)) {
      if (this.escape === this.quote) {
        if (bytes[at + 1] !== this.quote) return at;
        at++;
      } else {
        this.escaped[cell] = 1; // backslashes are doubled too
        let before = at;
        while (bytes[before - 1] === BACKSLASH) before--;
        if ((at - before) % 2 === 0) return at;
      }
      this.escaped[cell] = 1;
    }
    return -1;
  }

  /** The delimiter or line end that follows a closing quote; -1 if text comes first. */
  private cellEnd(bytes: Buffer, from: number): number {
    let at = from;
    while (bytes[at] === RETURN || (bytes[at] === SPACE && this.delimiter !== SPACE)) at++;
    return at === bytes.length || bytes[at] === this.delimiter || bytes[at] === LINE_FEED ? at : -1;
  }
}

/** -1 when the line goes on past these bytes. */
export function endOfLine(bytes: Buffer, from: number, isLast: boolean): number {
  const end = bytes.indexOf(LINE_FEED, from);
  return end < 0 && isLast ? bytes.length : end;
}
