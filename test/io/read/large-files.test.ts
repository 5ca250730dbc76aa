// A file's chunks are freed as it is read, so whatever spans two of them must have been copied.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { load, zipOf } from '../../support/data.js';

const MEBIBYTE = 2 ** 20;
const sentence = (row) => `row ${row} says "é" \\ and then a stretch with nothing to escape in it at all\n`;
const rows = Array.from({ length: 400 }, (_, row) => [
  `${sentence(row).repeat(row === 200 ? (3.5 * MEBIBYTE) / 64 : row % 300)}end`,
  row % 2 ? 'pos' : 'neg',
]);
const csvWith = (escaped) => `text,label\n${rows.map(([text, label]) => `"${escaped(text)}",${label}\n`).join('')}`;
const csv = csvWith((text) => text.replaceAll('"', '""'));
const records = rows.map(([text, label]) => ({ text, label }));

test.each([
  ['a.csv', () => csv],
  ['backslashes.csv', () => csvWith((text) => text.replace(/["\\]/g, '\\$&')), { escape: 'backslash' }],
  ['a.csv.gz', () => gzipSync(csv)],
  ['a.zip', () => zipOf({ 'a.csv': csv })],
  ['utf16.csv', () => Buffer.from(`\ufeff${csv}`, 'utf16le')],
  ['a.jsonl', () => records.map((record) => JSON.stringify(record)).join('\n')],
  ['one-line.json', () => JSON.stringify(records)],
  ['indented.json', () => JSON.stringify(records, null, 1)],
])('%s is read whole, with rows that span its chunks', async (name, content, options = {}) => {
  const read = await load({ [name]: content() }, { text: 'text', label: 'label', ...options });
  expect(read.rows.length).toBe(rows.length);
  // Not toEqual, which would print megabytes.
  expect(read.rows.findIndex((row, index) => row.join() !== rows[index].join())).toBe(-1);
});
