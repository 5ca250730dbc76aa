import { buffer } from 'node:stream/consumers';
import { readSheet } from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { workbookChunks } from '../../src/store/workbook.js';

test('a workbook gives back every text as it was, in columns past Z too', async () => {
  const texts = [
    'a\u0001b\u001b',
    '_x0020_',
    '_x005F_x0041_',
    '_x0041\u0002',
    'one\r\ntwo\t',
    ' <&> 😀 ',
    '=1+1',
    '007',
  ];
  const header = Array.from({ length: 30 }, (_, at) => `c${at}`);
  const rows = texts.map((text) => [text, ...Array(28).fill(null), 0.25]);
  const bytes = await buffer(workbookChunks({ header, batches: [rows.slice(0, 2), rows.slice(2)] }));
  expect(await readSheet(bytes, { trim: false })).toEqual([header, ...rows]);
});

test('a workbook is written before its last rows are read', async () => {
  let read = 0;
  function* batches() {
    for (; read < 100; read++) yield Array.from({ length: 1000 }, (_, row) => [`text ${read} ${row}`]);
  }
  let bytes = 0;
  for await (const chunk of workbookChunks({ header: ['text'], batches: batches() })) {
    bytes += chunk.length;
    if (bytes > 20_000) break;
  }
  expect(read).toBeLessThan(20);
});
