// Tells a file's format, by its contents before its name, and opens it as a table.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { DataOptionError } from '../../data/errors.js';
import { InputError, messageOf } from '../../support/errors.js';
import { listed, quoted } from '../../support/wording.js';
import { isClutter, isTar, isZip, listFolder, listTar, listZip, type Member } from './bytes/archive.js';
import {
  type ByteSource,
  decompressed,
  fileSource,
  headOf,
  memorySource,
  startsWith,
  unreadable,
} from './bytes/source.js';
import { openCsv } from './csv/csv.js';
import { type DialectGuess, guessDialect } from './csv/csv-dialect.js';
import { openFolder } from './folders/folder.js';
import { isArff, openArff } from './formats/arff.js';
import { isFastText, isLabelFirst, openLines } from './formats/lines.js';
import { refuseUnread } from './formats/unread.js';
import { jsonFormat, openJson } from './json/json.js';
import { isColumnName } from './tables/column-names.js';
import { gridTable } from './tables/grid.js';
import { NoRows, type OpenRequest, type Table } from './tables/table.js';
import { firstLines, openTextFile, type TextFile } from './tables/text-file.js';
import { isSpacedTable } from './tools/r.js';
import { isRasa, rasaRows } from './tools/rasa.js';

const MAX_WRAPPINGS = 4;

function hasExtension(name: string, extensions: string): boolean {
  return new RegExp(`\\.(${extensions})(\\.(gz|bz2))?$`, 'i').test(name);
}

/** Whether a file's lines are rows of cells, and not just sentences that happen to hold commas. */
function isDelimited(file: TextFile, guess: DialectGuess, lines: string[], expected: readonly string[]): boolean {
  const isNamedTable = hasExtension(file.name, 'csv|tsv|tab');
  const isQuoted = lines.some((line) => line.startsWith('"'));
  if (guess.width === 1) return isNamedTable || (isQuoted && isColumnName(lines[0].replaceAll('"', ''), expected));
  if (guess.isNamed) return true;
  if (isColumnName(lines[0], expected) && guess.isProse) return false;
  if (isNamedTable) return guess.regularity > (guess.isProse ? 0.8 : 0.3);
  return guess.regularity > 0.7 && (!guess.isProse || (guess.regularity > 0.95 && lines.length >= 10));
}

async function openRasa(file: TextFile, request: OpenRequest): Promise<Table> {
  let source = '';
  for await (const chunk of file.chunks(request.messages)) source += chunk.toString();
  let rows: string[][];
  try {
    rows = await rasaRows(source);
  } catch (error) {
    throw new InputError(`${file.name} is not valid YAML: ${messageOf(error).split('\n')[0]}`);
  }
  const options = { header: true, headerRows: 1, skipLines: 0 };
  return gridTable(file.name, { format: 'rasa', encoding: file.encoding }, [['text', 'intent'], ...rows], {
    ...request,
    options,
  });
}

async function openText(source: ByteSource, request: OpenRequest): Promise<Table> {
  const { options, expected } = request;
  const { format, skipLines = 0 } = options;
  const file = await openTextFile(source, request);
  if (format === 'fasttext' || format === 'labelFirst' || format === 'lines') return openLines(file, format, request);
  const lines = firstLines(file, skipLines, 100);
  if (lines.length === 0) throw new NoRows(`${file.name} has no rows${skipLines ? ' below data.skipLines' : ''}.`);
  if (format === 'arff' || (!format && isArff(lines))) return openArff(file, request);
  if (
    format === 'rasa' ||
    (!format && isRasa(file.head.toString('latin1', 0, 2 ** 14)) && hasExtension(file.name, 'ya?ml|md'))
  )
    return openRasa(file, request);
  if (format === 'json' || format === 'jsonl') return openJson(file, format, request);
  const declared = /^"?sep=(.)"?[,;\t]*\r*\n/i.exec(file.head.toString('latin1', 0, 100))?.[1];
  const delimiter =
    options.delimiter?.replace(/^(tab|\\t)$/, '\t') ??
    (format === 'tsv' ? '\t' : (declared ?? (isSpacedTable(lines[0]) ? ' ' : undefined)));
  const isTold = format !== undefined || delimiter !== undefined || options.quote !== undefined;
  if (!isTold) {
    const json = jsonFormat(file, skipLines, hasExtension(file.name, 'jsonl?|ndjson'));
    if (json) return openJson(file, json, request);
    if (isFastText(lines)) return openLines(file, 'fasttext', request);
  }
  const skipped = Math.max(skipLines, declared ? 1 : 0);
  const guess = guessDialect(file, delimiter, skipped, request);
  if (!isTold && guess.isProse && isLabelFirst(lines)) return openLines(file, 'labelFirst', request);
  if (isTold || isDelimited(file, guess, lines, expected)) return openCsv(file, guess.dialect, skipped, request);
  return openLines(file, isLabelFirst(lines) ? 'labelFirst' : 'lines', request);
}

