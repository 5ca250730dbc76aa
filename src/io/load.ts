import type { Dataset } from '../data/dataset.js';
import { DataOptionError } from '../data/errors.js';
import { classesIn } from '../data/labels.js';
import type { FileOptions } from '../data/options.js';
import { rowIds } from '../data/row-ids.js';
import { hashOf } from '../support/hash.js';
import { Messages } from '../support/messages.js';
import { isMissing, mayBeMissing } from '../support/missing.js';
import { stringAt } from '../support/strings.js';
import { counted, formatCount, listed, quoted } from '../support/wording.js';
import { checkClassCount, checkLabelColumn, namesOfClasses, positiveClass, singleTargets } from './classes.js';
import { checkedColumns } from './columns/guess.js';
import { findColumn, namesAmong } from './columns/names.js';
import { withPaths } from './columns/paths.js';
import { assignRoles, type Roles } from './columns/roles.js';
import { likelySplitColumn } from './columns/split-column.js';
import { chatIn, Guesses, listsMeaning, voteColumnsIn } from './guesses.js';
import { LabelCodes } from './labels/codes.js';
import { describeSets, type ListReading, listsIn, refuseOptions, SetCodes, setTargets } from './labels/sets.js';
import { MAX_CLASSES, MAX_LABELS_MET } from './read/bytes/limits.js';
import { type DataLocation, locate, pathAlternatives } from './read/locate.js';
import { openBytes, openTable } from './read/open.js';
import { isNumeric } from './read/tables/header.js';
import type { Table } from './read/tables/table.js';
import { type FilePass, RowCollector } from './rows/collect.js';
import { applyCorrections } from './rows/corrections.js';
import { withJoin } from './rows/join.js';
import {
  checkTestLabels,
  distinctRequests,
  type LoadRequest,
  refuseLabelAsFeature,
  sideColumn,
  TEST_OPTION,
  testPass,
  withOneLabelColumn,
} from './rows/passes.js';
import { Sampler } from './rows/sample.js';

function holdsNumbers({ preview }: Table, column: number): boolean {
  const values = preview
    .map((row) => row[column].trim())
    .filter((value) => value && !isMissing(value) && !mayBeMissing(value));
  return values.length > 0 && values.every(isNumeric);
}

/** What an earlier pass over the file found out about its labels. */
interface LabelReading {
  readonly holdsCodes?: boolean;
  readonly lists?: ListReading;
  /** The label cells, each read whole. */
  readonly cells?: readonly string[];
}

/** Reads the rows of a table that is already open. */
export async function datasetFromTable(
  opened: Table,
  given: FileOptions,
  request: LoadRequest,
  messages: Messages,
): Promise<Dataset> {
  const guesses = new Guesses(given, request.keepsReading === true, messages);
  guesses.take(voteColumnsIn(opened, given));
  const options = { ...guesses.options, ...chatIn(opened, guesses.options, messages) };
  const sides = request.columns?.map(({ column }) => column);
  const names = namesAmong(
    options.text,
    options.label,
    options.id === 'none' ? null : options.id,
    sides,
    Object.keys(options.where ?? {}),
  );
  const [table, roles] = await assignRoles(withPaths(opened, names, namesAmong(options.text)), options, messages);
  if (!roles.labelColumns) guesses.take(listsMeaning(table, roles.label, options, messages));
  return readRows({ opened, table, roles, guesses }, request, messages);
}

