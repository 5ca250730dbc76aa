// Typed values, from JSON, workbooks and Parquet, as columns of text.
import { types } from 'node:util';
import { InputError } from '../../../support/errors.js';
import { counted } from '../../../support/wording.js';
import { MAX_COLUMNS, MAX_NESTING } from '../bytes/limits.js';
import { isFields, type JsonRecord } from '../tools/adapter.js';

export class TooDeep extends Error {
  constructor() {
    super(`values are nested more than ${MAX_NESTING} deep, the limit`);
  }
}

export function checkNesting(value: unknown, depth = 0): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth >= MAX_NESTING) throw new TooDeep();
  for (const item of Object.values(value)) checkNesting(item, depth + 1);
}

/** Blank, like a missing value, to all but the reader of label lists. */
export const EMPTY_LIST = '\f';

/** A list of one is its item; a longer one is written as JSON, which the label check knows for a list. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  if (typeof value !== 'object') return String(value);
  if (types.isDate(value)) return value.toJSON()?.replace('T00:00:00.000Z', '') ?? '';
  if (types.isUint8Array(value)) return Buffer.from(value).toString();
  if (Array.isArray(value) && value.length <= 1) return value.length === 0 ? EMPTY_LIST : cellText(value[0]);
  return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? Number(item) : item));
}

/** The way to each value of these records: { user: { name } } has the path ['user', 'name']. */
export function fieldPaths(name: string, records: readonly JsonRecord[]): string[][] {
  const paths = new Map<string, string[]>();
  const parents = new Set<string>();
  const filled = new Set<string>();
  const visit = (fields: JsonRecord, above: string[]): void => {
    for (const [key, value] of Object.entries(fields)) {
      const path = [...above, key];
      const id = JSON.stringify(path);
      if (isFields(value)) {
        parents.add(id);
        visit(value, path);
      } else paths.set(id, path);
      if (typeof value === 'string' && value !== '') filled.add(id);
      if (paths.size > MAX_COLUMNS)
        throw new InputError(`${name} has more than ${counted(MAX_COLUMNS, 'column')}, the limit.`);
    }
  };
  for (const record of records) visit(record, []);
  // A field that is now a text and now an object with one key, as in "a" and { choices: ["a", "b"] }, is one column.
  const below = (id: string): string[] => [...paths.keys()].filter((other) => other.startsWith(`${id.slice(0, -1)},`));
  for (const id of filled)
    if (parents.has(id) && below(id).length === 1 && paths.delete(below(id)[0])) parents.delete(id);
  return [...paths].filter(([id]) => !parents.has(id)).map(([, path]) => path);
}

export function valueAt(record: unknown, path: readonly string[]): unknown {
  let value = record;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonRecord)[key];
  }
  return value;
}
