import { type Content, type Html, html, table } from './html.js';

export interface HtmlColumn<T> {
  readonly heading: Content;
  readonly cell: (item: T) => Content;
  /** What to sort by, where that is not the cell's text. Rows with null sort last. */
  readonly key?: (item: T) => number | null;
  /** The first click puts the largest first. */
  readonly descending?: boolean;
  /** `number` aligns right; `wide` is left out on a narrow screen. */
  readonly style?: string;
}

export interface DataTable<T> {
  readonly items: readonly T[];
  readonly columns: readonly (HtmlColumn<T> | false)[];
  /** What the rows are, in the plural. */
  readonly noun: string;
  /** How many rows show at first. */
  readonly limit: number;
  readonly example?: string;
  /** Rows to pick out, with a tick box that keeps them alone. */
  readonly marked?: { readonly label: string; readonly test: (item: T) => boolean };
}

/** A table that browser/tables.ts makes sortable and filterable. Without scripts it shows every row. */
export function dataTable<T>({ items, columns, noun, limit, example, marked }: DataTable<T>): Html {
  const shown = columns.filter((column) => column !== false);
  const styled = (style?: string): Content => style && html` class="${style}"`;
  const heading = ({ heading: text, style, descending }: HtmlColumn<T>): Html =>
    html`<th scope="col"${styled(style)}${descending && ' data-descending'}><button type="button">${text}</button></th>`;
  const cell = (item: T, { cell: content, key, style }: HtmlColumn<T>): Html =>
    html`<td${styled(style)}${key && html` data-key="${key(item)}"`}>${content(item)}</td>`;
  const row = (item: T): Html =>
    html`<tr${marked?.test(item) && styled('marked')}>${shown.map((column) => cell(item, column))}</tr>`;
  return html`<div class="data-table" data-limit="${limit}" data-noun="${noun}">
    <div class="controls">
      <input type="search" aria-label="Filter the ${noun}" placeholder="Filter${example && `, e.g. ${example}`}">
      ${marked && html`<label><input type="checkbox"> ${marked.label}</label>`}
    </div>
    <div class="scroll"><table><thead><tr>${shown.map(heading)}</tr></thead><tbody>${items.map(row)}</tbody></table></div>
    <p class="status"><output></output> <button type="button" hidden></button></p>
  </div>`;
}

const MAX_PLAIN_ROWS = 12;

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