async function readRows(
  source: { readonly opened: Table; readonly table: Table; readonly roles: Roles; readonly guesses: Guesses },
  request: LoadRequest,
  messages: Messages,
  known: LabelReading = {},
): Promise<Dataset> {
  const { opened, table, roles, guesses } = source;
  const { options } = guesses;
  const splitColumn = request.ownSplit && likelySplitColumn(table, [roles.label, ...roles.text]);
  const requests = distinctRequests([...(request.columns ?? []), ...(splitColumn ? [{ column: splitColumn }] : [])]);
  refuseLabelAsFeature(table, roles.labelColumns ?? [roles.label], request.columns ?? []);
  const asked = requests.map((side) =>
    sideColumn(table, findColumn(table, side.column, side.option ?? ['data'], messages), side, options),
  );
  const taken = [roles.labelColumns ?? roles.label, roles.id ?? [], asked.map(({ index }) => index)].flat();
  const unasked = checkedColumns(table, roles.text, request.findsCategories ? taken : null);
  const own: FilePass = {
    table,
    roles,
    sides: [...asked, ...unasked.map((index) => ({ index }))],
    sampler: options.sample === undefined ? undefined : new Sampler(options.sample, request.seed),
  };
  const training = withOneLabelColumn(own, own, options);
  const test =
    request.testPath === undefined
      ? undefined
      : withOneLabelColumn(
          await testPass(request, request.testPath, { ...own, width: opened.columns.length }, options, messages),
          own,
          options,
        );

  const isWorkedOut = training !== own;
  const separator = isWorkedOut ? null : options.labelSeparator;
  const lists =
    known.lists ?? (separator === undefined ? undefined : { separator, ...(isWorkedOut && { hasFlags: false }) });
  const labelCodes = new LabelCodes(options.labels, !lists && holdsNumbers(table, roles.label), known.holdsCodes);
  const setCodes = lists && new SetCodes(labelCodes, lists, options.emptyLabels);
  const expectedBytes = (training.sampler ? 0 : table.size) + (test?.table.size ?? 0);
  const most = lists && (options.minLabelRows || request.isForScoring) ? MAX_LABELS_MET : MAX_CLASSES;
  const collector = new RowCollector(labelCodes, setCodes, options, own.sides.length, expectedBytes, most);
  // A pass that only finds out how to read the labels has nothing true to say of the rows.
  const said = new Messages();
  await collector.read(training, said, request.signal);
  const found = lists ? undefined : listsIn(labelCodes, options);
  const cells = known.cells ?? (lists ? undefined : labelCodes.found().all);
  if (found) return readRows(source, request, messages, { lists: found, cells });
  if (labelCodes.mistookCodes) return readRows(source, request, messages, { lists, cells, holdsCodes: true });
  const column = `The label column ${quoted(training.table.columns[roles.label])} of ${table.name}`;
  if (
    !isWorkedOut &&
    !request.isForScoring &&
    guesses.doubt(column, table.columns[roles.label], labelCodes, lists, cells)
  )
    return readRows(source, request, messages, { cells });
  messages.add(said.lists());

  // Lists that each hold one label are plain labels.
  const isMultiLabel = setCodes?.sets.some(({ length }) => length !== 1 || options.multiLabel) ?? false;
  refuseOptions(options, isMultiLabel);
  checkLabelColumn(training.table, roles, labelCodes, isMultiLabel || request.isForScoring === true, most);
  const testFileStart = collector.codes.length;
  const labelsAmong = (codes: readonly number[]): Set<number> =>
    new Set([...new Set(codes)].flatMap((code) => setCodes?.sets[code] ?? code));
  const namesOf = (codes: Iterable<number>): string[] => {
    const names = labelCodes.names();
    return Array.from(codes, (code) => names[code]);
  };
  const trained = labelsAmong(collector.codes);
  if (!request.isForScoring || trained.size === 0)
    await checkClassCount(training, namesOf(trained), collector, options);
  if (test) {
    await collector.read(test, messages, request.signal);
    const isMixed = setCodes ? setCodes.sets.some(({ length }) => length !== 1) : listsIn(labelCodes, options);
    if (isMixed && !isMultiLabel) {
      const problem = `${test.table.name} holds lists of labels, and ${table.name} does not`;
      throw new DataOptionError(TEST_OPTION, `${problem}. Set data.multiLabel to true, and data.labelSeparator.`);
    }
    checkLabelColumn(test.table, test.roles, labelCodes, isMultiLabel, most);
    const tested = [...labelsAmong(collector.codes.slice(testFileStart))];
    checkTestLabels(namesOf(tested.filter((code) => !trained.has(code))), tested.length, test.table, table, messages);
  }
  labelCodes.report(messages, request.isForScoring);
  for (const side of training.sides) side.numbers?.report(messages);
  const { noLabel, noText, codes } = collector;
  const keeping =
    isMultiLabel && !options.emptyLabels ? ' If no label applies to them, set data.emptyLabels to keep.' : '';
  if (noLabel.count > 0)
    messages.warn(
      `Dropped ${noLabel.describe('row')} with no label${options.votes ? ', or with tied votes' : ''}.${keeping}`,
    );
  if (noText.count > 0) messages.warn(`Dropped ${noText.describe('row')} with no text.`);

  const { texts, ids, sides } = collector.finish();
  const corrected =
    options.corrections &&
    (await applyCorrections(
      [options.corrections].flat(),
      request.folders,
      {
        ...{ codes, labels: labelCodes, sets: setCodes, takesSeveral: isMultiLabel },
        ids: rowIds({ ids, testFileStart }),
        textAt: (row) => stringAt(texts, row),
        areNumbered: roles.id === undefined,
        arePartial: options.sample !== undefined || options.where !== undefined,
      },
      messages,
    ));
  const sets =
    setCodes && isMultiLabel
      ? setTargets({ codes, sets: setCodes.sets, names: labelCodes, countedRows: testFileStart }, options, messages)
      : undefined;
  const { labels, order } =
    sets ?? singleTargets(setCodes ? codes.map((code) => setCodes.sets[code][0]) : codes, labelCodes);
  const classes = namesOf(order);
  if (classes.length < 2 && !request.isForScoring && !sets)
    throw new DataOptionError(['data', 'corrections'], 'data.corrections leaves one class. At least two are needed.');
  if (classes.length < 2 && !request.isForScoring)
    throw new DataOptionError(['data', 'minLabelRows'], 'data.minLabelRows leaves under two labels. Lower it.');
  if (sets?.labelSets.length === 1 && labels.length > 1 && classes.length > 1 && !request.isForScoring) {
    const fix = 'If it lists every class with a score, make a column of the classes that apply.';
    throw new DataOptionError(
      ['data', 'label'],
      `${column} gives every row the same labels: ${listed(classes, 5)}. ${fix}`,
    );
  }
  if (classes.length > MAX_CLASSES && !request.isForScoring) {
    const left = `${counted(classes.length, 'label')}, and the limit is ${formatCount(MAX_CLASSES)}`;
    throw new DataOptionError(['data', 'minLabelRows'], `data.minLabelRows leaves ${left}. Raise it.`);
  }
  const counts = classes.map(() => 0);
  for (const label of labels) for (const one of classesIn(sets ?? {}, label)) counts[one]++;
  const positive = sets ? null : positiveClass(labelCodes, order, options);
  const classNames = options.labels ? undefined : namesOfClasses(table, roles.label, classes);
  const { format, encoding, ...layout } = table.layout;
  return {
    texts,
    labels,
    ...(sets && { labelSets: sets.labelSets }),
    classes,
    positive,
    columns: requests.map(({ column }, index) => ({ name: String(column), values: sides[index] })),
    otherColumns: unasked.map((index, at) => ({ name: table.columns[index], values: sides[asked.length + at] })),
    groups: sides[requests.findIndex(({ column }) => String(column) === request.group?.toString())] ?? null,
    testOnly: [],
    ids,
    testFileStart,
    guessed: guesses.taken,
    wereLists: known.lists !== undefined,
    splitColumn,
    splitFiles: opened.splitFiles,
    summary: {
      path: table.name,
      format,
      encoding,
      layout,
      columns: opened.columns,
      text: roles.text.map((column) => table.columns[column]),
      label: training.table.columns[roles.label],
      ...(roles.labelColumns && { labelColumns: roles.labelColumns.map((column) => table.columns[column]) }),
      ...(sets && lists
        ? { kind: 'multiLabel', multiLabel: describeSets(sets, lists, messages) }
        : { kind: 'singleLabel' }),
      ...(typeof lists?.separator === 'string' && { labelSeparator: lists.separator }),
      id: roles.id === undefined ? null : table.columns[roles.id],
      rows: labels.length,
      classes: Object.fromEntries(classes.map((name, index) => [name, counts[index]])),
      ...(classNames && { classNames }),
      positive: positive === null ? null : classes[positive],
      dropped: { noLabel: noLabel.count, noText: noText.count },
      ...(corrected && { corrected }),
      hash: hashOf(texts.bytes, texts.offsets, labels, classes, ...(sets ? [sets.labelSets] : [])),
    },
    ...messages.lists(),
  };
}

