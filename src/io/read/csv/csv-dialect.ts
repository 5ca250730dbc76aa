import { commonest } from '../../../support/arrays.js';
import { isColumnName } from '../tables/column-names.js';
import type { OpenRequest } from '../tables/table.js';
import { LINE_FEED, type TextFile } from '../tables/text-file.js';
import { CsvScanner, type Dialect } from './csv-scanner.js';

const DELIMITERS = ['\t', ';', '|', ','];
const TRIED_ROWS = 100;

interface SampledRow {
  readonly cells: string[];
  /** Lines above the row, and above the next. */
  readonly linesAbove: number;
  readonly linesThrough: number;
  readonly hasProblem: boolean;
}

/** The first rows that hold anything, below `skipLines` lines. */
export function leadingRows(file: TextFile, dialect: Dialect, skipLines: number, most: number): SampledRow[] {
  const { head, isShort } = file;
  const scanner = new CsvScanner(dialect);
  const rows: SampledRow[] = [];
  let at = 0;
  for (let line = 0; line < skipLines && at < head.length; line++) at = head.indexOf(LINE_FEED, at) + 1 || head.length;
  for (let line = skipLines; at < head.length && rows.length < most; at = scanner.next) {
    const outcome = scanner.scan(head, at, isShort);
    if (outcome === 'incomplete' && rows.length > 1) break;
    if (outcome !== 'row') scanner.scan(head, at, true, 'loose');
    const linesAbove = line;
    line += scanner.breaks + 1;
    if (scanner.isBlankFrom(head, 0)) continue;
    rows.push({ cells: scanner.strings(head), linesAbove, linesThrough: line, hasProblem: outcome !== 'row' });
  }
  return rows;
}

export interface DialectGuess {
  readonly dialect: Dialect;
  readonly width: number;
  /** The share of rows that have that width and no problem. */
  readonly regularity: number;
  /** Whether a row near the top, split this way, holds a column's name. */
  readonly isNamed: boolean;
  /** Whether the delimiter is followed by a space, as it is in a sentence. */
  readonly isProse: boolean;
}

function tryDialect(file: TextFile, dialect: Dialect, skipLines: number, expected: readonly string[]): DialectGuess {
  const rows = leadingRows(file, dialect, skipLines, TRIED_ROWS);
  const split = rows.filter(({ cells }) => cells.length > 1);
  const width = commonest(split.map(({ cells }) => cells.length)) ?? 1;
  const regular = rows.filter(({ cells, hasProblem }) => cells.length === width && !hasProblem);
  const isHeader = ({ cells }: SampledRow): boolean =>
    cells.length > 1 && cells.every((cell) => cell.length < 80) && cells.some((cell) => isColumnName(cell, expected));
  return {
    dialect,
    width,
    regularity: regular.length / Math.max(rows.length, 1),
    isNamed: split.length > 0 && isHeader(split[0]) && (split[0] === rows[0] || split[0].cells.length === width),
    isProse: dialect.delimiter !== '\t' && split.filter(({ cells }) => /^ ./.test(cells[1])).length > split.length / 2,
  };
}

/** The ways of quoting that the text shows signs of, the usual one first. */
function quotings(text: string, delimiter: string, { options }: OpenRequest): Dialect[] {
  const quotes = options.quote ? [options.quote] : ['"'];
  if (!options.quote) {
    const count = (part: string): number => text.split(part).length - 1;
    const opened = (quote: string): number => count(delimiter + quote) + count(`\n${quote}`);
    const closed = count(`'${delimiter}`) + count("'\n") + count("'\r");
    if (opened("'") > 0 && closed > 0) {
      const isUsual = opened('"') === 0 && Math.min(opened("'"), closed) > count('\n') / 2;
      quotes.splice(isUsual ? 0 : 1, 0, "'");
    }
    if (delimiter === '\t' && text.includes('"')) quotes.push('none');
  }
  return quotes.flatMap((quote) => {
    const escapes: Dialect['escape'][] = text.includes(`\\${quote}`) ? ['double', 'backslash'] : ['double'];
    return (options.escape ? [options.escape] : escapes).map((style) => ({ delimiter, quote, escape: style }));
  });
}

function merit({ dialect, width, regularity, isNamed, isProse }: DialectGuess): number {
  if (width === 1) return regularity / 1000;
  // Between equals: a tab is never an accident, and more columns are less likely to be one.
  const tieBreak = dialect.delimiter === '\t' ? 0.002 : 0.001 * (1 - 1 / width);
  return regularity * (isProse ? 0.8 : 1) + (isNamed ? 1 : 0) + tieBreak;
}

/** The dialect that splits the first rows most evenly. */
export function guessDialect(
  file: TextFile,
  delimiter: string | undefined,
  skip: number,
  request: OpenRequest,
): DialectGuess {
  const text = file.head.toString('latin1', 0, 2 ** 15);
  const present = DELIMITERS.filter((candidate) => candidate === ',' || text.includes(candidate));
  return (delimiter ? [delimiter] : present.reverse())
    .flatMap((candidate) => quotings(text, candidate, request))
    .map((dialect) => tryDialect(file, dialect, skip, request.expected))
    .reduce((best, guess) => (merit(guess) > merit(best) ? guess : best));
}
