// A table as an Excel workbook (ECMA-376), written as its rows come.

import { labelCell } from '../data/labels.js';
import { InputError } from '../support/errors.js';
import { roundedCell, type StreamedTable, type TableCell } from './table-formats.js';

/** Excel's limits, and that of a plain zip file. */
const MAX = { rows: 2 ** 20, columns: 2 ** 14, characters: 2 ** 15 - 1, bytes: 2 ** 32 - 2 };

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-';
const SHEET = 'xl/worksheets/sheet1.xml';
const link = (type: string, target: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="rId1" Type="${LINKS}/${type}" Target="${target}"/></Relationships>`;

const FIXED_PARTS = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="${TYPE}package.relationships+xml"/>` +
    `<Override PartName="/xl/workbook.xml" ContentType="${TYPE}officedocument.spreadsheetml.sheet.main+xml"/>` +
    `<Override PartName="/${SHEET}" ContentType="${TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>`,
  '_rels/.rels': link('officeDocument', 'xl/workbook.xml'),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${LINKS}"><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': link('worksheet', 'worksheets/sheet1.xml'),
};
const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';

const NOT_IN_XML = '[\\0-\\x08\\v\\f\\x0e-\\x1f\\ufffe\\uffff\\p{Cs}]';
/** What XML cannot hold is written as `_x0001_`, and so is an underscore that would seem to start such a code. */
const CODED = new RegExp(`${NOT_IN_XML}|_(?=x[0-9a-fA-F]{4}(_|${NOT_IN_XML}))`, 'gu');

function refuse(limit: string): never {
  throw new InputError(`A workbook holds at most ${limit}. Write CSV or JSON lines.`);
}

const columnName = (at: number): string =>
  (at < 26 ? '' : columnName(Math.floor(at / 26) - 1)) + String.fromCharCode(65 + (at % 26));

/** Text is stored as text, so no cell can be a formula. */
function cellXml(cell: TableCell, place: string): string {
  if (cell === null) return '';
  if (typeof cell === 'number') return Number.isFinite(cell) ? `<c r="${place}"><v>${roundedCell(cell)}</v></c>` : '';
  const text = labelCell(cell);
  if (text.length > MAX.characters) refuse(`${MAX.characters} characters in a cell`);
  const escaped = text
    .replace(CODED, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`)
    .replace(/[&<>\r]/g, (unit) => `&#${unit.charCodeAt(0)};`);
  return `<c r="${place}" t="inlineStr"><is><t xml:space="preserve">${escaped}</t></is></c>`;
}

export async function* workbookChunks({ header, batches }: StreamedTable): AsyncGenerator<Uint8Array> {
  const { Zip, ZipDeflate } = await import('fflate');
  if (header.length > MAX.columns) refuse(`${MAX.columns} columns`);
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  let [bytes, rows] = [0, 0];
  const startPart = (name: string): ((xml: string, isLast?: boolean) => void) => {
    const part = new ZipDeflate(name, { level: 3 });
    zip.add(part);
    return (xml, isLast) => {
      bytes += Buffer.byteLength(xml);
      if (bytes > MAX.bytes) refuse('4 GiB');
      part.push(Buffer.from(xml), isLast);
    };
  };
  const rowXml = (row: readonly TableCell[]): string => {
    if (++rows > MAX.rows) refuse(`${MAX.rows} rows`);
    return `<row r="${rows}">${row.map((cell, at) => cellXml(cell, columnName(at) + rows)).join('')}</row>`;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS)) startPart(name)(xml, true);
  const write = startPart(SHEET);
  write(`<worksheet ${MAIN}>${FROZEN_HEADER}<sheetData>${rowXml(header)}`);
  for await (const batch of batches) {
    write(batch.map(rowXml).join(''));
    yield* chunks.splice(0);
  }
  write('</sheetData></worksheet>', true);
  zip.end();
  yield* chunks;
}
