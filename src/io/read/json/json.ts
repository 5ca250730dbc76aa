import { groupBy } from '../../../support/arrays.js';
import { InputError, messageOf } from '../../../support/errors.js';
import { Messages } from '../../../support/messages.js';
import { PREVIEW_ROWS } from '../bytes/limits.js';
import { BadRows } from '../tables/bad-rows.js';
import { distinctNames, nameKey } from '../tables/column-names.js';
import { gridTable } from '../tables/grid.js';
import { findHeader } from '../tables/header.js';
import { cellsFromTexts, type Layout, NoRows, type OpenRequest, type Table } from '../tables/table.js';
import { firstLines, type TextFile } from '../tables/text-file.js';
import { cellText, checkNesting, fieldPaths, TooDeep, valueAt } from '../tables/values.js';
import { isFields, type JsonRecord } from '../tools/adapter.js';
import { labelStudio } from '../tools/label-studio.js';
import { prodigy } from '../tools/prodigy.js';
import { spacy } from '../tools/spacy.js';
import { itemRecords, lineRecords, type RecordText } from './json-records.js';
import { LiteralError, parseLiteral } from './literal.js';
import { tableInObject } from './whole-json.js';

const TOOLS = [labelStudio, prodigy, spacy];

/** Keys that are rare in a file should still be found. */
const KEY_ROWS = 2000;

function hasLongInteger(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return typeof value === 'object' && value !== null && Object.values(value).some(hasLongInteger);
}

/** The native parser where it gives the right result, since it is faster. */
export function parseValue(text: string): unknown {
  if (text[1] === "'" || text[1] === 'u') return parseLiteral(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return parseLiteral(text);
  }
  checkNesting(value);
  return hasLongInteger(value) ? parseLiteral(text) : value;
}

/** The record, or the reason why there is none. */
function tryParse(name: string, { text, line }: RecordText): { value: unknown } | { problem: string } {
  try {
    return { value: parseValue(text.endsWith('},') ? text.slice(0, -1) : text) };
  } catch (error) {
    if (error instanceof TooDeep) throw new InputError(`${name}, line ${line}: ${error.message}.`);
    const below = error instanceof LiteralError ? text.slice(0, error.at).split('\n').length - 1 : 0;
    return { problem: `${name}, line ${line + below} is not valid JSON: ${messageOf(error)}.` };
  }
}

