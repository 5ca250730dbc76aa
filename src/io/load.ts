import type { Dataset } from '../data/dataset.js';
import { DataOptionError } from '../data/errors.js';
import type { DataOptions, FileOptions } from '../data/options.js';
import { hashOf } from '../support/hash.js';
import { Messages } from '../support/messages.js';
import { isMissing, mayBeMissing } from '../support/missing.js';
import { sharedArray } from '../support/shared-arrays.js';
import { listed, quoted } from '../support/wording.js';
import { checkLabelColumn, namesOfClasses, positiveClass } from './classes.js';
import { type FilePass, RowCollector, type SideColumnReader } from './collect.js';
import { type ColumnRequest, findColumn, indexOfColumn, namesAmong } from './columns.js';
import { labelsInWholeFile } from './guess-columns.js';
import { LabelCodes } from './labels.js';
import { alternativesOf, type DataLocation, findPath, locate, notFound } from './locate.js';
import { NumberColumn } from './numbers.js';
import { isNumeric } from './read/header.js';
import { openBytes, openTable } from './read/open.js';
import type { Table } from './read/table.js';
import { assignRoles } from './roles.js';
import { Sampler } from './sample.js';

export interface LoadRequest {
  readonly options: DataOptions;
  /** Where to look for a relative path, in order. The last is where missing data should be put. */
  readonly folders: readonly string[];
  readonly seed: number;
  /** The file's bytes, if it is not on disk. */
  readonly bytes?: Buffer;
  readonly columns?: readonly ColumnRequest[];
  /** Which of `columns` holds the groups. */
  readonly group?: string | number;
  /** A second file, read with the same options and never sampled. */
  readonly testPath?: string;
  readonly signal?: AbortSignal;
}

const TEST_OPTION = ['split', 'test', 'path'];

/** One request for each name: a column that anyone wants as numbers is read as numbers. */
function distinctRequests(requests: readonly ColumnRequest[]): ColumnRequest[] {
  const byName = new Map<string, ColumnRequest>();
  for (const request of requests) {
    if (request.numeric || !byName.has(String(request.column))) byName.set(String(request.column), request);
  }
  return [...byName.values()];
}

function sideColumn(
  table: Table,
  index: number,
  { numeric, option = ['data'] }: ColumnRequest,
  options: FileOptions,
): SideColumnReader {
  return { index, numbers: numeric && index >= 0 ? new NumberColumn(table, index, options, option) : undefined };
}

/** Every trial would score 1, by reading the label. */
function refuseLabelAsFeature(table: Table, label: number, requests: readonly ColumnRequest[]): void {
  const leak = requests.find(
    ({ column, option }) =>
      ['features', 'models'].includes(String(option?.[0])) && indexOfColumn(table, column) === label,
  );
  if (!leak?.option) return;
  throw new DataOptionError(
    leak.option,
    `${quoted(table.columns[label])} is the label, so it cannot be ${leak.option[0] === 'models' ? 'the predictions' : 'a side column'} too.`,
  );
}

/** The test file's columns go by the names that they have in the training file. */
async function testPass(
  request: LoadRequest,
  path: string,
  training: FilePass,
  options: FileOptions,
  messages: Messages,
): Promise<FilePass> {
  const found = findPath(path, request.folders);
  if (found === undefined) throw notFound([path], request.options, request.folders, TEST_OPTION);
  const names = training.table.columns;
  const table = await openTable(found, { options, expected: names, label: names[training.roles.label], messages });
  // Without a header on both, only places can be matched.
  const byPlace =
    [table, training.table].some(({ layout }) => layout.header === false) && table.columns.length === names.length;
  const optional = (column: number): number => (byPlace ? column : indexOfColumn(table, names[column]));
  const required = (column: number): number =>
    byPlace ? column : findColumn(table, names[column], TEST_OPTION, messages);
  const { text, label, id } = training.roles;
  const sides = distinctRequests(request.columns ?? []).map((side, index) => {
    const place = optional(training.sides[index].index);
    if (place < 0)
      messages.warn(`${table.name} has no column ${quoted(side.column)}, so it is empty in the test rows.`);
    return sideColumn(table, place, side, options);
  });
  const testId = id === undefined || optional(id) < 0 ? undefined : optional(id);
  return { table, sides, roles: { text: text.map(required), label: required(label), id: testId } };
}

function holdsNumbers({ preview }: Table, column: number): boolean {
  const values = preview
    .map((row) => row[column].trim())
    .filter((value) => value && !isMissing(value) && !mayBeMissing(value));
  return values.length > 0 && values.every(isNumeric);
}

async function checkClassCount(
  { table, roles }: FilePass,
  classes: readonly string[],
  collector: RowCollector,
  options: FileOptions,
): Promise<void> {
  if (classes.length > 1) return;
  const column = quoted(table.columns[roles.label]);
  if (classes.length === 1) {
    const cause = options.sample || options.where || options.labels ? ' once the options are applied' : '';
    const others = await labelsInWholeFile({ ...table, roles: undefined }, [roles.label, ...roles.text]);
    const names = listed(
      others.map((index) => table.columns[index]),
      5,
    );
    const hint =
      others.length > 0 ? ` For another column, use --label or data.label: the likely ones are ${names}.` : '';
    throw new DataOptionError(
      ['data', 'label'],
      `${table.name} has only one class${cause}: every row's ${column} is ${quoted(classes[0])}. At least two are needed.${hint}`,
    );
  }
  const role = collector.noText.count > collector.noLabel.count ? 'text' : 'label';
  const empty = role === 'text' ? quoted(table.columns[roles.text[0]]) : column;
  const cause = collector.noText.count + collector.noLabel.count > 0 ? `: the ${role} column ${empty} is empty` : '';
  throw new DataOptionError(['data', cause ? role : 'path'], `${table.name} has no rows to learn from${cause}.`);
}

