import { type HtmlColumn, sortableTable } from '../../report/page/data-table.js';
import { type Content, html } from '../../report/page/html.js';
import { sortedByKey } from '../../report/text/sorting.js';
import { link, type View } from './view.js';

/** The server sorts, since it shows a page at a time. So a column without a `key` cannot be sorted. */
export interface Column<T> extends HtmlColumn<T> {
  /** Its name in the address. */
  readonly name: string;
}

const isDescending = <T>(view: View, column: Column<T>): boolean =>
  Boolean(column.descending) !== view.query.has('reverse');

/** As the address asks, or else as they are. */
export function sorted<T>(view: View, items: readonly T[], columns: readonly Column<T>[]): readonly T[] {
  const column = columns.find(({ name }) => name === view.get('sort'));
  return column?.key ? sortedByKey(items, column.key, isDescending(view, column)) : items;
}

/** A table whose headings are links that sort it. */
export function linkedTable<T>(
  view: View,
  items: readonly T[],
  columns: readonly Column<T>[],
  rowAttributes?: (item: T) => Content,
  id = 'table',
): Content {
  const heading = (column: Column<T>): { attributes: Content; content: Content } => {
    const isSorted = view.get('sort') === column.name;
    const to = view.with({ sort: column.name, reverse: isSorted && !view.query.has('reverse') ? 1 : null });
    return {
      attributes: isSorted && html` aria-sort="${isDescending(view, column) ? 'descending' : 'ascending'}"`,
      content: column.key ? link(`${to}#${id}`, column.heading) : column.heading,
    };
  };
  return items.length > 0 && sortableTable(items, columns, { id, heading, rowAttributes });
}
