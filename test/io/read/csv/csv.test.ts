import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { memorySource } from '../../../../src/io/read/bytes/source.js';
import { openCsv } from '../../../../src/io/read/csv/csv.js';
import { openTextFile } from '../../../../src/io/read/tables/text-file.js';
import { InputError } from '../../../../src/support/errors.js';
import { cellsOfTable, load, readTable } from '../../../support/data.js';
import { needShared, sharedData } from '../../../support/requirements.js';

const ROWS = [
  ['a fine café, really', 'pos'],
  ['dull; far "too" long', 'neg'],
  ["it's a joy to watch", 'pos'],
  ['not worth the €5 ticket', 'neg'],
];
const quote = (cell, mark = '"') => mark + cell.replaceAll(mark, mark + mark) + mark;
const body = (delimiter = ',', end = '\n', mark = '"') =>
  ROWS.map(([text, label]) => quote(text, mark) + delimiter + label + end).join('');
const CLEAN = `text,label\n${body()}`;
const filler = (rows, delimiter = ',') =>
  Array.from({ length: rows }, (_, row) => `some more plain words ${row}${delimiter}${row % 2 ? 'pos' : 'neg'}\n`).join(
    '',
  );

test.each([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16 with a mark', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
  ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['semicolons', `text;label\n${body(';')}`],
  ['tabs', `text\tlabel\n${body('\t')}`],
  ['bars', `text|label\n${body('|')}`],
  ['CRLF', `text,label\r\n${body(',', '\r\n')}`],
  ['CR CR LF', `text,label\r\r\n${body(',', '\r\r\n')}`],
  ['bare CR', `text,label\r${body(',', '\r')}`],
  ['single quotes', `text,label\n${body(',', '\n', "'")}`],
  ['backslashes before quotes', CLEAN.replaceAll('""', '\\"')],
  ['no header', body()],
  ['a title', `Film reviews\n\n${CLEAN}`],
  ['a padded title with a comma', `Exported May 3, 2020\nFilm reviews,\n,\n${CLEAN}`],
  ['a sep= line', `sep=;\ntext;label\n${body(';')}`],
  ['empty rows', `\ntext,label\n\n${body(',', '\n,\n  \n')}`],
  ['a delimiter at the end of each row', `text,label\n${body(',', ',\n')}`],
  ['spaces after delimiters', `label, text\n${ROWS.map(([text, label]) => `${label}, ${quote(text)}\n`).join('')}`],
  ['no last line break', CLEAN.trimEnd()],
  ['Ctrl-Z at the end', `${CLEAN}\x1a`],
  ['a header that recurs', CLEAN.replace('"it', '\ufefftext,label\n"it')],
  ["pandas' index", `,text,label\n${ROWS.map(([text, label], row) => `${row},${quote(text)},${label}\n`).join('')}`],
  [
    "R's row names",
    `"text","label"\n${ROWS.map(([text, label], row) => `"${row + 1}",${quote(text)},${label}\n`).join('')}`,
  ],
])('a table saved with %s reads as the clean one does', async (_, content) => {
  expect((await load({ 'a.csv': content })).rows).toEqual(ROWS);
});

test('every csv-spectrum file gives its published answer', async (context) => {
  needShared(context);
  const folder = join(sharedData, 'csv-spectrum');
  const names = readdirSync(join(folder, 'csvs'));
  expect(names).toHaveLength(11);
  for (const name of names) {
    const { columns, rows } = await readTable(name, readFileSync(join(folder, 'csvs', name)));
    const records = rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
    expect(records, name).toEqual(
      JSON.parse(readFileSync(join(folder, 'json', name.replace('.csv', '.json')), 'utf8')),
    );
  }
});

test('each guess gives way to its option', async () => {
  const content = iconv.encode('skip~me\n^čaj~ano^~1\nne~0\n', 'windows-1250');
  const options = { encoding: 'windows-1250', delimiter: '~', quote: '^', header: false, skipLines: 1 };
  expect((await readTable('a.txt', content, options)).rows).toEqual([
    ['čaj~ano', '1'],
    ['ne', '0'],
  ]);
});

test('a row of headings that span the columns is skipped', async () => {
  const { columns, rows } = await readTable(
    'a.csv',
    `Details,Values\nRemark,Mark\n${'rather good on the whole,1\nrather poor on the whole,0\n'.repeat(3)}`,
  );
  expect([columns, rows.length]).toEqual([['Remark', 'Mark'], 6]);
});

test('unnamed and repeated columns get names of their own', async () => {
  const content = 'text,,text,label\none two,x,three four,a\nfive six,y,seven eight,b\n';
  const { summary, rows, warnings } = await load({ 'a.csv': content }, { text: 'text', label: 'label' });
  expect(summary.columns).toEqual(['text', 'column2', 'text_3', 'label']);
  expect(rows[0][0]).toBe('one two');
  expect(warnings.join()).toMatch(/Columns 1 and 3 .* both named "text"/);
});

