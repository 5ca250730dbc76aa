import readWorkbook from 'read-excel-file/node';
import { DataOptionError } from '../../data/errors.js';
import { InputError, messageOf } from '../../support/errors.js';
import { listed, mebibytes, quoted } from '../../support/wording.js';
import type { Member } from './archive.js';
import { nameKey } from './column-names.js';
import { gridTable } from './grid.js';
import { MAX_WHOLE_BYTES } from './limits.js';
import { type ByteSource, wholeOf } from './source.js';
import type { OpenRequest, Table } from './table.js';
import { cellText } from './values.js';

const ADVICE = 'Save the sheet as CSV.';

/** A workbook is a zip archive, whose `parts` tell its size unpacked. */
export async function openWorkbook(source: ByteSource, parts: readonly Member[], request: OpenRequest): Promise<Table> {
  const { name } = source;
  if (parts.reduce((size, part) => size + part.source.size, 0) > MAX_WHOLE_BYTES) {
    throw new InputError(`${name} unpacks to over ${mebibytes(MAX_WHOLE_BYTES)}, the limit. ${ADVICE}`);
  }
  const bytes = await wholeOf(source, MAX_WHOLE_BYTES, ADVICE);
  // Long whole numbers, which are ids, stay as they were written.
  const parseNumber = (text: string): number | string => (/^\d{16,}$/.test(text) ? text : Number(text));
  const sheets = await readWorkbook(bytes, { trim: false, parseNumber }).catch((error: unknown) => {
    throw new InputError(`Cannot read the workbook ${name}: ${messageOf(error)}. ${ADVICE}`);
  });
  const wanted = request.options.sheet;
  const names = sheets.map(({ sheet }) => sheet);
  const chosen =
    wanted === undefined
      ? sheets.toSorted((one, other) => other.data.length - one.data.length)[0]
      : (sheets.find(({ sheet }) => typeof wanted === 'string' && nameKey(sheet) === nameKey(wanted)) ??
        sheets[Number(wanted) - 1]);
  if (!chosen) {
    throw new DataOptionError(
      ['data', 'sheet'],
      `${name} has no sheet ${quoted(wanted ?? 1)}. It has ${listed(names)}.`,
    );
  }
  if (wanted === undefined && sheets.filter(({ data }) => data.length > 0).length > 1) {
    request.messages.warn(
      `${name} has the sheets ${listed(names)}. Read ${quoted(chosen.sheet)}, the longest; for another, set data.sheet.`,
    );
  }
  const grid = chosen.data.map((row) => row.map(cellText));
  return gridTable(name, { format: 'xlsx', encoding: 'utf-8', sheet: chosen.sheet }, grid, request);
}
