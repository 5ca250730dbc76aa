// A text in each file.

import { iconv, markedEncoding, namedEncoding, UTF8, Utf8Repairer } from '../bytes/encoding.js';
import { MAX_ROW_BYTES, MEBIBYTE } from '../bytes/limits.js';
import { type ByteSource, startsWith, unreadable, wholeOf } from '../bytes/source.js';
import { distinctNames } from '../tables/column-names.js';
import { type Cells, cellsFromTexts, type OpenRequest, type Table } from '../tables/table.js';
import { tooLong } from '../tables/text-file.js';
import type { FileSelection } from './file-pattern.js';

const PREVIEW_FILES = 40;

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

export async function documentTable(
  { name, pattern, names, files }: FileSelection,
  { options }: OpenRequest,
): Promise<Table> {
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
          column === 0
            ? joinedCells(texts)
            : cellsFromTexts(taken.map(({ path, parts }) => [path, ...parts][column - 1]));
        yield { rows: taken.length, columns: wanted.map(cells), place: (row) => taken[row].source.name };
        await new Promise(setImmediate); // the reads block, and an interrupt must get through
      }
      repairer.report(name, 'file', false, messages);
    },
  };
}
