import { type Content, type Html, html } from '../../report/page/html.js';
import { link, type View } from './view.js';

export interface Column<T> {
  /** Its name in the address. */
  readonly name: string;
  readonly heading: string;
  readonly cell: (item: T) => Content;
  /** Without one it cannot be sorted. Items with null come last. */
  readonly key?: (item: T) => string | number | null;
  /** The first click puts the largest first. */
  readonly descending?: boolean;
  /** `number` aligns right; `wide` is left out on a narrow screen. */
  readonly style?: string;
}

const collator = new Intl.Collator('en', { numeric: true });

const isDescending = <T>(view: View, column: Column<T>): boolean =>
  Boolean(column.descending) !== view.query.has('reverse');

/** As the address asks, or else as they are. */
export function sorted<T>(view: View, items: readonly T[], columns: readonly Column<T>[]): readonly T[] {
  const column = columns.find(({ name }) => name === view.get('sort'));
  if (!column?.key) return items;
  const sign = isDescending(view, column) ? -1 : 1;
  const keyed = items.map((item) => ({ item, key: column.key?.(item) ?? null }));
  keyed.sort(({ key: a }, { key: b }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(`${a}`, `${b}`));
  });
  return keyed.map(({ item }) => item);
}

/** A table whose headings are links that sort it. `attributes` go on each row. */
export function linkedTable<T>(
  view: View,
  items: readonly T[],
  columns: readonly Column<T>[],
  attributes?: (item: T) => Content,
  id = 'table',
): Html {
  const styled = ({ style }: Column<T>): Content => style && html` class="${style}"`;
  const heading = (column: Column<T>): Html => {
    const isSorted = view.get('sort') === column.name;
    const order = isSorted && html` aria-sort="${isDescending(view, column) ? 'descending' : 'ascending'}"`;
    const to = view.with({ sort: column.name, reverse: isSorted && !view.query.has('reverse') ? 1 : null });
    return html`<th scope="col"${styled(column)}${order}>${column.key ? link(`${to}#${id}`, column.heading) : column.heading}</th>`;
  };
  const row = (item: T): Html =>
    html`<tr${attributes?.(item)}>${columns.map((column) => html`<td${styled(column)}>${column.cell(item)}</td>`)}</tr>`;
  return html`${items.length > 0 && html`<div class="scroll" id="${id}"><table><thead><tr>${columns.map(heading)}</tr></thead><tbody>${items.map(row)}</tbody></table></div>`}`;
}
