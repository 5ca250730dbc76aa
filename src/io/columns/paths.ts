// Paths into the objects and lists that a cell holds: labels.name, messages.-1.content.

import type { ColumnName } from '../../data/options.js';
import { parseValue } from '../read/json/json.js';
import { nameKey } from '../read/tables/column-names.js';
import { type Table, withColumn } from '../read/tables/table.js';
import { cellText, EMPTY_LIST, valueAt } from '../read/tables/values.js';
import { isFields } from '../read/tools/adapter.js';
import { indexOfColumn } from './names.js';

const NESTED = /^\s*[[{]/;

/** The list or object that a cell spells, as JSON or as Python prints it; else the cell. */
export function valueIn(cell: unknown): unknown {
  if (cell === EMPTY_LIST) return [];
  if (typeof cell !== 'string' || !NESTED.test(cell)) return cell;
  try {
    // NumPy puts no comma between the objects of an array.
    return parseValue(cell.trim().replace(/(?<=['\]\w]\})\s+(?=\{')/g, ', '));
  } catch {
    return cell;
  }
}

/** Who speaks in a turn of a chat. */
export const roleOf = (turn: unknown): unknown =>
  isFields(turn)
    ? (turn.role ?? turn.from ?? turn.speaker ?? valueAt(turn, ['author', 'role']) ?? turn.author)
    : undefined;

/** A cell gives a list of one as its item, so a place is also found in a value that is no list. */
export function follow(start: unknown, steps: readonly string[]): unknown {
  if (steps.length === 0) return start;
  const [value, [step, ...rest]] = [valueIn(start), steps];
  if (isFields(value) && Object.hasOwn(value, step)) return follow(value[step], rest);
  const items = Array.isArray(value) ? value : [value];
  if (/^-?\d+$/.test(step)) return follow(items.at(Number(step)), rest);
  const turns = items.filter((item) => roleOf(item) === step);
  if (turns.length > 0) return follow(turns, rest);
  if (!Array.isArray(value)) return undefined;
  const found = value
    .map((item) => (typeof item === 'object' ? follow(item, steps) : item))
    .filter((item) => item !== undefined);
  return found.length > 0 || value.length === 0 ? found : undefined;
}

/** Label Studio, for one, writes a lone choice bare and several in an object. A bare value is its own end. */
function cellAlong(cell: string, steps: readonly string[], isText: boolean): string {
  const value = valueIn(cell);
  if (typeof value === 'string' && !steps.some((step) => /^-?\d+$/.test(step))) return cell;
  const found = follow(value, steps);
  return isText && Array.isArray(found) ? found.flat(Infinity).map(cellText).join(' ') : cellText(found);
}

/** Adds the column that a path into another gives. For a text, the items of a list are joined. */
export function withPath(table: Table, column: number, steps: readonly string[], isText = false): Table {
  const along = ([cell]: readonly string[]): string => cellAlong(cell, steps, isText);
  return withColumn(table, [table.columns[column], ...steps].join('.'), [column], along, along);
}

/** The column that a path starts in, and its steps from there, if the first rows have anything along it. */
function startOf(table: Table, name: string): [column: number, steps: string[]] | undefined {
  const steps = name.split('.');
  for (let length = steps.length - 1; length > 0; length--) {
    const start = nameKey(steps.slice(0, length).join('.'));
    const [column, rest] = [table.columns.findIndex((other) => nameKey(other) === start), steps.slice(length)];
    if (column < 0) continue;
    const values = table.preview.map((row) => valueIn(row[column]));
    const isEmpty = table.opaque?.has(table.columns[column]) || table.preview.every((row) => row[column].trim() === '');
    if (isEmpty || values.some((value) => typeof value === 'object' && cellText(follow(value, rest)).trim() !== ''))
      return [column, rest];
  }
  return undefined;
}

/** Adds a column for each of these names that is a path. The others are left for `findColumn` to find or refuse. */
export function withPaths(table: Table, names: readonly ColumnName[], texts: readonly ColumnName[]): Table {
  return names.reduce((wider: Table, name) => {
    if (typeof name !== 'string' || indexOfColumn(table, name) >= 0 || wider.columns.includes(name)) return wider;
    const start = startOf(table, name);
    if (start) return withPath(wider, ...start, texts.includes(name));
    // A name alone also stands for the only path that starts or ends with it.
    const paths = [
      ...table.columns.filter((column) => column.startsWith(`${name}.`)),
      ...table.columns.map((column) => `${column}.${name}`).filter((path) => holdsObjects(table, path, name)),
    ];
    if (paths.length !== 1) return wider;
    const found = withPaths(wider, paths, texts.includes(name) ? paths : []);
    const same = ([cell]: readonly string[]): string => cell;
    return withColumn(found, name, [indexOfColumn(found, paths[0])], same, same);
  }, table);
}

function holdsObjects(table: Table, path: string, key: string): boolean {
  const column = table.columns.indexOf(path.slice(0, -key.length - 1));
  return table.preview.some((row) => [valueIn(row[column])].flat().some((item) => isFields(item) && key in item));
}
