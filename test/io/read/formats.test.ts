import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { parseLiteral } from '../../../src/io/read/json/literal.js';
import { builtTextsweep, scratch } from '../../support/cli.js';
import { listOf, load, readTable, tarOf, workbookOf, zipOf } from '../../support/data.js';

const ROWS = [
  ['good film', 'pos'],
  ['bad film', 'neg'],
];
const RECORDS = ROWS.map(([text, label]) => ({ text, label }));
const CSV = 'text,label\ngood film,pos\nbad film,neg\n';
// CSV as two streams, from Python's bz2.compress.
const BZIP2 =
  'QlpoOTFBWSZTWX8ZQqsAAAvRgAAQQAQ3psxAIAAxQ00wAFA0bKaekFbnuXRYCIhEKWx4P8XckU4UJB/GUKrAQlpoOTFBWSZTWRDju/kAAAJRAAAQQAQ3pyAAIpgaDQgGgCp0OCLzSeF3JFOFCQEOO7+Q';
const json = JSON.stringify;
const parquet = (options) =>
  Buffer.from(
    parquetWriteBuffer({
      columnData: ['text', 'label'].map((name) => ({ name, data: RECORDS.map((record) => record[name]) })),
      rowGroupSize: 1,
      ...options,
    }),
  );

test.each([
  ['JSON lines', 'a.jsonl', RECORDS.map((record) => json(record)).join('\n\n')],
  ['JSON lines under another name', 'a.txt', RECORDS.map((record) => json(record)).join('\r\n')],
  [
    'JSON lines whose keys change case',
    'a.jsonl',
    '{"text":"good film","label":"pos"}\n{"Text":"bad film","LABEL":"neg"}',
  ],
  [
    'JSON lines with lists of one label',
    'a.jsonl',
    ROWS.map(([text, label]) => json({ text, labels: [label] })).join('\n'),
  ],
  [
    'JSON lines of nested objects',
    'a.jsonl',
    ROWS.map(([text, label]) => json({ doc: { text }, meta: { label } })).join('\n'),
  ],
  ['JSON lines of lists', 'a.jsonl', [['text', 'label'], ...ROWS].map((row) => json(row)).join('\n')],
  [
    "Python's dictionaries",
    'a.json',
    "{'text': 'good film', 'label': u'pos', 'ok': True}\n{'text': \"bad film\", 'label': 'neg', 'ok': None}",
  ],
  ['a JSON array', 'a.json', json(RECORDS)],
  ['an indented JSON array', 'a.json', json(RECORDS, null, 2)],
  ['indented objects one after another', 'a.jsonl', RECORDS.map((record) => json(record, null, 2)).join('\n')],
  ['a list inside an object', 'a.json', json({ version: 1, data: RECORDS }, null, 1)],
  ["pandas' columns", 'a.json', json({ text: { 0: 'good film', 1: 'bad film' }, label: { 0: 'pos', 1: 'neg' } })],
  ["pandas' split", 'a.json', json({ columns: ['text', 'label'], index: [0, 1], data: ROWS })],
  ['fastText lines', 'a.train', '__label__pos good film\n__label__neg , bad film\n'],
  ['a workbook with a title', 'a.xlsx', workbookOf({ Reviews: [['Reviews of May'], [], ['Text', 'Label'], ...ROWS] })],
  ['Parquet', 'a.parquet', parquet()],
  ['Parquet with gzip pages', 'a.parquet', parquet({ codec: 'GZIP', compressors: { GZIP: gzipSync } })],
  ['gzip in two members', 'a.csv.gz', Buffer.concat([gzipSync(CSV.slice(0, 15)), gzipSync(CSV.slice(15))])],
  ['gzip under a plain name', 'a.csv', gzipSync(CSV)],
  ['bzip2', 'a.csv.bz2', Buffer.from(BZIP2, 'base64')],
  ['a zip from macOS', 'a.zip', zipOf({ 'a/a.csv': CSV, '__MACOSX/a/._a.csv': 'x', 'README.md': 'About' })],
  ['a zip of a workbook', 'a.zip', zipOf({ 'a.xlsx': workbookOf({ S: [['text', 'label'], ...ROWS] }) }, { level: 0 })],
  ['a zip of training and test files', 'a.zip', zipOf({ 'test.csv': 'text\nx\n', 'train.csv': CSV })],
])('%s are read with no options', async (_, name, content) => {
  expect((await load({ [name]: content })).rows).toEqual(ROWS);
});