export async function openLocated(
  { path, options }: DataLocation,
  request: LoadRequest,
  messages: Messages,
): Promise<Table> {
  const sides = request.columns?.map(({ column }) => column);
  const expected = namesAmong(options.text, options.label, options.id, options.join?.on, sides);
  const opening = {
    options,
    expected,
    otherParts: request.ownSplit,
    label: Array.isArray(options.label) ? undefined : namesAmong(options.label)[0],
    messages,
  };
  const table = await (request.bytes ? openBytes(path, request.bytes, opening) : openTable(path, opening));
  return withJoin(
    table,
    options,
    request,
    messages,
    request.isForScoring ? namesAmong(options.text, options.label, sides) : undefined,
  );
}

/** Finds the data, works out how it is laid out, and reads its labelled rows into shared memory. */
export async function loadDataset(request: LoadRequest): Promise<Dataset> {
  const [own] = pathAlternatives(request.options);
  const located = request.bytes ? { path: own.path, options: own, index: 0 } : locate(request.options, request.folders);
  const messages = new Messages();
  try {
    return await datasetFromTable(await openLocated(located, request, messages), located.options, request, messages);
  } catch (error) {
    // An option that the alternative sets itself is on the alternative's line.
    const entry = Array.isArray(request.options.path) ? request.options.path[located.index] : '';
    if (!(error instanceof DataOptionError) || typeof entry === 'string') throw error;
    const [block, ...option] = error.option;
    if (block !== 'data' || !Object.hasOwn(entry, option[0])) throw error;
    throw new DataOptionError(['data', 'path', located.index, ...option], error.message);
  }
}