/** `inner` is a path within the archive, or ''. */
function openArchive(name: string, all: Member[], inner: string, request: OpenRequest, depth: number): Promise<Table> {
  const open = (source: ByteSource, asked: OpenRequest): Promise<Table> => openSource(source, '', asked, depth + 1);
  const wanted = all
    .filter(({ path }) => !isClutter(path))
    .map((member) => ({ ...member, path: member.path.replace(/^\/+/, '') }));
  const members = wanted.filter(({ isLink }) => !isLink);
  const links = wanted.flatMap(({ path, isLink }) => (isLink && path.startsWith(inner) ? path : []));
  if (links.length > 0) {
    request.messages.warn(
      `Left out the symbolic links in ${name}: ${listed(links, 3)}. To follow them, unpack it first.`,
    );
  }
  if (inner === '') return openFolder(name, members, request, open);
  const sameName = members.filter(({ path }) => path.endsWith(`/${inner}`));
  const file = members.find(({ path }) => path === inner) ?? (sameName.length === 1 ? sameName[0] : undefined);
  if (file) return open(file.source, request);
  const below = members.filter(({ path }) => path.startsWith(`${inner}/`));
  if (below.length === 0) {
    const paths = members.map(({ path }) => path);
    throw new DataOptionError(['data', 'path'], `${name} does not hold ${quoted(inner)}. It holds ${listed(paths)}.`);
  }
  const rebased = below.map((member) => ({ ...member, path: member.path.slice(inner.length + 1) }));
  return openFolder(`${name}/${inner}`, rebased, request, open);
}

async function openSource(packed: ByteSource, inner: string, request: OpenRequest, depth: number): Promise<Table> {
  const { name } = packed;
  if (depth > MAX_WRAPPINGS) throw new InputError(`${name} is packed inside too many archives. Unpack it first.`);
  const source = await decompressed(packed);
  if (source !== packed) return openSource(source, inner, request, depth + 1);
  const head = await headOf(source, 512);
  if (isZip(head)) {
    const members = await listZip(source);
    const has = (part: string): boolean => members.some(({ path }) => path === part);
    if (has('xl/workbook.xml')) return (await import('./formats/workbook.js')).openWorkbook(source, members, request);
    if (has('[Content_Types].xml') || has('META-INF/manifest.xml')) {
      throw new InputError(`${name} is an office document of a kind that cannot be read. Save it as xlsx or CSV.`);
    }
    return openArchive(name, members, inner, request, depth);
  }
  if (isTar(head)) return openArchive(name, await listTar(source), inner, request, depth);
  if (inner !== '') throw new DataOptionError(['data', 'path'], `${name} is not a folder or an archive.`);
  if (startsWith(head, 'PAR1\x15') || request.options.format === 'parquet') {
    return (await import('./formats/parquet.js')).openParquet(source);
  }
  const { format } = request.options;
  // An Arrow stream opens with a mark that no text has.
  if (startsWith(head, 'ARROW1\0') || startsWith(head, '\xff\xff\xff\xff') || format === 'arrow') {
    return (await import('./formats/arrow.js')).openArrow(source);
  }
  if (!format) refuseUnread(name, head);
  if (format === 'xlsx' || format === 'documents' || format === 'columns') {
    throw new DataOptionError(['data', 'format'], `${name} is not a ${format === 'xlsx' ? 'workbook' : 'folder'}.`);
  }
  return openText(source, request);
}

/** The part of a path that is on disk: all of it, or an archive that the rest lies in. */
export function onDisk(path: string): string | undefined {
  let outer = path;
  while (!existsSync(outer) && dirname(outer) !== outer) outer = dirname(outer);
  return existsSync(outer) && (outer === path || statSync(outer).isFile()) ? outer : undefined;
}

export const openBytes = (name: string, bytes: Buffer, request: OpenRequest): Promise<Table> =>
  openSource(memorySource(name, bytes), '', request, 0);

export async function openTable(path: string, request: OpenRequest): Promise<Table> {
  const outer = onDisk(path);
  if (outer === undefined) throw new InputError(`There is no file or folder ${path}.`);
  try {
    const status = statSync(outer);
    if (status.isDirectory()) return await openArchive(path, listFolder(path), '', request, 0);
    // A pipe can be read only once, and guessing reads the start twice.
    const source = status.isFile() ? fileSource(outer) : memorySource(outer, readFileSync(outer));
    return await openSource(source, relative(outer, path).split(sep).join('/'), request, 0);
  } catch (error) {
    throw Object.hasOwn(Object(error), 'syscall') ? unreadable(path, error) : error;
  }
}
