import type { Filterable } from '../../support/filter.js';
import type { SortKey } from '../text/sorting.js';
import { type Content, type Html, html, table } from './html.js';

export interface HtmlColumn<T> {
  readonly heading: Content;
  readonly cell: (item: T) => Content;
  /** What to sort by, where that is not the cell's text. Rows with null sort last. */
  readonly key?: (item: T) => SortKey;
  /** The first click puts the largest first. */
  readonly descending?: boolean;
  /** `number` aligns right; `wide` is folded away on a narrow screen. */
  readonly style?: string;
}

interface DataTable<T> {
  readonly items: readonly T[];
  readonly columns: readonly (HtmlColumn<T> | false)[];
  /** What the rows are, in the plural. */
  readonly noun: string;
  /** How many rows show at first. */
  readonly limit: number;
  readonly example?: string;
  /** What a filter can ask of the items, beside the words in their cells. */
  readonly filterable?: Filterable<T>;
  /** Rows to pick out, with a tick box that keeps them alone. */
  readonly marked?: { readonly label: string; readonly test: (item: T) => boolean };
}

/** What a way of sorting adds to a table's markup: a script's buttons and keys, or the run browser's links. */
interface TableParts<T, Column> {
  readonly id?: string;
  heading(column: Column): { readonly attributes: Content; readonly content: Content };
  rowAttributes?(item: T): Content;
  cellAttributes?(item: T, column: Column): Content;
}

export function sortableTable<T, Column extends HtmlColumn<T>>(
  items: readonly T[],
  columns: readonly Column[],
  { id, heading, rowAttributes, cellAttributes }: TableParts<T, Column>,
): Html {
  const styled = ({ style }: Column): Content => style && html` class="${style}"`;
  const head = columns.map((column) => {
    const { attributes, content } = heading(column);
    return html`<th scope="col"${styled(column)}${attributes}>${content}</th>`;
  });
  const cells = (item: T): Html[] =>
    columns.map((column) => html`<td${styled(column)}${cellAttributes?.(item, column)}>${column.cell(item)}</td>`);
  const rows = items.map((item) => html`<tr${rowAttributes?.(item)}>${cells(item)}</tr>`);
  return html`<div class="scroll"${id && html` id="${id}"`}><table><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

/** A filter's fields as plain data: each one's values row by row, or just once where all rows agree. */
function fieldData<T>(items: readonly T[], { noun, fields, textOf }: Filterable<T>): string {
  const columns = Array.from(fields, ([name, { kind, values }]) => {
    const all = items.map(values);
    return [name, kind, all.every((own) => String(own) === String(all[0])) ? all.slice(0, 1) : all];
  });
  return JSON.stringify({ noun, columns, texts: items.map(textOf) });
}

/** A table that browser/tables.ts makes sortable and filterable. Without scripts it shows every row. */
export function dataTable<T>({ items, columns, noun, limit, example, filterable, marked }: DataTable<T>): Html {
  const shown = columns.filter((column) => column !== false);
  const body = sortableTable(items, shown, {
    heading: ({ heading, descending }) => ({
      attributes: descending && ' data-descending',
      content: html`<button type="button">${heading}</button>`,
    }),
    rowAttributes: (item) => marked?.test(item) && html` class="marked"`,
    cellAttributes: (item, { key }) => key && html` data-key="${key(item)}"`,
  });
  return html`<div class="data-table" data-limit="${limit}" data-noun="${noun}"${filterable && html` data-fields="${fieldData(items, filterable)}"`}>
    <div class="controls">
      <input type="search" aria-label="Filter the ${noun}" placeholder="Filter${example && `, e.g. ${example}`}">
      ${marked && html`<label><input type="checkbox"> ${marked.label}</label>`}
    </div>
    ${body}
    <p class="status"><output></output> <button type="button" hidden></button></p>
  </div>`;
}

export const MAX_PLAIN_ROWS = 12;

/** A row for each class: a plain table for a few, and one that folds, sorts and filters for many. */
export function classTable(
  headings: readonly string[],
  rows: readonly (readonly Content[])[],
  firstNumber = 1,
  noun = 'classes',
): Html {
  if (rows.length <= MAX_PLAIN_ROWS) return table(headings, rows, firstNumber);
  const columns = headings.map((heading, column): HtmlColumn<readonly Content[]> => {
    return { heading, cell: (row) => row[column], style: column >= firstNumber ? 'number' : undefined };
  });
  return dataTable({ items: rows, columns, noun, limit: 10 });
}
