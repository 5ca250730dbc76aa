// Many files as one table. The named parts of their paths become columns.

import { DataOptionError } from '../../data/errors.js';
import { InputError } from '../../support/errors.js';
import { counted, listed, quoted } from '../../support/wording.js';
import type { Member } from './archive.js';
import { distinctNames, nameKey } from './column-names.js';
import { iconv, markedEncoding, namedEncoding, UTF8, Utf8Repairer } from './encoding.js';
import { guessPattern, type MatchedFile, matchFiles, TABLE_FILE } from './file-pattern.js';
import { MAX_ROW_BYTES, MEBIBYTE } from './limits.js';
import { type ByteSource, startsWith, unreadable, wholeOf } from './source.js';
import { type Batch, type Cells, cellsOf, constantCells, type OpenRequest, type Table } from './table.js';
import { tooLong } from './text-file.js';

type OpenFile = (source: ByteSource, request: OpenRequest) => Promise<Table>;

interface FileSelection {
  readonly name: string;
  readonly pattern: string;
  readonly names: readonly string[];
  readonly files: readonly MatchedFile[];
}

const PREVIEW_FILES = 40;
/** By custom, the folder of texts that have no class. */
const UNLABELLED = /^(unsup|unlabell?ed)$/i;

function readDocument(source: ByteSource): Buffer | Promise<Buffer> {
  let bytes: Buffer | undefined;
  try {
    bytes = source.readSync?.();
  } catch (error) {
    throw unreadable(source.name, error);
  }
  if (bytes && bytes.length > MAX_ROW_BYTES) throw tooLong(source.name);
  return bytes ?? wholeOf(source, MAX_ROW_BYTES, 'That is too long for one text.');
}

function joinedCells(values: readonly Buffer[]): Cells {
  let size = 0;
  const starts = values.map(({ length }) => {
    size += length;
    return size - length;
  });
  return { bytes: Buffer.concat(values), starts, ends: [...starts.slice(1), size] };
}

async function documentTable({ name, pattern, names, files }: FileSelection, { options }: OpenRequest): Promise<Table> {
  const named = options.encoding === undefined ? undefined : namedEncoding(options.encoding);
  const decode = (bytes: Buffer, place: string, repairer: Utf8Repairer): Buffer => {
    const encoding = markedEncoding(bytes) ?? named ?? UTF8;
    if (encoding !== UTF8) return Buffer.from(iconv().decode(bytes, encoding));
    const text = startsWith(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes;
    return repairer.accepts(text) ? text : repairer.repair(text, place);
  };
  const preview: string[][] = [];
  const step = Math.ceil(files.length / PREVIEW_FILES);
  for (const { path, parts, source } of files.filter((_, index) => index % step === 0)) {
    preview.push([decode(await readDocument(source), source.name, new Utf8Repairer(false)).toString(), path, ...parts]);
  }
  return {
    name,
    size: (preview.reduce((size, [text]) => size + text.length, 0) / preview.length) * files.length * 2,
    columns: distinctNames(['text', 'file', ...names]),
    layout: { format: 'documents', encoding: named ?? UTF8, files: pattern },
    preview,
    async *batches(wanted, messages) {
      const repairer = new Utf8Repairer(named === UTF8);
      for (let next = 0; next < files.length; ) {
        const first = next;
        const texts: Buffer[] = [];
        for (let size = 0; next < files.length && size < MEBIBYTE; next++) {
          const { source } = files[next];
          if (wanted.includes(0)) texts.push(decode(await readDocument(source), source.name, repairer));
          size += texts.at(-1)?.length ?? 0;
        }
        const taken = files.slice(first, next);
        const cells = (column: number): Cells =>
          column === 0 ? joinedCells(texts) : cellsOf(taken.map(({ path, parts }) => [path, ...parts][column - 1]));
        yield { rows: taken.length, columns: wanted.map(cells), place: (row) => taken[row].source.name };
        await new Promise(setImmediate); // the reads block, and an interrupt must get through
      }
      repairer.report(name, 'file', false, messages);
    },
  };
}

/** Files that are tables with the same columns, one after another. */
async function stackedTable(
  { name, pattern, names, files }: FileSelection,
  request: OpenRequest,
  open: OpenFile,
): Promise<Table> {
  const first = await open(files[0].source, request);
  const width = first.columns.length;
  return {
    name,
    size: first.size * files.length,
    columns: distinctNames([...names, ...first.columns]),
    layout: { ...first.layout, files: pattern },
    preview: first.preview.map((row) => [...files[0].parts, ...row]),
    async *batches(wanted, messages): AsyncGenerator<Batch> {
      const own = wanted.filter((column) => column >= names.length);
      for (const [index, { source, parts }] of files.entries()) {
        const table = index === 0 ? first : await open(source, { ...request, messages });
        const places = own.map((column) => {
          const wantedName = first.columns[column - names.length];
          const place = table.columns.findIndex((other) => nameKey(other) === nameKey(wantedName));
          if (place >= 0 || (width === 1 && table.columns.length === 1)) return Math.max(place, 0);
          throw new InputError(`${source.name} has no column ${quoted(wantedName)}, as ${first.name} has.`);
        });
        for await (const batch of table.batches(places.length > 0 ? places : [0], messages)) {
          const cells = (column: number): Cells =>
            column < names.length ? constantCells(parts[column], batch.rows) : batch.columns[own.indexOf(column)];
          yield { ...batch, columns: wanted.map(cells) };
        }
      }
    },
  };
}

function selectFiles(name: string, members: readonly Member[], { options, messages }: OpenRequest): FileSelection {
  const pattern = options.files ?? guessPattern(name, members);
  let { names, files } = matchFiles(members, pattern);
  if (files.length === 0) {
    const paths = members.map(({ path }) => path);
    throw new DataOptionError(
      ['data', 'files'],
      `No file in ${name} matches ${quoted(pattern)}. It holds ${listed(paths, 4)}.`,
    );
  }
  if (options.files === undefined && members.length > 1) {
    const labelled = files.filter(({ parts }) => !UNLABELLED.test(parts.at(-1) ?? ''));
    if (labelled.length > 0) files = labelled;
    const kept = new Set(files.map(({ path }) => path));
    const others = members.map(({ path }) => path).filter((path) => !kept.has(path));
    const left = others.length > 0 ? `, and left out ${listed(others, 2)}` : '';
    messages.note(`Read ${counted(files.length, 'file')} as "${pattern}"${left}. To change that, set data.files.`);
  }
  return { name, pattern, names, files };
}

export async function openFolder(
  name: string,
  members: readonly Member[],
  request: OpenRequest,
  open: OpenFile,
): Promise<Table> {
  // By code unit, so that the order of rows is the same on every machine.
  const sorted = members.toSorted((one, other) => (one.path < other.path ? -1 : 1));
  const selection = selectFiles(name, sorted, request);
  const { pattern, names, files } = selection;
  const { format } = request.options;
  if (format === 'documents') return documentTable(selection, request);
  if (files.length === 1 && !/[*{]/.test(pattern)) return open(files[0].source, request);
  if (format || files.every(({ path }) => TABLE_FILE.test(path))) return stackedTable(selection, request, open);
  // One file for each class holds many texts; many files hold one each.
  const isFilePerClass =
    names.length > 0 && !pattern.includes('*') && new Set(files.map(({ parts }) => parts.at(-1))).size <= 200;
  if (!isFilePerClass) return documentTable(selection, request);
  return stackedTable(selection, { ...request, options: { header: false, ...request.options, format: 'lines' } }, open);
}
