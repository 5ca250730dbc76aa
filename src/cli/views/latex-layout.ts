// Fits a table to a page with no package to scale or break it: by smaller type, wrapped cells, and then several parts.
import { printable } from '../../support/escape.js';
import { emsOf } from '../../support/text-width.js';
import type { TextTable } from './table.js';

/** The article class's line at 10, 11 or 12 points, in ems of each size. */
const LINE_WIDTHS = { small: 35.5, footnotesize: 39, scriptsize: 42 };
/** Computer Modern's width, as a share of the estimate. */
const ROMAN = 0.94;
const GAP = 0.8;
const BOLD = 1.15;
const MAX_LINES = 38;
/** The least that a column is narrowed to: one of prose, one of other text, and the title over numbers. */
const MIN_WIDTHS = { prose: 9, text: 15, title: 7 };

/** A part of a table that fits a page. Columns and rows are indices into the table. */
export interface Panel {
  readonly size: keyof typeof LINE_WIDTHS;
  /** `wrapAt` is the width in ems of a column whose cells wrap. */
  readonly columns: readonly { readonly column: number; readonly wrapAt?: number }[];
  readonly rows: readonly number[];
}

interface Extent {
  readonly column: number;
  readonly natural: number;
  readonly least: number;
}

const widthOf = (text: string): number => ROMAN * emsOf(printable(text));
const totalOf = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + GAP, -GAP);

function extentsOf({ columns, rows, best }: TextTable): Extent[] {
  return columns.map(({ title, align, wraps }, column) => {
    const cells = rows.reduce(
      (widest, cells, row) => Math.max(widest, widthOf(cells[column]) * (best?.[row][column] ? BOLD : 1)),
      0,
    );
    const natural = Math.max(cells, widthOf(title));
    const longestWord = Math.max(...title.split(' ').map(widthOf));
    const least =
      align === 'right'
        ? Math.max(cells, Math.min(BOLD * longestWord, MIN_WIDTHS.title))
        : MIN_WIDTHS[wraps ? 'prose' : 'text'];
    return { column, natural, least: Math.min(natural, least, MIN_WIDTHS.text) };
  });
}

/** Each group starts with the first column, which names the rows. */
function columnGroups([first, ...others]: readonly Extent[]): Extent[][] {
  const groups = [[first]];
  for (const extent of others) {
    const last = groups[groups.length - 1];
    if (totalOf([...last, extent].map(({ least }) => least)) <= LINE_WIDTHS.scriptsize) last.push(extent);
    else groups.push([first, extent]);
  }
  return groups;
}

/** Narrows the widest columns first. */
function narrowed(group: readonly Extent[], line: number): Panel['columns'] {
  const widthsUnder = (cap: number): number[] =>
    group.map(({ natural, least }) => Math.max(least, Math.min(natural, cap)));
  let cap = line;
  while (cap > 0 && totalOf(widthsUnder(cap)) > line) cap -= 0.1;
  return widthsUnder(cap).map((width, index) => {
    const { column, natural } = group[index];
    return width < natural ? { column, wrapAt: width } : { column };
  });
}

function rowGroups({ rows, columns: titled }: TextTable, columns: Panel['columns']): number[][] {
  const groups: number[][] = [[]];
  // Ragged lines are about three quarters full.
  const heightOf = (cells: readonly string[]): number =>
    Math.max(
      ...columns.map(({ column, wrapAt = Infinity }) => {
        const lines = widthOf(cells[column]) / wrapAt;
        return lines > 1 ? Math.ceil(lines / 0.75) : 1;
      }),
    );
  const room = MAX_LINES + 1 - heightOf(titled.map(({ title }) => title));
  let used = 0;
  for (const [row, cells] of rows.entries()) {
    const height = heightOf(cells);
    if (used > 0 && used + height > room) {
      groups.push([]);
      used = 0;
    }
    groups[groups.length - 1].push(row);
    used += height;
  }
  return groups;
}

/** The smallest type is only for a table that no wrapping would fit. */
function sizeOf(extents: readonly Extent[]): Panel['size'] {
  if (totalOf(extents.map(({ natural }) => natural)) <= LINE_WIDTHS.small) return 'small';
  return totalOf(extents.map(({ least }) => least)) <= LINE_WIDTHS.footnotesize ? 'footnotesize' : 'scriptsize';
}

export function layOut(table: TextTable): Panel[] {
  if (table.columns.length === 0) return [];
  const extents = extentsOf(table);
  const size = sizeOf(extents);
  return columnGroups(extents).flatMap((group) => {
    const columns = narrowed(group, LINE_WIDTHS[size]);
    return rowGroups(table, columns).map((rows): Panel => ({ size, columns, rows }));
  });
}
