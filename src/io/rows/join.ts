import { DataOptionError } from '../../data/errors.js';
import type { FileOptions } from '../../data/options.js';
import { groupBy } from '../../support/arrays.js';
import type { Messages } from '../../support/messages.js';
import { counted, Occurrences, quoted } from '../../support/wording.js';
import { findColumn, indexOfColumn, namesAmong } from '../columns/names.js';
import { withPaths } from '../columns/paths.js';
import { tidyLabel } from '../labels/keys.js';
import { asksForLists, LISTS_OPTION } from '../labels/sets.js';
import { findPath, notFound } from '../read/locate.js';
import { openTable } from '../read/open.js';
import { distinctNames } from '../read/tables/column-names.js';
import { cellsFromTexts, rowsOf, stringsIn, type Table } from '../read/tables/table.js';
import { cellText } from '../read/tables/values.js';
import type { LoadRequest } from './passes.js';

/** pandas writes the id 7 as 7.0 in a column with a gap. */
const keyOf = (cell: string): string => tidyLabel(cell, true).replace(/^(\d+)\.0$/, '$1');

/** The `join` option: adds the columns of a second table, held in memory. Not to a file that has all the `needed` ones. */
export async function withJoin(
  table: Table,
  options: FileOptions,
  { folders, testPath, isForScoring }: LoadRequest,
  messages: Messages,
  needed?: readonly string[],
): Promise<Table> {
  if (!options.join || needed?.every((name) => indexOfColumn(withPaths(table, [name], []), name) >= 0)) return table;
  const { path, on } = options.join;
  const found = findPath(path, folders);
  if (found === undefined) throw notFound([path], { path }, folders, ['data', 'join', 'path']);
  const other = await openTable(found, {
    options: {},
    expected: namesAmong(on, options.text, options.label),
    messages,
  });
  const [key, otherKey] = [table, other].map((own) => findColumn(own, on, ['data', 'join', 'on'], messages));
  const added = [...other.columns.keys()].filter(
    (column) => column !== otherKey && !other.opaque?.has(other.columns[column]),
  );
  const groups = groupBy(await rowsOf(other, [...added, otherKey], messages), (row) => keyOf(row[added.length]));
  groups.delete('');

  const listsRepeats = options.votes || asksForLists(options) === true;
  const cellOf = (written: string, place: number): string => {
    const cells = groups.get(keyOf(written))?.map((row) => row[place]) ?? [''];
    return listsRepeats && new Set(cells).size > 1 ? cellText(cells) : cells[0];
  };
  const repeated = [...groups].filter(([, rows]) => rows.length > 1);
  if (repeated.length > 0) {
    const count = `${other.name} repeats ${counted(repeated.length, 'key')}, such as ${quoted(repeated[0][0])}`;
    if (listsRepeats) messages.note(`${count}. The values of each were read as a list.`);
    else
      messages.warn(
        `${count}, and only the first row of each was read. To read them all, set data.votes or ${LISTS_OPTION} to true.`,
      );
  }
  const width = table.columns.length;
  const columns = distinctNames([...table.columns, ...added.map((column) => other.columns[column])]);
  const keyName = quoted(table.columns[key]);
  return {
    ...table,
    columns,
    roles: table.roles && other.roles,
    size: table.size + other.size,
    classNames: table.classNames ?? other.classNames,
    preview: table.preview.map((row) => [...row, ...added.map((_, place) => cellOf(row[key], place))]),
    async *batches(wanted, said) {
      const read = [...new Set([key, ...wanted.filter((column) => column < width)])];
      const [matched, unmatched] = [new Set<string>(), new Occurrences()];
      let rows = 0;
      for await (const batch of table.batches(read, said)) {
        const keys = stringsIn(batch.columns[0], batch.rows);
        rows += batch.rows;
        for (const [row, own] of keys.map(keyOf).entries())
          groups.has(own) ? matched.add(own) : unmatched.add(batch.place(row));
        yield {
          rows: batch.rows,
          place: (row) => batch.place(row),
          columns: wanted.map((column) =>
            column < width
              ? batch.columns[read.indexOf(column)]
              : cellsFromTexts(keys.map((own) => cellOf(own, column - width))),
          ),
        };
      }
      if (matched.size === 0) {
        const examples = `${quoted(table.preview[0]?.[key] ?? '')} and ${quoted([...groups.keys()][0] ?? '')}`;
        throw new DataOptionError(
          ['data', 'join', 'on'],
          `No ${keyName} of ${table.name} is in ${other.name}: they begin with ${examples}.`,
        );
      }
      said.note(`Joined ${other.name} to ${counted(rows - unmatched.count, 'row')}, by ${keyName}.`);
      if (unmatched.count > 0) said.warn(`${other.name} has no match for ${unmatched.describe('row')}.`);
      // The other keys may be those of other files.
      if (matched.size < groups.size)
        (testPath || isForScoring ? said.note : said.warn)(
          `${table.name} has no match for ${counted(groups.size - matched.size, 'key')} of ${other.name}.`,
        );
      const again = rows - unmatched.count - matched.size;
      if (again > 0) said.note(`${table.name} repeats a key in ${counted(again, 'row')}.`);
    },
  };
}
