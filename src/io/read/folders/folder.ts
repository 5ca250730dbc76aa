// Many files as one table. A name becomes a class only once a look inside has found no better one.

import { extname } from 'node:path';
import { DataOptionError } from '../../../data/errors.js';
import { InputError } from '../../../support/errors.js';
import { Messages } from '../../../support/messages.js';
import { counted, listed, quoted } from '../../../support/wording.js';
import type { Member } from '../bytes/archive.js';
import { MEBIBYTE } from '../bytes/limits.js';
import { headOf } from '../bytes/source.js';
import { isFastText } from '../formats/lines.js';
import { refuseUnread } from '../formats/unread.js';
import { CLASS_NAMES, nameKey, SPLIT_NAME } from '../tables/column-names.js';
import type { OpenFile, OpenRequest, Table } from '../tables/table.js';
import { isRasa } from '../tools/rasa.js';
import { isPart } from '../tools/spark.js';
import { agreedTable, isDoccano } from './annotators.js';
import { columnTable, lineCount, readColumnFiles, roleByName } from './column-files.js';
import { documentTable } from './documents.js';
import { type FileSelection, guessPattern, isTableFile, matchFiles } from './file-pattern.js';
import { findSplitFiles, namesParts, type OpenPattern, partsTable } from './parts.js';
import { firstPart, stackedTable } from './stacked.js';

/** By custom, the folder of texts that have no class. */
const UNLABELLED = /^(unsup|unlabell?ed)$/i;
const DATE = /^(19|20)\d\d([-_.]?\d\d){0,2}$/;
const EXTENSION =
  /^(txt|text|ids?|idx|dat|data|names|log|bak|old|orig|tmp|meta|info|xml|html?|ya?ml|ini|cfg|ann|vocab|tok|md5|sha\d*)$/i;
const MAX_PROJECT_FILES = 500;
const MAX_COLUMN_FILES = 6;
const MAX_COLUMN_FILE_BYTES = 200 * MEBIBYTE;

const lastParts = ({ files }: FileSelection): string[] => [...new Set(files.map(({ parts }) => parts.at(-1) ?? ''))];

/** One file for each class holds many texts; many files hold one each. */
const isFilePerClass = (selection: FileSelection): boolean =>
  selection.names.length > 0 && !selection.pattern.includes('*') && lastParts(selection).length <= 200;

function select(name: string, members: readonly Member[], pattern: string): FileSelection {
  const { names, files } = matchFiles(members, pattern);
  if (files.length > 0) return { name, pattern, names, files };
  const paths = members.map(({ path }) => path);
  throw new DataOptionError(
    ['data', 'files'],
    `No file in ${name} matches ${quoted(pattern)}. It holds ${listed(paths, 4)}.`,
  );
}

