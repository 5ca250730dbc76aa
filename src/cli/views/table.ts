import stringWidth from 'string-width';
import { printable } from '../../support/escape.js';
import { styled } from '../terminal/colour.js';
import { stdout } from '../terminal/streams.js';

interface TextColumn {
  readonly title: string;
  readonly align?: 'right';
  /** Its cells break into lines when the table would be too wide. */
  readonly wraps?: boolean;
}

export interface TextField<T> extends TextColumn {
  readonly of: (item: T) => string;
  /** LaTeX sets such a cell in bold. */
  readonly isBest?: (item: T) => boolean;
}

export interface TextTable {
  readonly columns: readonly TextColumn[];
  readonly rows: readonly (readonly string[])[];
  /** For each cell of `rows`, whether it holds a best score. */
  readonly best?: readonly (readonly boolean[])[];
  /** For each row, a line to go under it, or ''. Only plain text has these. */
  readonly captions?: readonly string[];
}

/** A document is a list of these: a heading, some lines, or a table. All may hold users' text as it is. */
export type Block = { readonly heading: string } | { readonly lines: readonly string[] } | TextTable;

/** One result, in each of its forms. */
export interface Views {
  readonly json: unknown;
  csv(): string;
  /** To fit a width, which may be Infinity. */
  blocks(width: number): readonly Block[];
  /** For --columns: the main table alone, with the named columns. */
  choose?(names: readonly string[]): ColumnViews;
}

export type ColumnViews = Pick<Views, 'csv' | 'blocks'>;

const GAP = '  ';
const INDENT = '  ';
const MIN_WRAPPED_WIDTH = 12;

/** Piped output is not wrapped, unless COLUMNS asks for it. */
export function terminalWidth(): number {
  return stdout.columns || Number(process.env.COLUMNS) || Infinity;
}

const widthOf = (text: string): number => (/^[ -~±]*$/.test(text) ? text.length : stringWidth(text));
const bold = (line: string): string => styled(stdout, 'bold', line);
const totalOf = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + GAP.length, -2);

/** Breaks at spaces, and within a word only when it is longer than a line. */
function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines = [''];
  const add = (piece: string, separator: string): void => {
    const last = lines[lines.length - 1];
    if (last === '' || widthOf(last + separator + piece) <= width)
      lines[lines.length - 1] += last ? separator + piece : piece;
    else lines.push(piece);
  };
  for (const word of text.split(' ')) {
    const pieces =
      widthOf(word) <= width ? [word] : Array.from(new Intl.Segmenter().segment(word), (part) => part.segment);
    for (const [index, piece] of pieces.entries()) add(piece, index === 0 ? ' ' : '');
  }
  return lines;
}

function cellsOf({ columns, rows }: TextTable): string[][] {
  const titles = columns.map(({ title }) => title);
  return [...(titles.some(Boolean) ? [titles] : []), ...rows].map((row) => row.map(printable));
}

function naturalWidths(table: TextTable): number[] {
  const cells = cellsOf(table);
  return table.columns.map((_, column) => cells.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
}

export function fullTableOf<T>(items: readonly T[], columns: readonly TextField<T>[]): TextTable {
  return {
    columns,
    rows: items.map((item) => columns.map(({ of }) => of(item))),
    best: items.map((item) => columns.map(({ isBest }) => isBest?.(item) ?? false)),
  };
}

/** A row for each item, without the columns in which every cell is empty. */
export function tableOf<T>(items: readonly T[], fields: readonly TextField<T>[]): TextTable {
  const columns = fields.filter(({ of }) => items.some((item) => of(item) !== ''));
  return fullTableOf(items, columns);
}

export const fitsIn = (table: TextTable, width: number): boolean => totalOf(naturalWidths(table)) <= width;

/** The first layout that fits the width without wrapping; failing all, the last. */
export function fittingTable<T>(
  items: readonly T[],
  layouts: readonly (readonly TextField<T>[])[],
  width: number,
): TextTable {
  const fits = (fields: readonly TextField<T>[]): boolean => fitsIn(tableOf(items, fields), width);
  return tableOf(items, layouts.find(fits) ?? layouts[layouts.length - 1]);
}

/** Names beside their values, without the empty ones. */
export function factsTable(facts: readonly (readonly [name: string, value: string])[]): TextTable {
  return { columns: [{ title: '' }, { title: '', wraps: true }], rows: facts.filter(([, value]) => value !== '') };
}

export function formatTable(table: TextTable, width: number = terminalWidth()): string {
  const { columns } = table;
  const widths = naturalWidths(table);
  while (totalOf(widths) > width) {
    const spare = widths.map((own, column) => (columns[column].wraps ? own - MIN_WRAPPED_WIDTH : 0));
    if (Math.max(...spare) <= 0) break;
    widths[spare.indexOf(Math.max(...spare))]--;
  }
  const pad = (text: string, column: number): string => {
    const space = ' '.repeat(Math.max(0, widths[column] - widthOf(text)));
    return columns[column].align === 'right' ? space + text : text + space;
  };
  const cells = cellsOf(table);
  const lines = cells.flatMap((row, at) => {
    const place = at - (cells.length - table.rows.length);
    const wrapped = row.map((cell, column) => wrap(cell, widths[column]));
    const height = Math.max(...wrapped.map((cell) => cell.length));
    const own = Array.from({ length: height }, (_, line) =>
      wrapped
        .map((cell, column) => pad(cell[line] ?? '', column))
        .join(GAP)
        .trimEnd(),
    );
    if (place < 0) return own.map(bold);
    const caption = table.captions?.[place];
    const below = caption ? wrap(printable(caption), width - INDENT.length) : [];
    return [...own, ...below.map((line) => INDENT + line)];
  });
  return lines.join('\n');
}

export function formatText(blocks: readonly Block[], width: number = terminalWidth()): string {
  const parts = blocks.map((block) => {
    if ('heading' in block) return `${wrap(printable(block.heading), width).map(bold).join('\n')}\n`;
    if (!('lines' in block)) return `${formatTable(block, width)}\n\n`;
    return block.lines.length > 0
      ? `${block.lines.flatMap((line) => wrap(printable(line), width)).join('\n')}\n\n`
      : '';
  });
  return `${parts.join('').trimEnd()}\n`;
}

const markdownText = (text: string): string => printable(text).replace(/[\\`*_[\]<>|&~$]/g, '\\$&');

export function formatMarkdown(blocks: readonly Block[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const parts = blocks.map((block) => {
    if ('heading' in block) return `### ${markdownText(block.heading)}`;
    if ('lines' in block) return block.lines.map(markdownText).join('  \n');
    return [
      line(block.columns.map(({ title }) => markdownText(title))),
      line(block.columns.map(({ align }) => (align === 'right' ? '--:' : '---'))),
      ...block.rows.map((row) => line(row.map(markdownText))),
    ].join('\n');
  });
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
