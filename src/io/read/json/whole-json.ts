// A table that is one JSON object.

import type { Messages } from '../../../support/messages.js';
import { listed, quoted } from '../../../support/wording.js';
import { isColumnName, SPLIT_NAME } from '../tables/column-names.js';
import { cellText, fieldPaths, valueAt } from '../tables/values.js';
import { isFields, type JsonRecord } from '../tools/adapter.js';
import { rasaJsonRows } from '../tools/rasa.js';

function gridOf(name: string, records: readonly JsonRecord[]): unknown[][] {
  const paths = fieldPaths(name, records);
  return [paths.map((path) => path.join('.')), ...records.map((record) => paths.map((path) => valueAt(record, path)))];
}

/** { train: [[text, label], ...], test: [...] } */
function splitsOfRows(whole: JsonRecord): unknown[][] | undefined {
  const isRows = (value: unknown): value is unknown[][] => Array.isArray(value) && value.every(Array.isArray);
  const splits = Object.entries(whole).filter((entry): entry is [string, unknown[][]] => isRows(entry[1]));
  const rows = splits.flatMap(([split, own]) => own.map((row) => [...row, split]));
  const isRegular = rows.length > 0 && rows.every((row) => row.length === rows[0].length && row.length > 2);
  if (!isRegular || !(splits.length === 1 || splits.some(([key]) => SPLIT_NAME.test(key)))) return undefined;
  if (splits.length === 1 && Object.values(whole).filter(Array.isArray).length > 1) return undefined;
  const [first, second] = [0, 1].map((column) => new Set(rows.map((row) => cellText(row[column]))).size);
  const pair = first >= second ? ['text', 'label'] : ['label', 'text'];
  return [[...(rows[0].length === 3 ? pair : rows[0].slice(1).map(() => '')), 'split'], ...rows];
}

/** { spam: [text, ...], ham: [...] }, which lists of columns are not: one of those would repeat its labels. */
function textsByClass(whole: JsonRecord, expected: readonly string[]): unknown[][] | undefined {
  const isTexts = (value: unknown): boolean =>
    Array.isArray(value) && value.every((item) => typeof item === 'string') && new Set(value).size > 0.8 * value.length;
  const entries = Object.entries(whole);
  const isKeyedByColumn =
    entries.every(([, list]) => (list as unknown[] | null)?.length === (entries[0][1] as unknown[] | null)?.length) &&
    entries.some(([key]) => isColumnName(key, expected) && key !== 'spam');
  if (entries.length < 2 || isKeyedByColumn || !entries.every(([key, list]) => isTexts(list) && !SPLIT_NAME.test(key)))
    return undefined;
  return [['text', 'label'], ...entries.flatMap(([label, texts]) => (texts as string[]).map((text) => [text, label]))];
}

/** Header first: a list under some key, splits, classes, or any of pandas' orientations. */
export function tableInObject(
  name: string,
  whole: JsonRecord,
  expected: readonly string[],
  messages: Messages,
): unknown[][] | undefined {
  const entries = Object.entries(whole);
  const values = Object.values(whole);
  if (Array.isArray(whole.columns) && Array.isArray(whole.data) && whole.data.every(Array.isArray)) {
    return [whole.columns, ...whole.data];
  }
  const lists = entries.filter(
    (entry): entry is [string, JsonRecord[]] =>
      Array.isArray(entry[1]) && entry[1].length > 1 && entry[1].every(isFields),
  );
  if (lists.length > 0) {
    const [key, records] = lists.reduce((best, list) => (list[1].length > best[1].length ? list : best));
    (lists.length > 1 ? messages.warn : messages.note)(`Read only the list under ${quoted(key)} in ${name}.`);
    return gridOf(name, records);
  }
  const keyed = splitsOfRows(whole) ?? textsByClass(whole, expected);
  if (keyed)
    messages.note(
      `The keys of ${name}, ${listed(Object.keys(whole), 4)}, are the column ${quoted(String(keyed[0].at(-1)))}.`,
    );
  const known = keyed ?? rasaJsonRows(whole);
  if (known) return known;
  if (values.length === 0 || !values.every((value) => isFields(value) || Array.isArray(value))) return undefined;
  const rowKeys = [...new Set(values.flatMap((value) => Object.keys(value)))];
  if (!rowKeys.every((key) => /^\d+$/.test(key)) && values.length >= rowKeys.length) {
    return gridOf(
      name,
      entries.map(([id, record]) => ({ id, ...(record as JsonRecord) })),
    );
  }
  return [Object.keys(whole), ...rowKeys.map((key) => values.map((column) => valueAt(column, [key])))];
}
