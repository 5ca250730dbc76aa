import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { labelValue } from '../../src/data/labels.js';
import { loadDataset } from '../../src/io/load.js';
import { openTable } from '../../src/io/read/open.js';
import { cellAt } from '../../src/io/read/tables/table.js';
import { Messages } from '../../src/support/messages.js';
import { countOf, stringAt } from '../../src/support/strings.js';
import { scratch } from './cli.js';

export const listOf = (strings) => Array.from({ length: countOf(strings) }, (_, row) => stringAt(strings, row));

/** Loads the first of these files, unless the options give a path. `rows` holds each row's text and class. */
export async function load(files, options = {}, request = {}) {
  const dataset = await loadDataset({
    options: { path: Object.keys(files)[0], ...options },
    folders: [scratch(files)],
    seed: 1,
    ...request,
  });
  const rows = listOf(dataset.texts).map((text, row) => [text, labelValue(dataset, dataset.labels[row])]);
  return { ...dataset, rows, said: [...dataset.notes, ...dataset.warnings].join('\n') };
}

/** Every cell of an open table. */
export async function cellsOfTable(table, messages = new Messages()) {
  const rows = [];
  for await (const batch of table.batches([...table.columns.keys()], messages)) {
    for (let row = 0; row < batch.rows; row++) rows.push(batch.columns.map((cells) => cellAt(cells, row)));
  }
  return rows;
}

export async function readTable(name, content, options = {}) {
  const messages = new Messages();
  const table = await openTable(join(scratch({ [name]: content }), name), { options, expected: [], messages });
  return { ...table, rows: await cellsOfTable(table, messages), ...messages.lists() };
}

export const zipOf = (files, options = {}) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, data]) => [name, typeof data === 'string' ? strToU8(data) : data]),
    ),
    options,
  );

/** A minimal workbook, from each sheet's rows of strings and numbers. */
export function workbookOf(sheets) {
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relation = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const names = Object.keys(sheets);
  const cell = (value, column, row) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === 'number') return `<c ${place}><v>${value}</v></c>`;
    return value === null ? '' : `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const sheet = (rows) =>
    `<worksheet ${main}><sheetData>${rows.map((cells, row) => `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`).join('')}</sheetData></worksheet>`;
  return zipOf({
    'xl/workbook.xml': `<workbook ${main} xmlns:r="${relation}"><sheets>${names.map((name, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="r${index}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${names.map((_, index) => `<Relationship Id="r${index}" Type="${relation}/worksheet" Target="worksheets/sheet${index}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/worksheets/sheet${index}.xml`, sheet(sheets[name])])),
  });
}

/** A tar archive. A file's content is a string, or `{ linkTo, isHard }`. */
export async function tarOf(files) {
  const { Header } = await import('tar');
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const link = content.linkTo;
    const body = Buffer.from(link ? '' : content);
    const header = new Header({
      path,
      size: body.length,
      mode: 0o644,
      type: content.isHard ? 'Link' : link ? 'SymbolicLink' : 'File',
      linkpath: link,
    });
    header.encode();
    return [header.block, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
