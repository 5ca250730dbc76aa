import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { load } from '../support/data.js';
import { toCsv, toJsonLines } from '../support/texts.js';

const SETS = [['a'], ['a', 'b'], ['b'], ['b', 'c'], ['c'], ['a', 'b', 'c'], ['a', 'c'], ['a']];
const textOf = (row) => `this is the text of row number ${row}`;
const rowsOf = (fields, sets = SETS) => sets.map((set, row) => ({ text: textOf(row), ...fields(set, row) }));
const csv = (fields, sets) => ({ 'a.csv': toCsv(rowsOf(fields, sets)) });
const flags = (yes, no) => (set) =>
  Object.fromEntries(['a', 'b', 'c'].map((name) => [name, set.includes(name) ? yes : no]));
const labelsOf = ({ rows }) => rows.map(([, label]) => label);
const quoted = (set, mark) => set.map((name) => `'${name}'`).join(mark);

test.each([
  ['JSON lists', { 'a.jsonl': toJsonLines(rowsOf((tags) => ({ tags }))) }],
  [
    'Parquet lists',
    {
      'a.parquet': Buffer.from(
        parquetWriteBuffer({
          columnData: [
            { name: 'text', data: SETS.map((_, row) => textOf(row)) },
            { name: 'labels', data: SETS },
          ],
        }),
      ),
    },
  ],
  ["Python's lists", csv((set) => ({ label: `[${quoted(set, ', ')}]` }))],
  ["NumPy's", csv((set) => ({ label: `[${quoted(set, ' ')}]` }))],
  ["R's", csv((set) => ({ label: set.length > 1 ? `c(${quoted(set, ', ')})` : set[0] }))],
  ["PostgreSQL's", csv((set) => ({ label: `{${set.join()}}` }))],
  ['a mark between them', csv((set, row) => ({ source: row % 2 ? 'web' : 'mail', genres: set.join('; ') }))],
  ['fastText', { 'a.txt': SETS.map((set, row) => `__label__${set.join(' __label__')} ${textOf(row)}\n`).join('') }],
  ['columns of 0 and 1', csv(flags(1, 0))],
  ['columns of ticks', csv(flags('x', ''))],
  ['repeated columns', csv(([tag1, tag2 = '', tag3 = '']) => ({ tag1, tag2, tag3 }))],
])('%s are read as sets, with a note', async (_, files) => {
  const read = await load(files);
  expect(labelsOf(read)).toEqual(SETS);
  expect(read.summary).toMatchObject({
    classes: { a: 5, b: 4, c: 4 },
    positive: null,
    multiLabel: { labelsPerRow: 13 / 8 },
  });
  expect(read.said).toMatch(/The data is multi-label: 3 labels/);
});

test('a vector of 0 and 1 in a cell names its labels by place', async () => {
  const read = await load({ 'a.jsonl': toJsonLines(rowsOf((set) => ({ labels: Object.values(flags(1, 0)(set)) }))) });
  expect(read.summary.classes).toEqual({ 0: 5, 1: 4, 2: 4 });
});

test.each([
  ['in a JSON list', (set) => ({ 'a.jsonl': toJsonLines(rowsOf((label) => ({ label }), set)) })],
  ['between semicolons', (set) => csv((label) => ({ label: label.join(';') }), set)],
])('a label with a comma stays one label %s', async (_, files) => {
  const sets = SETS.map((set) => set.map((name) => (name === 'a' ? 'arts, crafts' : name)));
  expect(labelsOf(await load(files(sets)))).toEqual(sets);
});

test.each([
  ['labels in brackets', csv((_, row) => ({ label: row % 2 ? '(not set)' : '[no answer]' })), {}],
  ['one-hot columns', csv(flags(1, 0), [['a'], ['b'], ['c'], ['a']]), {}],
  ['two annotators', csv(([first], row) => ({ label1: first, label2: row === 0 ? 'b' : first })), {}],
  ['flags beside a label', csv((set) => ({ sentiment: set[0], ...flags(1, 0)(set) })), {}],
  [
    'joined labels, if the user says so',
    csv((set) => ({ label: set.join('|') }), [...SETS, ...SETS]),
    { multiLabel: false },
  ],
])('%s are one label a row', async (_, files, options) => {
  expect((await load(files, options)).labelSets).toBeUndefined();
});

test('an empty list has no labels and a blank is not labelled, unless emptyLabels says otherwise', async () => {
  const files = { 'a.jsonl': toJsonLines(rowsOf((label) => ({ label }), [...SETS, [], null])) };
  const [guessed, kept, dropped] = await Promise.all(
    [{}, { emptyLabels: 'keep' }, { emptyLabels: 'drop' }].map((own) => load(files, own)),
  );
  expect([guessed, kept, dropped].map(labelsOf)).toEqual([[...SETS, []], [...SETS, [], []], SETS]);
  expect(guessed.said).toMatch(/Kept 1 row as having no label.*Dropped 1 row .* set data.emptyLabels to keep/s);
});

test('labels are renamed one by one, and rare ones are left out by name while their rows stay', async () => {
  const files = csv((set) => ({ label: set.join('|') }), [...SETS, ['rare']]);
  const read = await load(files, { labels: { c: 'b' }, minLabelRows: 2 });
  expect(read.summary).toMatchObject({ rows: 9, classes: { a: 5, b: 6 } });
  expect(read.said).toMatch(/Left out 1 label with under 2 rows: "rare"/);
});

test('a test file is read by the columns of the training file', async () => {
  const files = { ...csv(flags(1, 0)), 'b.csv': 'c,b,a,text\n1,0,1,some new text\n' };
  expect(labelsOf(await load(files, {}, { testPath: 'b.csv' })).at(-1)).toEqual(['a', 'c']);
});

test.each([
  [csv(flags(1, 0)), { positive: 'a' }, {}, /data.positive names one class/],
  [csv(flags(1, 0)), { sample: { perClass: 2 } }, {}, /Give a fraction/],
  [csv(flags(1, 0)), {}, { columns: [{ column: 'b', option: ['features'] }] }, /"b" is the label/],
  [
    { 'a.csv': `${csv(flags(1, 0), new Array(50).fill(SETS).flat())['a.csv']}late,1,2,0\n` },
    {},
    {},
    /line 402: .* holds "2"/,
  ],
  [{ 'a.csv': `${csv(flags(1, 0), [...SETS, ...SETS])['a.csv']}total,10,8,8\n` }, {}, {}, /line 18: .* holds "10"/],
  [csv(([label]) => ({ label })), { minLabelRows: 2 }, {}, /is for multi-label data/],
])('what cannot be meant is refused: %#', async (files, options, request, message) => {
  await expect(load(files, options, request)).rejects.toThrow(message);
});