/** Reads the rows of a table that is already open. */
export async function readDataset(
  table: Table,
  options: FileOptions,
  request: LoadRequest,
  messages: Messages,
  holdsCodes = false,
): Promise<Dataset> {
  const requests = distinctRequests(request.columns ?? []);
  const roles = await assignRoles(table, options, messages);
  refuseLabelAsFeature(table, roles.label, request.columns ?? []);
  const training: FilePass = {
    table,
    roles,
    sides: requests.map((side) =>
      sideColumn(table, findColumn(table, side.column, side.option ?? ['data'], messages), side, options),
    ),
    sampler: options.sample === undefined ? undefined : new Sampler(options.sample, request.seed),
  };
  const test =
    request.testPath === undefined ? undefined : await testPass(request, request.testPath, training, options, messages);

  const labelCodes = new LabelCodes(options.labels, holdsNumbers(table, roles.label), holdsCodes);
  const expectedBytes = (training.sampler ? 0 : table.size) + (test?.table.size ?? 0);
  const collector = new RowCollector(labelCodes, options, requests.length, expectedBytes);
  await collector.read(training, messages, request.signal);
  if (labelCodes.mistookCodes) return readDataset(table, options, request, messages, true);
  checkLabelColumn(table, roles, labelCodes);
  const testFileStart = collector.codes.length;
  const trained = new Set(collector.codes);
  const namesOf = (codes: Iterable<number>): string[] => {
    const names = labelCodes.names();
    return Array.from(codes, (code) => names[code]);
  };
  await checkClassCount(training, namesOf(trained), collector, options);
  if (test) {
    await collector.read(test, messages, request.signal);
    checkLabelColumn(test.table, test.roles, labelCodes);
    const tested = [...new Set(collector.codes.slice(testFileStart))];
    const unseen = namesOf(tested.filter((code) => !trained.has(code)));
    if (unseen.length === tested.length) {
      const found =
        unseen.length > 0 ? `Its labels are ${listed(unseen)}.` : 'To label its rows, use `textsweep predict`.';
      throw new DataOptionError(TEST_OPTION, `No row of ${test.table.name} has a class of ${table.name}. ${found}`);
    }
    if (unseen.length > 0) messages.warn(`Only the test file has ${listed(unseen)}, so no model can predict that.`);
  }
  labelCodes.report(messages);
  for (const side of training.sides) side.numbers?.report(messages);
  const { noLabel, noText, codes } = collector;
  if (noLabel.count > 0) messages.warn(`Dropped ${noLabel.describe('row')} with no label.`);
  if (noText.count > 0) messages.warn(`Dropped ${noText.describe('row')} with no text.`);

  const order = labelCodes.sorted([...new Set(codes)]);
  const classes = namesOf(order);
  const indexOfCode = new Int32Array(labelCodes.size);
  for (const [index, code] of order.entries()) indexOfCode[code] = index;
  const labels = sharedArray(Int32Array, codes.length);
  const counts = classes.map(() => 0);
  for (let row = 0; row < codes.length; row++) {
    labels[row] = indexOfCode[codes[row]];
    counts[labels[row]]++;
  }
  const positive = positiveClass(labelCodes, order, options);
  const classNames = options.labels ? undefined : namesOfClasses(table, roles.label, classes);
  const { texts, ids, sides } = collector.finish();
  const { format, encoding, ...layout } = table.layout;
  return {
    texts,
    labels,
    classes,
    positive,
    columns: requests.map(({ column }, index) => ({ name: String(column), values: sides[index] })),
    groups: sides[requests.findIndex(({ column }) => String(column) === request.group?.toString())] ?? null,
    testOnly: [],
    ids,
    testFileStart,
    summary: {
      path: table.name,
      format,
      encoding,
      layout,
      columns: table.columns,
      text: roles.text.map((column) => table.columns[column]),
      label: table.columns[roles.label],
      id: roles.id === undefined ? null : table.columns[roles.id],
      rows: labels.length,
      classes: Object.fromEntries(classes.map((name, index) => [name, counts[index]])),
      ...(classNames && { classNames }),
      positive: positive === null ? null : classes[positive],
      dropped: { noLabel: noLabel.count, noText: noText.count },
      hash: hashOf(texts.bytes, texts.offsets, labels, classes),
    },
    ...messages.lists(),
  };
}

export function openLocated({ path, options }: DataLocation, request: LoadRequest, messages: Messages): Promise<Table> {
  const sides = request.columns?.map(({ column }) => column);
  const expected = namesAmong(options.text, options.label, options.id, sides);
  const opening = { options, expected, label: namesAmong(options.label)[0], messages };
  return request.bytes ? openBytes(path, request.bytes, opening) : openTable(path, opening);
}

/** Finds the data, works out how it is laid out, and reads its labelled rows into shared memory. */
export async function loadDataset(request: LoadRequest): Promise<Dataset> {
  const [own] = alternativesOf(request.options);
  const located = request.bytes ? { path: own.path, options: own, index: 0 } : locate(request.options, request.folders);
  const messages = new Messages();
  try {
    return await readDataset(await openLocated(located, request, messages), located.options, request, messages);
  } catch (error) {
    // An option that the alternative sets itself is on the alternative's line.
    const entry = Array.isArray(request.options.path) ? request.options.path[located.index] : '';
    if (!(error instanceof DataOptionError) || typeof entry === 'string') throw error;
    const [block, ...option] = error.option;
    if (block !== 'data' || !Object.hasOwn(entry, option[0])) throw error;
    throw new DataOptionError(['data', 'path', located.index, ...option], error.message);
  }
}