test.each([
  ['a.parquet', parquet({ codec: 'GZIP', compressors: { GZIP: gzipSync } })],
  ['a.csv.bz2', Buffer.from(BZIP2, 'base64')],
  ['a.zip', zipOf({ 'a.xlsx': workbookOf({ S: [['text', 'label'], ...ROWS] }) })],
])('the built command loads the packages that read %s', (name, content) => {
  const { stdout } = builtTextsweep(['inspect', name, '--json'], scratch({ [name]: content }));
  expect(JSON.parse(stdout).classes).toEqual({ neg: 1, pos: 1 });
});

test.each([
  ['a cut gzip file', 'a.csv.gz', gzipSync(CSV).subarray(0, 30), /a.csv.gz: it is cut short/],
  ['a cut bzip2 file', 'a.csv.bz2', Buffer.from(BZIP2, 'base64').subarray(0, 30), /Cannot read .*a.csv.bz2/],
  ['a cut zip archive', 'a.zip', zipOf({ 'a.csv': CSV }).subarray(0, 60), /Cannot read the zip archive/],
  ['a cut Parquet file', 'a.parquet', parquet().subarray(0, 60), /Cannot read the Parquet file/],
  ['a cut JSON array', 'a.json', json(RECORDS, null, 1).slice(0, -12), /line 6: a quote or bracket is not closed/],
  [
    'a broken JSON line',
    'a.jsonl',
    `${json(RECORDS[0])}\n{"text": oops}\n${json(RECORDS[1])}`,
    /line 2 is not valid JSON/,
  ],
  [
    'code in a Python line',
    'a.jsonl',
    "{'text': 'a', 'label': 1}\n{'text': exit(3), 'label': 2}",
    /line 2 .* expected a value/,
  ],
  [
    'deep nesting',
    'a.jsonl',
    `${json(RECORDS[0])}\n{"text":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
    /line 2: .* nested more than 100/,
  ],
  ['an empty file', 'a.csv', '', /a.csv is empty/],
  ['a header alone', 'a.csv', 'text,label\n', /has no rows/],
  ['an old Excel file', 'a.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as xlsx or CSV/],
  ['a Git LFS pointer', 'a.csv', 'version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
])('%s is refused', async (_, name, content, message) => {
  await expect(load({ [name]: content })).rejects.toThrow(message);
});

test('an id with more digits than a number holds keeps them all', async () => {
  const { ids } = await load({
    'a.jsonl': '{"id":570306133677760513,"text":"a b","label":5.0}\n{"id":2,"text":"c d","label":1}',
  });
  expect(listOf(ids)).toEqual(['570306133677760513', '2']);
});

test("Python's escapes are decoded", () => {
  expect(parseLiteral(String.raw`('it\'s caf\xe9 \U0001f600\n\d', 10L, [nan,],)`)).toEqual([
    "it's café 😀\n\\d",
    10,
    [null],
  ]);
});

test('the literal parser agrees with JSON.parse', () => {
  const hasNoLongInteger = (text) => !/\d{16}/.test(text);
  fc.assert(
    fc.property(fc.json().filter(hasNoLongInteger), (text) => {
      expect(parseLiteral(text)).toEqual(JSON.parse(text));
    }),
  );
});

test('random records read back from a JSON array', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a "\'\\{}[],\né') });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(text, text), { minLength: 1 }),
    fc.nat(2),
    async (rows, indent) => {
      const content = json(
        rows.map(([one, two]) => ({ one, two })),
        null,
        indent,
      );
      expect((await readTable('a.json', content)).rows).toEqual(rows);
    },
  );
  await fc.assert(property);
});

test('of several sheets the longest is read, with a warning, unless one is named', async () => {
  const files = {
    'a.xlsx': workbookOf({
      Small: [['text', 'label'], ...ROWS],
      Large: [
        ['text', 'label'],
        ['a b', 1],
        ['c d', 2],
        ['e f', 1],
      ],
    }),
  };
  const { classes, warnings } = await load(files);
  expect(classes).toEqual(['1', '2']);
  expect(warnings.join()).toMatch(/Read "Large".*data.sheet/);
  expect((await load(files, { sheet: 'small' })).rows).toEqual(ROWS);
  await expect(load(files, { sheet: 3 })).rejects.toThrow(/no sheet "3"/);
});

describe('folders and archives', () => {
  const reviews = {
    'r/README': 'About',
    'r/train/urls_pos.txt': 'x',
    'r/train/pos/0_9.txt': 'good film',
    'r/train/neg/0_1.txt': 'bad film',
    'r/train/unsup/0_0.txt': 'some film',
    'r/test/pos/0_8.txt': 'fine film',
    'r/test/neg/0_2.txt': 'poor film',
  };

  test('a folder per class is read without its twins, loose files or hidden files', async () => {
    const files = {
      'd/a/1.txt': Buffer.from('caf\xe9', 'latin1'),
      'd/a/1.json': '{}',
      'd/a/.DS_Store': 'x',
      'd/b/1.txt': '\ufeffthé',
      'd/b/1.json': '{}',
      'd/list.json': '[]',
    };
    const { rows, ids, said } = await load(files, { path: 'd' });
    expect(rows).toEqual([
      ['café', 'a'],
      ['thé', 'b'],
    ]);
    expect(listOf(ids)).toEqual(['a/1.txt', 'b/1.txt']);
    expect(said).toMatch(/left out "a\/1.json", "b\/1.json" and 1 more/);
  });

  test('the named parts of a pattern become columns', async () => {
    const options = {
      path: 'r',
      files: '{split}/{sentiment}/*_{stars}.txt',
      where: { sentiment: ['pos', 'neg'] },
      label: 'sentiment',
    };
    const { rows, columns } = await load(reviews, options, { columns: [{ column: 'split' }, { column: 'stars' }] });
    expect(rows).toEqual([
      ['poor film', 'neg'],
      ['fine film', 'pos'],
      ['bad film', 'neg'],
      ['good film', 'pos'],
    ]);
    expect(columns.map(({ values }) => listOf(values))).toEqual([
      ['test', 'test', 'train', 'train'],
      ['2', '8', '1', '9'],
    ]);
  });

  test('training and test folders of classes read the same from a folder, a zip and a tar archive', async () => {
    const files = { ...reviews, 'r.zip': zipOf(reviews), 'r.tar.gz': gzipSync(await tarOf(reviews)) };
    for (const path of ['r', 'r.zip', 'r.tar.gz', 'r.zip/r']) {
      const { summary } = await load(files, { path });
      expect(summary.classes, path).toEqual({ neg: 2, pos: 2 });
      expect(summary.columns).toContain('split');
    }
  });

  test.each([
    ['rt.pos', 'rt.neg'],
    ['pos.txt', 'neg.txt'],
  ])('%s and %s are classes with a text per line', async (positive, negative) => {
    const { rows } = await load(
      { [`d/${positive}`]: 'good, very\n"fine\n', [`d/${negative}`]: 'bad, very\n' },
      { path: 'd' },
    );
    expect(rows).toEqual([
      ['bad, very', 'neg'],
      ['good, very', 'pos'],
      ['"fine', 'pos'],
    ]);
  });

  test('tables side by side are not taken for classes until a pattern says so', async () => {
    const files = { 'd/Fake.csv': 'title,text\nt,made up\n', 'd/True.csv': 'text,title\nchecked twice,u\n' };
    await expect(load(files, { path: 'd' })).rejects.toThrow(/holds several files.*"\{label\}.csv"/);
    expect((await load(files, { path: 'd', files: '{label}.csv' })).rows).toEqual([
      ['made up', 'Fake'],
      ['checked twice', 'True'],
    ]);
  });

  test('shards are read one after another', async () => {
    const files = {
      'd/train-0-of-2.parquet': parquet(),
      'd/train-1-of-2.parquet': parquet(),
      'd/test-0-of-1.parquet': parquet(),
    };
    expect((await load(files, { path: 'd' })).rows).toEqual([...ROWS, ...ROWS]);
  });

  test("a path goes on into an archive, and a wrong one lists the archive's files", async () => {
    const files = { 'a.zip': zipOf({ 'one.csv': 'x\n', 'two.csv': CSV }) };
    expect((await load(files, { path: 'a.zip/two.csv' })).rows).toEqual(ROWS);
    await expect(load(files, { path: 'a.zip/three.csv' })).rejects.toThrow(/It holds "one.csv", "two.csv"/);
  });
});
