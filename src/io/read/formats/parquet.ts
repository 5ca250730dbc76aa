import type { AsyncBuffer, FileMetaData, SchemaTree } from 'hyparquet';
import { InputError, messageOf } from '../../../support/errors.js';
import { MAX_WHOLE_BYTES, PREVIEW_ROWS } from '../bytes/limits.js';
import { type ByteSource, readRange, wholeOf } from '../bytes/source.js';
import { distinctNames } from '../tables/column-names.js';
import { cellsFromTexts, NoRows, type Table } from '../tables/table.js';
import { cellText, fieldPaths, valueAt } from '../tables/values.js';
import type { JsonRecord } from '../tools/adapter.js';
import { classNamesIn, UNLABELLED } from '../tools/hugging-face.js';

/** A row with more values than this in one column holds a vector, and one with more bytes that are no text, a file. */
const MAX_VALUES = 32;
const MAX_BINARY_BYTES = 8192;

async function randomAccess(source: ByteSource): Promise<AsyncBuffer> {
  const { path, size } = source;
  if (!path) return new Uint8Array(await wholeOf(source, MAX_WHOLE_BYTES, 'Unpack it first.')).buffer;
  return { byteLength: size, slice: (start, end = size) => readRange(path, start, end - start).buffer as ArrayBuffer };
}

function needsCodecs(metadata: FileMetaData): boolean {
  const codecs = metadata.row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec));
  return codecs.some((codec) => codec !== 'SNAPPY' && codec !== 'UNCOMPRESSED');
}

/** Going by the metadata alone. */
function isCostly(column: SchemaTree, metadata: FileMetaData): boolean {
  const { row_groups: groups, num_rows: rows } = metadata;
  if (column.children.length > 0) return column.children.some((child) => isCostly(child, metadata));
  const chunks = groups.flatMap(({ columns }) =>
    columns.flatMap(({ meta_data: own }) => (own?.path_in_schema.join('\0') === column.path.join('\0') ? own : [])),
  );
  const perRow = (key: 'num_values' | 'total_uncompressed_size'): number =>
    chunks.reduce((sum, chunk) => sum + Number(chunk[key]), 0) / Number(rows);
  const isText = column.element.converted_type !== undefined || column.element.logical_type !== undefined;
  return perRow('num_values') > MAX_VALUES || (!isText && perRow('total_uncompressed_size') > MAX_BINARY_BYTES);
}

/** The paths to a column's values, with a list or a map as one value. */
function schemaPaths({ element, children, path }: SchemaTree): string[][] {
  const isStruct = children.length > 0 && !element.converted_type && !element.logical_type;
  return isStruct ? children.flatMap(schemaPaths) : [path];
}

export async function openParquet(source: ByteSource): Promise<Table> {
  const { name } = source;
  const refuse = (error: unknown): never => {
    throw new InputError(`Cannot read the Parquet file ${name}: ${messageOf(error)}.`);
  };
  const { parquetMetadataAsync, parquetReadObjects, parquetSchema } = await import('hyparquet');
  const file = await randomAccess(source);
  const metadata = await parquetMetadataAsync(file).catch(refuse);
  const compressors = needsCodecs(metadata) ? (await import('hyparquet-compressors')).compressors : undefined;
  if (Number(metadata.num_rows) === 0) throw new NoRows(`${name} has no rows.`);
  const read = (rowStart: number, rowEnd: number, columns: string[]): Promise<JsonRecord[]> =>
    parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd, columns });

  // Column by column, so that one which is not wanted can neither fail the file nor fill the memory.
  const previewRows = Math.min(PREVIEW_ROWS, Number(metadata.num_rows));
  const fields: { path: string[]; first: JsonRecord[] | undefined }[] = [];
  for (const column of parquetSchema(metadata).children) {
    const first = isCostly(column, metadata)
      ? undefined
      : await read(0, previewRows, column.path).catch(() => undefined);
    for (const path of first ? fieldPaths(name, first) : schemaPaths(column)) fields.push({ path, first });
  }
  const paths = fields.map(({ path }) => path);
  const columns = distinctNames(paths.map((path) => path.join('.')));
  // If nothing could be decoded, the reason is worth knowing.
  if (!fields.some(({ first }) => first)) await read(0, 1, paths[0]?.slice(0, 1)).catch(refuse);
  const classNames = classNamesIn(metadata.key_value_metadata);
  const cellIn = (record: JsonRecord | undefined, column: number): string => {
    const text = cellText(valueAt(record, paths[column]));
    return text === UNLABELLED && classNames.has(columns[column]) ? '' : text;
  };
  return {
    name,
    size: metadata.row_groups
      .flatMap((group) => group.columns.flatMap(({ meta_data: own }) => own ?? []))
      .filter((chunk) => fields.some(({ path, first }) => first && path[0] === chunk.path_in_schema[0]))
      .reduce((size, chunk) => size + Number(chunk.total_uncompressed_size), 0),
    layout: { format: 'parquet', encoding: 'utf-8' },
    columns,
    classNames,
    opaque: new Set(columns.filter((_, column) => !fields[column].first)),
    preview: Array.from({ length: previewRows }, (_, row) =>
      fields.map(({ first }, column) => cellIn(first?.[row], column)),
    ),
    async *batches(wanted) {
      const topNames = [...new Set(wanted.map((column) => paths[column][0]))];
      let next = 0;
      for (const group of metadata.row_groups) {
        const start = next;
        next += Number(group.num_rows);
        const records = next > start ? await read(start, next, topNames).catch(refuse) : [];
        yield {
          rows: records.length,
          columns: wanted.map((column) => cellsFromTexts(records.map((record) => cellIn(record, column)))),
          place: (row) => `${name}, row ${start + row + 1}`,
        };
      }
    },
  };
}