describe('encodings', () => {
  test('a Windows-1252 line far into a file is read right, and reported', async () => {
    const content = Buffer.from(`text,label\n${filler(20_000)}caf\xe9 \x93noir\x94,pos\n`, 'latin1');
    const { rows, said } = await load({ 'a.csv': content });
    expect(rows.at(-1)).toEqual(['café “noir”', 'pos']);
    expect(said).toMatch(/line 20002\). Read as Windows-1252/);
  });

  test('a file that mixes two encodings reads right, with a warning', async () => {
    const content = Buffer.concat([Buffer.from(`${CLEAN}ééé,neg\n`), Buffer.from('th\xe9,pos\n', 'latin1')]);
    const { rows, warnings } = await load({ 'a.csv': content });
    expect([rows[0][0], rows.at(-1)[0]]).toEqual(['a fine café, really', 'thé']);
    expect(warnings.join()).toMatch(/Not UTF-8: 1 line/);
  });

  test('one Windows-1252 letter in a UTF-8 line spoils none of the others', async () => {
    const content = Buffer.concat([Buffer.from(`${CLEAN}déjà été No`), Buffer.from('\xebl,pos\n', 'latin1')]);
    expect((await load({ 'a.csv': content })).rows.at(-1)).toEqual(['déjà été Noël', 'pos']);
  });

  test('a file said to be UTF-8 is refused where it is not', async () => {
    const content = Buffer.from('text,label\ntea,a\nth\xe9,b\n', 'latin1');
    await expect(load({ 'a.csv': content }, { encoding: 'utf8' })).rejects.toThrow(/line 3 is not valid UTF-8/);
  });

  const chinese = '这个饭店的菜很好吃，我们下次还会来,1\n送餐的时间太长了，而且没有给我发票,0\n';
  test('another script in a legacy encoding is recognised, with a warning', async () => {
    const { rows, warnings } = await load({ 'a.csv': iconv.encode(`text,label\n${chinese.repeat(9)}`, 'gbk') });
    expect(rows[0][0]).toBe('这个饭店的菜很好吃，我们下次还会来');
    expect(warnings.join()).toMatch(/gb18030.*data.encoding/);
  });

  test('such a script is refused when it starts too late to be recognised', async () => {
    const content = iconv.encode(`text,label\n${filler(12_000)}${chinese.repeat(3000)}`, 'gbk');
    await expect(load({ 'a.csv': content })).rejects.toThrow(/neither UTF-8 nor Western.*data.encoding/);
  });
});

describe('quotes', () => {
  test.each([
    ['at the end of the file', 'text,label\ngood,pos\n"bad,neg\nfine,pos\n'],
    ['before another quoted cell', 'text,label\ngood,pos\n"bad,neg\n"fine, too",pos\n'],
  ])('a quote left open %s is refused with its line', async (_, content) => {
    await expect(load({ 'a.csv': content })).rejects.toThrow(/a.csv, line 3: a quote opens here.*data.quote/);
    expect((await load({ 'a.csv': `${content}poor,neg\n` }, { badRows: 'skip' })).rows).toHaveLength(3);
  });

  test('lines are counted through quoted line breaks', async () => {
    await expect(load({ 'a.csv': 'text,label\n"a\nb\nc",pos\n"d,neg\n' })).rejects.toThrow(/line 5: a quote/);
  });

  test('two stray quotes that enclose whole rows draw a warning', async () => {
    const { warnings } = await load({ 'a.csv': `text,label\n"open,pos\n${filler(3)}a disc of 7",neg\n${filler(4)}` });
    expect(warnings.join()).toMatch(/line 2\), a quoted cell runs over lines that look like rows/);
  });

  test('quotes that were not doubled stay in the text', async () => {
    const { rows, warnings } = await load({ 'a.csv': 'text,label\n"a "so-so" long film",neg\n"Wow" I said,pos\n' });
    expect(rows).toEqual([
      ['a "so-so" long film', 'neg'],
      ['"Wow" I said', 'pos'],
    ]);
    expect(warnings.join()).toMatch(/Stray quotes .* 2 rows/);
  });

  test.each([0, 20_000])('in a tab file, stray quotes after %i rows swallow nothing', async (before) => {
    const stray = '"open\tpos\nplain\tneg\na disc of 7"\tpos\n"Hi" she said\tneg\n"never closed\tpos\nlast\tneg\n';
    const { rows } = await load({ 'a.tsv': `text\tlabel\n${filler(before, '\t')}${stray}` });
    expect(rows.slice(before).map(([text]) => text)).toEqual(
      stray
        .trim()
        .split('\n')
        .map((line) => line.split('\t')[0]),
    );
  });
});