async function tableOf(
  selection: FileSelection,
  request: OpenRequest,
  open: OpenFile,
  areTables = false,
): Promise<Table> {
  const { name, pattern, files } = selection;
  const { format } = request.options;
  if (format === 'documents') return documentTable(selection, request);
  if (format === 'columns') return columnTable(name, pattern, await readColumnFiles(files, request, open), request);
  if (files.length === 1 && !/[*{]/.test(pattern)) return open(files[0].source, request);
  if (format || areTables || files.every(({ path }) => isTableFile(path)))
    return stackedTable(selection, request, open);
  if (!isFilePerClass(selection)) return documentTable(selection, request);
  return stackedTable(selection, { ...request, options: { header: false, ...request.options, format: 'lines' } }, open);
}

/** Whether the files are tables with a column of classes, or with the column that was asked for as the label. */
async function haveOwnLabels(selection: FileSelection, request: OpenRequest, open: OpenFile): Promise<boolean> {
  if (request.options.format === 'documents') return false;
  try {
    const [{ columns, roles, layout }] = await firstPart(selection, { ...request, messages: new Messages() }, open);
    const isNamed = selection.files.every(({ path }) => isTableFile(path));
    // A line of prose can pass for a label and a text, or for a header.
    const isTable =
      isNamed ||
      layout.format === 'fasttext' ||
      (columns.length > 1 && layout.format !== 'labelFirst' && !columns.some((column) => column.length > 40));
    const wanted = [...CLASS_NAMES, nameKey(request.label ?? 'label')];
    return isTable && (roles !== undefined || columns.some((column) => wanted.includes(nameKey(column))));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The files as columns, if one holds texts and the others their labels or ids. */
async function asColumns(selection: FileSelection, request: OpenRequest, open: OpenFile): Promise<Table | undefined> {
  const { name, pattern, files } = selection;
  const isSmall = files.length <= MAX_COLUMN_FILES && files.every(({ source }) => source.size < MAX_COLUMN_FILE_BYTES);
  if (request.options.format || !isFilePerClass(selection) || !isSmall) return undefined;
  const read = await readColumnFiles(files, { ...request, messages: new Messages() }, open).catch(() => []);
  const hasLabels =
    read.some(({ role }) => role === 'label') && read.filter(({ role }) => role === 'text').length === 1;
  const isNamed = read.some((file) => roleByName(file.name) === 'label');
  if (!hasLabels || !(isNamed || new Set(read.map(lineCount)).size === 1)) return undefined;
  return columnTable(name, pattern.replace('{label}', '*'), read, request);
}

/** The files whose first bytes pass a test. */
async function filesStarting<File extends Member>(
  files: readonly File[],
  test: (start: string) => boolean,
): Promise<File[]> {
  const kept: File[] = [];
  for (const file of files) if (test((await headOf(file.source, 2 ** 14)).toString('latin1'))) kept.push(file);
  return kept;
}

/** Layouts that only the files' contents tell: a Rasa project, whose stories are no examples, and doccano's zip. */
async function toolTable(
  name: string,
  members: readonly Member[],
  request: OpenRequest,
  open: OpenFile,
): Promise<[Table, FileSelection] | undefined> {
  if (members.length < 2 || members.length > MAX_PROJECT_FILES || request.options.format) return undefined;
  const selecting = (files: readonly Member[], pattern: string): FileSelection => ({
    ...{ name, pattern, names: [] },
    files: files.map((file) => ({ ...file, parts: [] })),
  });
  const tables = members.filter(({ path }) => isTableFile(path));
  const written = members.filter(
    ({ path }) => /\.(ya?ml|md)$/.test(path) && !/(^|\/)(tests?|train_test_split)\/|readme/i.test(path),
  );
  const intents = tables.every(({ path }) => path.endsWith('.json')) ? await filesStarting(written, isRasa) : [];
  if (intents.length > 0) {
    const selection = selecting(intents, intents.length > 1 ? `**/*${extname(intents[0].path)}` : intents[0].path);
    return [await stackedTable(selection, request, open), selection];
  }
  if (
    tables.length < members.length ||
    tables.some(({ path }) => path.includes('/') || SPLIT_NAME.test(path) || isPart(path))
  )
    return undefined;
  const starts = await filesStarting(tables, (start) => /^[[{\s]*("?id"?[,:]|\]?$)/.test(start));
  if (starts.length < tables.length) return undefined;
  const selection = selecting(tables, '*');
  const stacked = await stackedTable(selection, { ...request, messages: new Messages() }, open);
  return isDoccano(stacked) ? [await agreedTable(stacked, request), selection] : undefined;
}

async function guessTable(
  name: string,
  members: readonly Member[],
  request: OpenRequest,
  open: OpenFile,
): Promise<[Table, FileSelection]> {
  let selection = select(name, members, guessPattern(name, members));
  const { pattern, names, files } = selection;
  if (!pattern.includes('{label}') || pattern.includes('={label}'))
    return [await tableOf(selection, request, open), selection];

  for (const { source } of files.filter(({ path }) => isFilePerClass(selection) || path.endsWith('mbox')))
    if (!request.options.format) refuseUnread(source.name, await headOf(source, 512));
  // Beside a file that labels its own lines, the others are its ids or its notes.
  const marked = isFilePerClass(selection)
    ? await filesStarting(files, (start) => isFastText(start.split('\n').slice(0, 100).filter(Boolean)))
    : [];
  if (marked.length === 1 && !request.options.format) {
    selection = select(name, members, marked[0].path);
    return [await tableOf(selection, request, open), selection];
  }
  const hasOwnLabels = await haveOwnLabels(selection, request, open);
  const areDatedTables =
    lastParts(selection).every((part) => DATE.test(part)) && files.every(({ path }) => isTableFile(path));
  if (hasOwnLabels || areDatedTables) {
    selection = select(name, members, pattern.replace('{label}', pattern.includes('{label}/') ? '{folder}' : '{file}'));
    return [await tableOf(selection, request, open, true), selection];
  }
  const columns = await asColumns(selection, request, open);
  if (columns) return [columns, { ...selection, pattern: columns.layout.files ?? pattern }];

  const odd = lastParts(selection).filter(
    (part) => ['label', 'id'].includes(roleByName(part) ?? '') && part.length > 2,
  );
  if (odd.length > 0) {
    throw new DataOptionError(
      ['data', 'files'],
      `In ${name}, ${listed(odd)} seems to hold labels or ids, and not to be a class. Put the texts and their labels in ` +
        `one table; or, if it is a class, set data.files to ${quoted(pattern)}.`,
    );
  }
  const extensions = pattern.endsWith('.{label}') ? lastParts(selection).filter((part) => EXTENSION.test(part)) : [];
  if (extensions.length > 0) {
    throw new DataOptionError(
      ['data', 'files'],
      `In ${name}, ${listed(extensions)} is a file's extension, and not a class. Name the file that holds the data; ` +
        `or, if it is a class, set data.files to ${quoted(pattern)}.`,
    );
  }
  const labelled = files.filter(({ parts }) => !UNLABELLED.test(parts[names.length - 1]));
  if (labelled.length > 0) selection = { ...selection, files: labelled };
  return [await tableOf(selection, request, open), selection];
}

export async function openFolder(
  name: string,
  members: readonly Member[],
  request: OpenRequest,
  open: OpenFile,
): Promise<Table> {
  // By code unit, so that the order of rows is the same on every machine.
  const sorted = members.toSorted((one, other) => (one.path < other.path ? -1 : 1));
  const { options, messages } = request;
  if (members.some(({ path }) => path.includes('_delta_log/'))) {
    messages.warn(
      `${name} is a Delta table, whose files may still hold deleted rows. Write it as plain Parquet to be sure.`,
    );
  }
  const openPattern: OpenPattern = (files, asked) =>
    namesParts(files) ? partsTable(name, files, asked, openPattern) : tableOf(select(name, sorted, files), asked, open);
  if (options.files !== undefined) return openPattern(options.files, request);
  const [table, { pattern, files }] =
    (await toolTable(name, sorted, request, open)) ?? (await guessTable(name, sorted, request, open));
  const splitFiles = request.otherParts && (await findSplitFiles(pattern, table.layout, sorted, request, openPattern));
  if (splitFiles?.files && request.otherParts === 'read') {
    messages.note(`Read the parts that have labels, as "${splitFiles.files}". To change that, set data.files.`);
    return {
      ...(await openPattern(splitFiles.files, { ...request, options: { ...splitFiles, ...options } })),
      splitFiles,
    };
  }
  if (members.length > 1) {
    const kept = new Set(files.map(({ path }) => path));
    const others = sorted.map(({ path }) => path).filter((path) => !kept.has(path));
    const how = table.layout.format === 'columns' ? ', a column in each' : '';
    const left = others.length > 0 ? `, and left out ${listed(others, 2)}` : '';
    messages.note(
      `Read ${counted(files.length, 'file')} as "${pattern}"${how}${left}. To change that, set data.files.`,
    );
  }
  return splitFiles ? { ...table, splitFiles } : table;
}