/** Which of the two JSON formats a file's first lines show, if either. */
export function jsonFormat(file: TextFile, skipLines: number, isNamedJson: boolean): 'json' | 'jsonl' | undefined {
  const lines = firstLines(file, skipLines, 5).map((line) => line.trim());
  const start = lines.map((line) => line.slice(0, 200)).join('');
  const isRecord = (text: string): boolean =>
    /^[{[]/.test(text) && text.length < 2 ** 20 && 'value' in tryParse(file.name, { text, line: 1 });
  const isObject = /^\{\s*u?("[^"]*"|'[^']*')\s*:/.test(start);
  if (!isNamedJson && !isObject && !/^\[\s*(\{\s*["']|\[\s*["\d])/.test(start) && !lines.every(isRecord))
    return undefined;
  if (lines.length > 1 && isRecord(lines[0])) return 'jsonl';
  if (/^\[/.test(start) || lines.length === 1) return /^[{[]/.test(start) ? 'json' : 'jsonl';
  return !start.startsWith('{') ||
    (lines[0].length > 1 && lines.slice(1).filter(isRecord).length > 1 && !/[[,]$/.test(lines[0]))
    ? 'jsonl'
    : 'json';
}

/** A key's spellings: one that differs only in case or spaces is the same column, unless a record has both. */
function spellings(paths: string[][], records: readonly JsonRecord[]): string[][][] {
  const groups = groupBy(paths, (path) => JSON.stringify(path.map(nameKey)));
  return [...groups.values()].flatMap((group) => {
    const hasTwo = (record: JsonRecord): boolean =>
      group.filter((path) => valueAt(record, path) !== undefined).length > 1;
    return group.length > 1 && records.some(hasTwo) ? group.map((path) => [path]) : [group];
  });
}

function fieldText(record: unknown, paths: readonly string[][]): string {
  if (typeof record === 'string') return record;
  let value: unknown;
  for (const path of paths) value ??= valueAt(record, path);
  return cellText(value);
}

export async function openJson(file: TextFile, format: 'json' | 'jsonl', request: OpenRequest): Promise<Table> {
  const { name, size } = file;
  const { options } = request;
  const layout: Layout = { format, encoding: file.encoding };
  const isList = /^\s*\[/.test(file.head.toString('latin1', 0, 4096));
  const records = (messages: Messages): AsyncIterable<RecordText[]> =>
    format === 'jsonl' ? lineRecords(file, options.skipLines ?? 0, messages) : itemRecords(file, isList, messages);

  const parsed: ReturnType<typeof tryParse>[] = [];
  for await (const texts of records(new Messages())) {
    for (const text of texts.slice(0, KEY_ROWS - parsed.length)) parsed.push(tryParse(name, text));
    if (parsed.length === KEY_ROWS) break;
  }
  const values = parsed.flatMap((result) => ('value' in result ? [result.value] : []));
  if (values.length === 0) {
    throw parsed[0] && 'problem' in parsed[0] ? new InputError(parsed[0].problem) : new NoRows(`${name} has no rows.`);
  }
  const adapter = TOOLS.map((recognise) => recognise(values)).find(Boolean);
  if (adapter && !request.isPart) request.messages.note(`Read ${name} as ${adapter.reading}.`);
  const adapted = (value: unknown): unknown => (adapter ? adapter.convert(value) : value);
  const first = values.map(adapted);
  const whole = parsed.length === 1 && !isList && !adapter && first[0];
  const grid = isFields(whole) && tableInObject(name, whole, request.expected, request.messages);
  if (grid) {
    const cells = grid.map((row) => row.map(cellText));
    return gridTable(name, layout, cells, { ...request, options: { header: true, headerRows: 1, skipLines: 0 } });
  }

  // Records are objects, lists of cells, or bare texts.
  const kinds: ((value: unknown) => boolean)[] = [isFields, Array.isArray, (value) => typeof value === 'string'];
  const isRecord = kinds.reduce((best, kind) => (first.filter(kind).length > first.filter(best).length ? kind : best));
  const sample = first.filter(isRecord);
  if (sample.length === 0) throw new InputError(`${name} holds no records. Each row should be a JSON object.`);
  let fields =
    isRecord === isFields ? spellings(fieldPaths(name, sample as JsonRecord[]), sample as JsonRecord[]) : [[['text']]];
  let columns = distinctNames(fields.map(([path]) => path.join('.')));
  let header = false;
  if (isRecord === Array.isArray) {
    const rows = (sample as unknown[][]).slice(0, PREVIEW_ROWS).map((row) => row.map(cellText));
    ({ header, columns } = findHeader(name, rows, { ...request, options: { ...options, skipLines: 0 } }));
    fields = columns.map((_, column) => [[String(column)]]);
  }
  return {
    name,
    size,
    columns,
    roles: adapter && { text: adapter.text, label: adapter.label },
    layout: isRecord === Array.isArray ? { ...layout, header } : layout,
    preview: sample
      .slice(Number(header), PREVIEW_ROWS)
      .map((record) => fields.map((paths) => fieldText(record, paths))),
    async *batches(wanted, messages) {
      const badRows = new BadRows(options.badRows);
      let rows = 0;
      for await (const texts of records(messages)) {
        const cells = wanted.map((): string[] => []);
        const lines: number[] = [];
        for (const text of texts) {
          const result = tryParse(name, text);
          const record = 'value' in result ? adapted(result.value) : undefined;
          if ('problem' in result) badRows.add(result.problem, rows);
          else if (!isRecord(record)) badRows.add(`${name}, line ${text.line} is not a record like the others.`, rows);
          else if (rows++ > 0 || !header) {
            for (const [index, column] of wanted.entries()) cells[index].push(fieldText(record, fields[column]));
            lines.push(text.line);
          }
        }
        yield { rows: lines.length, columns: cells.map(cellsFromTexts), place: (row) => `${name}, line ${lines[row]}` };
      }
      badRows.report(rows, messages);
    },
  };
}
