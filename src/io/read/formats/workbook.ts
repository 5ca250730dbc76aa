import { readSheet } from 'read-excel-file/node';
import { DataOptionError } from '../../../data/errors.js';
import { largestBy } from '../../../support/arrays.js';
import { InputError, messageOf } from '../../../support/errors.js';
import { listed, mebibytes, quoted } from '../../../support/wording.js';
import type { Member } from '../bytes/archive.js';
import { MAX_WHOLE_BYTES } from '../bytes/limits.js';
import { type ByteSource, wholeOf } from '../bytes/source.js';
import { nameKey } from '../tables/column-names.js';
import { gridTable } from '../tables/grid.js';
import type { OpenRequest, Table } from '../tables/table.js';
import { cellText } from '../tables/values.js';
import { fillMergedRows, type Sheet, worksheetsOf } from './workbook-parts.js';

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
  const read = async (sheet: Sheet): Promise<{ sheet: Sheet; grid: string[][] }> => {
    const data = await readSheet(bytes, sheet.name, { trim: false, parseNumber }).catch((error: unknown) => {
      throw new InputError(`Cannot read the workbook ${name}: ${messageOf(error)}. ${ADVICE}`);
    });
    return { sheet, grid: data.map((row) => row.map(cellText)) };
  };
  const sheets = await worksheetsOf(parts);
  const wanted = request.options.sheet;
  const named = sheets.find((sheet) => nameKey(sheet.name) === nameKey(String(wanted)));
  const numbered = sheets[Number(wanted) - 1];
  const asked = typeof wanted === 'string' ? (named ?? numbered) : (numbered ?? named);
  const candidates = wanted === undefined ? sheets.filter(({ isHidden }) => !isHidden) : asked ? [asked] : [];
  if (candidates.length === 0) {
    const has = sheets.length > 0 ? `It has ${listed(sheets.map((sheet) => sheet.name))}.` : ADVICE;
    throw new DataOptionError(
      ['data', 'sheet'],
      `${name} has no sheet ${wanted === undefined ? 'to read' : quoted(wanted)}. ${has}`,
    );
  }
  const grids = [];
  for (const sheet of candidates) grids.push(await read(sheet));
  const { sheet, grid } = largestBy(grids, (own) => own.grid.length);
  if (grids.filter((own) => own.grid.length > 0).length > 1) {
    const names = listed(candidates.map((own) => own.name));
    request.messages.warn(
      `${name} has the sheets ${names}. Read ${quoted(sheet.name)}, the longest; for another, set data.sheet.`,
    );
  }
  const hidden = sheets.flatMap((own) => (own.isHidden && wanted === undefined ? own.name : []));
  if (hidden.length > 0)
    request.messages.note(`Passed over what is hidden in ${name}: ${listed(hidden)}. To read that, set data.sheet.`);
  await fillMergedRows(grid, sheet);
  return gridTable(name, { format: 'xlsx', encoding: 'utf-8', sheet: sheet.name }, grid, request);
}
