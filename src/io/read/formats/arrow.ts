// Arrow's streams, as Hugging Face's save_to_disk writes them, and its files, which pandas calls Feather.

import { CompressionType, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { decompressZstd } from 'hyparquet-compressors';
import { InputError, messageOf } from '../../../support/errors.js';
import { MAX_WHOLE_BYTES, PREVIEW_ROWS } from '../bytes/limits.js';
import { unpackLz4 } from '../bytes/lz4.js';
import { type ByteSource, wholeOf } from '../bytes/source.js';
import { distinctNames } from '../tables/column-names.js';
import { cellsFromTexts, NoRows, type Table } from '../tables/table.js';
import { cellText, fieldPaths, valueAt } from '../tables/values.js';
import { classNamesIn, UNLABELLED } from '../tools/hugging-face.js';

const BATCH_ROWS = 4096;

/** Arrow's lists of numbers are typed arrays, which JSON would write as objects. Bytes stay bytes. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  return ArrayBuffer.isView(value) && !(value instanceof Uint8Array) ? Array.from(value as Int32Array) : value;
}

export async function openArrow(source: ByteSource): Promise<Table> {
  const { name } = source;
  const guarded = <T>(read: () => T): T => {
    try {
      return read();
    } catch (error) {
      throw new InputError(`Cannot read the Arrow file ${name}: ${messageOf(error)}. Save it again, or as Parquet.`);
    }
  };
  const encode = (bytes: Uint8Array): Uint8Array => bytes;
  setCompressionCodec(CompressionType.LZ4_FRAME, { encode, decode: unpackLz4 });
  setCompressionCodec(CompressionType.ZSTD, { encode, decode: (bytes) => decompressZstd(bytes).slice() });
  // Copies, here and above, since typed arrays need their bytes aligned.
  const bytes = new Uint8Array(await wholeOf(source, MAX_WHOLE_BYTES, 'Save it as Parquet, or in shards.'));
  const { numRows, names, children, schema } = guarded(() => tableFromIPC(bytes, { useBigInt: true, useDate: true }));
  if (numRows === 0) throw new NoRows(`${name} has no rows.`);
  const previewRows = Array.from({ length: Math.min(PREVIEW_ROWS, numRows) }, (_, row) => row);
  const fields = children.flatMap((values, index) => {
    const first = guarded(() => previewRows.map((row) => ({ [names[index]]: values.at(row) })));
    return fieldPaths(name, first).map((path) => ({ values, path, inner: path.slice(1) }));
  });
  const columns = distinctNames(fields.map(({ path }) => path.join('.')));
  const classNames = classNamesIn(Array.from(schema.metadata ?? [], ([key, value]) => ({ key, value })));
  const cellIn = (row: number, column: number): string => {
    const text = cellText(plain(valueAt(fields[column].values.at(row), fields[column].inner)));
    return text === UNLABELLED && classNames.has(columns[column]) ? '' : text;
  };
  return {
    name,
    size: bytes.length,
    layout: { format: 'arrow', encoding: 'utf-8' },
    columns,
    classNames,
    preview: previewRows.map((row) => columns.map((_, column) => cellIn(row, column))),
    async *batches(wanted) {
      for (let start = 0; start < numRows; start += BATCH_ROWS) {
        const rows = Math.min(BATCH_ROWS, numRows - start);
        const cellsIn = (column: number): string[] =>
          Array.from({ length: rows }, (_, row) => cellIn(start + row, column));
        yield {
          rows,
          columns: guarded(() => wanted.map(cellsIn)).map(cellsFromTexts),
          place: (row) => `${name}, row ${start + row + 1}`,
        };
      }
    },
  };
}