describe('rows of the wrong width', () => {
  test('too many cells are refused with the line and the option', async () => {
    await expect(load({ 'a.csv': `${CLEAN}well, maybe,pos\n` })).rejects.toThrow(
      /line 6 has 3 cells, not 2.*data.badRows/,
    );
  });

  test('a rare one is left out with a warning', async () => {
    const { classes, warnings } = await load({ 'a.csv': `text,label\n${filler(200)}well, maybe,pos\n` });
    expect(classes).toEqual(['neg', 'pos']);
    expect(warnings.join()).toMatch(/Left out 1 row .* line 202/);
  });

  test('the tail of a row broken by a line break never becomes a class', async () => {
    const row = (id) => `s${id},${id % 2 ? 'Film' : 'Show'},Title ${id},Ann Lee,a tale of sorts\n`;
    const rows = Array.from({ length: 200 }, (_, id) => row(id)).join('');
    const content = `id,type,title,director,plot\n${rows}s200,Film,The Story of a\nLong Lost Ship,Jonathan Doe,a sea tale\n`;
    const { classes, warnings } = await load({ 'a.csv': content }, { text: 'title', label: 'type' });
    expect(classes).toEqual(['Film', 'Show']);
    expect(warnings.join()).toMatch(/line 203 has 3 cells, not 5/);
  });

  test('empty cells left off the end of a row are read as empty', async () => {
    const { rows } = await readTable('a.csv', 'text,label,remark\ngood film,pos\nbad film,neg,seen twice\nfine,pos\n');
    expect(rows).toEqual([
      ['good film', 'pos', ''],
      ['bad film', 'neg', 'seen twice'],
      ['fine', 'pos', ''],
    ]);
  });
});

test('a row past the size limit is refused', async () => {
  await expect(load({ 'a.csv': `${CLEAN}${'x'.repeat(33 * 2 ** 20)},pos\n` })).rejects.toThrow(
    /line 6 is longer than 32 MiB/,
  );
});

test('random tables read back the same at any chunk size', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;\t|"\'\\\né漢', '😀', '\r\n'), maxLength: 8 });
  const table = fc
    .integer({ min: 1, max: 4 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1 }));
  const dialect = fc.record({
    delimiter: fc.constantFrom(',', ';', '\t', '|'),
    quote: fc.constantFrom('"', "'"),
    escape: fc.constantFrom('double', 'backslash'),
  });
  const saving = fc.record({ end: fc.constantFrom('\n', '\r\n'), encoding: fc.constantFrom('utf-8', 'utf-16le') });
  const property = fc.asyncProperty(
    table,
    dialect,
    saving,
    fc.integer({ min: 1, max: 40 }),
    async (cells, dialect, { end, encoding }, chunkBytes) => {
      const rows = cells.map((row, index) => [`r${index}`, ...row]);
      const mark = dialect.quote;
      const write = (text) => {
        if (/^[\wé漢]*$/.test(text)) return text;
        return dialect.escape === 'double'
          ? quote(text, mark)
          : mark + text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`) + mark;
      };
      const whole = memorySource(
        't',
        iconv.encode(rows.map((row) => row.map(write).join(dialect.delimiter) + end).join(''), encoding),
      );
      const options = { ...dialect, encoding, header: false, skipLines: 0 };
      const request = { options, expected: [], messages: { notes: [], warnings: [] } };
      const file = await openTextFile({ ...whole, chunks: () => whole.chunks(chunkBytes) }, request);
      expect(await cellsOfTable(openCsv(file, dialect, 0, request))).toEqual(rows);
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test.each(['a.csv', 'a.tsv', 'a.json', 'a.jsonl', 'a'])(
  'random bytes in %s are read or clearly refused',
  async (name) => {
    const pieces = [
      'text',
      'label',
      '__label__',
      '1',
      'a b',
      ...',;\t"\'\\\n\n\r{}[]: ',
      '{"a":',
      '\xff',
      '\0',
      '\x1f\x8b',
      'PK\x03\x04',
      'PAR1\x15',
      'BZh91AY&SY',
    ];
    const bytes = fc.oneof(fc.uint8Array({ maxLength: 200 }), {
      weight: 5,
      arbitrary: fc
        .array(fc.constantFrom(...pieces), { maxLength: 60, size: 'max' })
        .map((parts) => Buffer.from(parts.join(''), 'latin1')),
    });
    const property = fc.asyncProperty(bytes, async (content) => {
      const outcome = await load({ [name]: content }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome, outcome.stack).toBeInstanceOf(InputError);
      else expect(outcome.classes.length).toBeGreaterThan(1);
    });
    await fc.assert(property, { numRuns: Number(process.env.FUZZ ?? 100) });
  },
);
