import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openUnlabelled } from '../../src/io/unlabelled.js';
import { Messages } from '../../src/support/messages.js';
import { scratch } from '../support/cli.js';

async function read(name, content, request = {}) {
  const path = join(scratch({ [name]: content }), name);
  const { idColumn, batches } = await openUnlabelled({ path, text: ['review'], id: 'key', ...request }, new Messages());
  const rows = [];
  for await (const { carried, texts, cellAt } of batches) {
    const ids = carried.map(([id]) => id);
    const cells = [
      ids,
      texts,
      ...(request?.columns ?? []).map(({ column }) => ids.map((_, row) => cellAt(column, row))),
    ];
    rows.push(...ids.map((_, row) => cells.map((column) => column[row])));
  }
  return { idColumn, rows };
}

test('every row comes back under its id, even with no text', async () => {
  const columns = [{ column: 'price', numeric: true }];
  expect(await read('a.csv', 'Review;price;key\ngood;1,5;k1\n;;k2\n', { columns })).toEqual({
    idColumn: 'key',
    rows: [
      ['k1', 'good', '1.5'],
      ['k2', '', ''],
    ],
  });
});

test.each([
  ['plain lines with commas', 'a.txt', 'good, I think\n\n"bad", I fear\n', ['good, I think', '', '"bad", I fear']],
  ['one line', 'a.txt', 'good, I think', ['good, I think']],
  ['one column with a header', 'a.csv', 'review\n"good, I think"\n""\nbad\n', ['good, I think', '', 'bad']],
  ['one column with unquoted commas', 'a.csv', 'review\ngood, I think\nbad\n', ['good, I think', 'bad']],
  [
    'one column with no header',
    'a.csv',
    'great film\nI would never watch this one again\n',
    ['great film', 'I would never watch this one again'],
  ],
  ['one JSON line', 'a.jsonl', '{"review":"good"}\n', ['good']],
  ['a JSON list of texts', 'a.json', '["good", "bad"]', ['good', 'bad']],
  ['a table with no header', 'a.tsv', '7\tgood, I think\n8\tbad, I fear\n', ['good, I think', 'bad, I fear']],
])('%s are numbered from 1', async (_, name, content, texts) => {
  expect(await read(name, content)).toEqual({
    idColumn: null,
    rows: texts.map((text, row) => [String(row + 1), text]),
  });
});

test('a table without the text column is refused', async () => {
  await expect(read('a.csv', 'key,reviews\n1,good\n')).rejects.toThrow(/no column "review". Did you mean "reviews"/);
});

test('a row that cannot be read is refused, however rare', async () => {
  await expect(read('a.csv', `key,review\n${'1,good\n'.repeat(500)}2,so,so\n`)).rejects.toThrow(/line 502 has 3 cells/);
});
