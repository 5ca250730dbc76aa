import type { AsyncBuffer, FileMetaData } from 'hyparquet';
import { InputError, messageOf } from '../../support/errors.js';
import { distinctNames } from './column-names.js';
import { MAX_WHOLE_BYTES, PREVIEW_ROWS } from './limits.js';
import { type ByteSource, readRange, wholeOf } from './source.js';
import { cellsOf, type Table } from './table.js';
import { cellText, type Fields, fieldPaths, valueAt } from './values.js';

async function randomAccess(source: ByteSource): Promise<AsyncBuffer> {
  const { path, size } = source;
  if (!path) return new Uint8Array(await wholeOf(source, MAX_WHOLE_BYTES, 'Unpack it first.')).buffer;
  return { byteLength: size, slice: (start, end = size) => readRange(path, start, end - start).buffer as ArrayBuffer };
}

function needsCodecs(metadata: FileMetaData): boolean {
  const codecs = metadata.row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec));
  return codecs.some((codec) => codec !== 'SNAPPY' && codec !== 'UNCOMPRESSED');
}

export async function openParquet(source: ByteSource): Promise<Table> {
  const { name } = source;
  const refuse = (error: unknown): never => {
    throw new InputError(`Cannot read the Parquet file ${name}: ${messageOf(error)}.`);
  };
  const { parquetMetadataAsync, parquetReadObjects } = await import('hyparquet');
  const file = await randomAccess(source);
  const metadata = await parquetMetadataAsync(file).catch(refuse);
  const compressors = needsCodecs(metadata) ? (await import('hyparquet-compressors')).compressors : undefined;
  const read = (rowStart: number, rowEnd: number, columns?: string[]): Promise<Fields[]> =>
    parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd, columns }).catch(refuse);
  const first = await read(0, Math.min(PREVIEW_ROWS, Number(metadata.num_rows)));
  if (first.length === 0) throw new InputError(`${name} has no rows.`);
  const paths = fieldPaths(name, first);
  return {
    name,
    size: metadata.row_groups.reduce((size, group) => size + Number(group.total_byte_size), 0),
    layout: { format: 'parquet', encoding: 'utf-8' },
    columns: distinctNames(paths.map((path) => path.join('.'))),
    preview: first.map((record) => paths.map((path) => cellText(valueAt(record, path)))),
    async *batches(wanted) {
      const topNames = [...new Set(wanted.map((column) => paths[column][0]))];
      let next = 0;
      for (const group of metadata.row_groups) {
        const start = next;
        next += Number(group.num_rows);
        const records = await read(start, next, topNames);
        yield {
          rows: records.length,
          columns: wanted.map((column) => cellsOf(records.map((record) => cellText(valueAt(record, paths[column]))))),
          place: (row) => `${name}, row ${start + row + 1}`,
        };
      }
    },
  };
}
