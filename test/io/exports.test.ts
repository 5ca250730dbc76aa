// What other tools write. fixtures/cases holds a made-up file of each kind, and the rest are variations on those.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { inspect } from '../../src/api/data.js';
import { extractArchive } from '../../src/io/download/unpack.js';
import { scratch } from '../support/cli.js';
import { listOf, load, tarOf, workbookOf, zipOf } from '../support/data.js';

const folder = join(import.meta.dirname, '../fixtures/cases');
const cases = JSON.parse(readFileSync(join(folder, 'cases.json'), 'utf8'));

test.each(Object.entries(cases))('%s', async (_, { path, rows, classes, text, encoding, flags = [] }) => {
  const reading = inspect({ input: join(folder, path), text: flags.slice(1, 2), label: flags[3] });
  const found = await reading;
  expect(found.classes).toEqual(classes);
  expect(found).toMatchObject({ rows, ...(text && { text }), ...(encoding && { encoding }) });
});

const ROWS = Array.from({ length: 12 }, (_, row) => [`some words about number ${row}`, row % 2 ? 'spam' : 'ham']);
const lines = (make, rows = ROWS) => `${rows.map(make).join('\n')}\n`;
const jsonl = (make, rows) => lines((row, index) => JSON.stringify(make(row, index)), rows);
const csv = (rows = ROWS, header = 'text,label') => `${header}\n${lines((row) => row.join(), rows)}`;
const [TEXTS, LABELS] = [0, 1].map((column) => lines((row) => row[column]));
const [FIRST, SECOND] = [ROWS.slice(0, 6), ROWS.slice(6)];
const inFolder = (files, options) => load(files, { path: '.', ...options });

describe('folders', () => {
  test.each([
    ['tables under folders', { 'a/x.csv': csv(FIRST), 'b/x.csv': csv(SECOND) }],
    [
      'tables whose label has another usual name',
      { 'a/x.csv': csv(FIRST, 'text,intent'), 'b/x.csv': csv(SECOND, 'text,intent') },
    ],
    [
      'tables under dates',
      { '2024-01/x.csv': csv(FIRST, 'text,verdict'), '2024-02/x.csv': csv(SECOND, 'text,verdict') },
    ],
    ['tables under splits', { 'test/x.csv': csv(FIRST, 'text,verdict'), 'train/x.csv': csv(SECOND, 'text,verdict') }],
    ['tables named .txt', { 'jan.txt': csv(FIRST), 'may.txt': csv(SECOND) }],
    [
      'nested partitions',
      {
        'y=1/m=1/part-00000.csv': csv(FIRST),
        'y=1/m=2/part-00000.csv': csv(SECOND),
        'y=1/m=2/part-00001.csv': '',
        _SUCCESS: '',
      },
    ],
    [
      'parts with no header',
      {
        'part-r-00000': '',
        'part-r-00001': lines((row) => row.join('\t'), ROWS.slice(0, 11)),
        'part-r-00002': ROWS[11].join('\t'),
      },
    ],
    ['texts, labels and ids', { 'texts.txt': TEXTS, 'labels.txt': LABELS, 'ids.txt': lines((_, row) => `r${row}`) }],
    ['columns with unusual names', { 'korpus.txt': TEXTS, 'urteil.txt': LABELS }],
    [
      'columns under splits',
      { 'train/seq.in': TEXTS, 'train/label': LABELS, 'test/seq.in': 'other\n', 'test/label': 'ham\n' },
    ],
    ['a data set with its description', { 'data.csv': csv(), 'dataset_info.json': '{"a": 1}' }],
  ])('%s', async (_, files) => expect((await inFolder(files)).rows).toEqual(ROWS));

  test('a partition by label gives the classes, with its escapes undone', async () => {
    const part = jsonl(([text]) => ({ text }));
    const { classes } = await inFolder({ 'label=a%2Fb/part-00000.json': part, 'label=c/part-00000.json': part });
    expect(classes).toEqual(['a/b', 'c']);
  });

  test('folders stay classes where the tables have only a rating, unless the label is named', async () => {
    const files = { 'neg/x.csv': csv(FIRST, 'text,rating'), 'pos/x.csv': csv(SECOND, 'text,rating') };
    expect((await inFolder(files)).classes).toEqual(['neg', 'pos']);
    expect((await inFolder(files, { label: 'rating' })).rows).toEqual(ROWS);
  });

  test('labels that cannot be matched with their texts are refused', async () => {
    await expect(inFolder({ 'texts.txt': TEXTS, 'labels.txt': 'ham\nspam\n' })).rejects.toThrow(/12 lines.* has 2/);
    const documents = Object.fromEntries(
      ROWS.flatMap(([text, label], row) => [
        [`texts/${row}.txt`, text],
        [`labels/${row}.txt`, label],
      ]),
    );
    await expect(inFolder(documents)).rejects.toThrow(/"labels" seems to hold labels or ids.*data.files/);
  });

  test('a pattern may be written with backslashes', async () => {
    const { classes } = await inFolder({ 'a/1.txt': 'one', 'b/1.txt': 'two' }, { files: '.\\{label}\\*.txt' });
    expect(classes).toEqual(['a', 'b']);
  });
});

describe('guesses', () => {
  test('a reply is not taken for the text', async () => {
    const { rows } = await load({
      'a.csv': csv(
        ROWS.map((row) => [...row, `${row[0]} and a much longer reply to it, too`.replace(',', '')]),
        'complaint,label,reply',
      ),
    });
    expect(rows).toEqual(ROWS);
  });

  test('labels that start only after many rows are found', async () => {
    const rows = Array.from({ length: 900 }, (_, row) => [
      `words of row ${row}`,
      `s${row % 9}`,
      row < 310 ? '' : row % 2,
    ]);
    const late = rows.map(([text, , label]) => [text, label]);
    expect((await load({ 'a.csv': csv(late, 'text,verdict') })).summary.classes).toEqual({ 0: 295, 1: 295 });
  });

  test('a label with one class names the likelier columns', async () => {
    await expect(
      load({
        'a.csv': csv(
          ROWS.map((row) => [...row, 'x']),
          'text,verdict,label',
        ),
      }),
    ).rejects.toThrow(/only one class.*"verdict"/);
  });

  test('a number names a column where there is no such place, and warns where it is both', async () => {
    expect((await load({ 'a.csv': csv(ROWS, 'text,2024') }, { label: 2024, header: true })).rows).toEqual(ROWS);
    const { said } = await load(
      {
        'a.csv': csv(
          ROWS.map((row) => [...row, 'x']),
          'text,kind,2',
        ),
      },
      { label: 2, header: true },
    );
    expect(said).toMatch(/Took 2 as a place.*"kind".*give its place, 3/);
  });
});

describe('tools', () => {
  const choice = (label, more = {}) => ({ ...more, result: [{ from_name: 'kind', value: { choices: [label] } }] });
  test.each([
    [
      'Label Studio, with a dissenter and a skip',
      'a.json',
      JSON.stringify(
        ROWS.map(([body, label]) => ({
          data: { body },
          annotations: [choice('odd', { was_cancelled: true }), choice('other'), choice(label), choice(label)],
        })),
      ),
    ],
    [
      "Prodigy's choices",
      'a.jsonl',
      jsonl(([text, label]) => ({ text, accept: [label], answer: 'accept' })) +
        jsonl(([text]) => ({ text, accept: ['ham'], answer: 'ignore' })),
    ],
    [
      "Prodigy's answers on several labels",
      'a.jsonl',
      jsonl(([text, label]) => ({ text, label, answer: 'accept' })) +
        jsonl(([text]) => ({ text, label: 'ham', answer: 'reject' })),
    ],
    [
      "spaCy's pairs",
      'a.json',
      JSON.stringify(ROWS.map(([text, label]) => [text, { cats: { ham: label === 'ham', spam: label === 'spam' } }])),
    ],
    ["doccano's lists", 'a.jsonl', jsonl(([data, label], id) => ({ id, data, label: [label], Comments: [] }))],
    ["doccano's annotations", 'a.jsonl', jsonl(([text, label]) => ({ text, annotations: [{ label, user: 1 }] }))],
    [
      'pairs with the label first',
      'a.json',
      JSON.stringify({ train: FIRST.map((row) => row.toReversed()), test: SECOND.map((row) => row.toReversed()) }),
    ],
    [
      "Rasa's JSON",
      'a.json',
      JSON.stringify({ rasa_nlu_data: { common_examples: ROWS.map(([text, intent]) => ({ text, intent })) } }),
    ],
    [
      "Rasa's Markdown",
      'nlu.md',
      lines(([text, label]) => `## intent:${label}\n- ${text.replace('words', '[words](thing)')}\n## synonym:x\n- y`),
    ],
    [
      "Rasa's YAML",
      'nlu.yml',
      `nlu:\n${lines(([text, label]) => `- intent: ${label}\n  examples:\n  - text: |\n      ${text.replace('words', '[words]{"entity": "x"}')}`)}- regex: x\n  examples: |\n    - y\n`,
    ],
    [
      'sparse ARFF',
      'a.arff',
      `% made up\n@RELATION r\n@ATTRIBUTE 'the text' STRING\n@ATTRIBUTE k {ham,spam}\n@DATA\n${lines(([text, label]) => `{0 "${text}"${label === 'ham' ? '' : ', 1 spam'}} % note`)}{0 'no label', 1 ?}\n`,
    ],
    [
      "R's write.table",
      'a.txt',
      `"text" "label"\n${lines(([text, label], row) => `"${3 * row}" "${text}" "${label}"`)}"99" "left out" NA\n`,
    ],
    [
      "R's write.csv2",
      'a.csv',
      `"";"text";"label";"p"\r\n${lines(([text, label], row) => `"${row}";"${text}";"${label}";0,5\r`)}"99";"left out";NA;NA\r\n`,
    ],
    [
      'SurveyMonkey',
      'a.csv',
      `Respondent ID,Tell us,Which kind?\n,Open-Ended Response,Response\n${lines((row, id) => [id, ...row].join())}`,
    ],
    [
      "Qualtrics' workbook",
      'a.xlsx',
      workbookOf({
        S: [
          ['ResponseId', 'Q1', 'Q2'],
          ['Response ID', 'Tell us', 'Which kind?'],
          ...ROWS.map((row, id) => [`R_${id}`, ...row]),
        ],
      }),
    ],
  ])('%s', async (_, name, content) => expect((await load({ [name]: content })).rows).toEqual(ROWS));

  test("a survey's column goes by its question too", async () => {
    const { summary } = await load(
      { 'a.csv': readFileSync(join(folder, cases['qualtrics-three-headers'].path)) },
      { label: 'Which area is it about?' },
    );
    expect(summary).toMatchObject({ label: 'Q1', text: ['Q2'], rows: 36 });
  });

  test("ARFF's escapes are undone, and a quoted NA stays a class", async () => {
    const arff = "@relation r\n@attribute text string\n@attribute class {a,b}\n@data\n'it\\'s 5%,\\nok',a\n'?',b\n";
    expect((await load({ 'a.arff': arff })).rows).toEqual([
      ["it's 5%,\nok", 'a'],
      ['?', 'b'],
    ]);
    const regions = lines(([text], row) => `"${text}",${['"NA"', '"EU"', 'NA'][row % 3]}`);
    expect((await load({ 'a.csv': `"text","label"\n${regions}` })).summary.classes).toEqual({ EU: 4, NA: 4 });
  });

  test('lists of texts under their classes are rows', async () => {
    const byClass = Object.fromEntries(
      ['ham', 'spam'].map((name) => [name, ROWS.flatMap(([text, label]) => (label === name ? text : []))]),
    );
    expect((await load({ 'a.json': JSON.stringify(byClass) })).rows.sort()).toEqual(ROWS.toSorted());
  });

  test("Hugging Face's names come with their numbers", async () => {
    const { classNames } = await inspect({ input: join(folder, cases['huggingface-class-labels'].path) });
    expect(classNames).toEqual({ 0: 'negative', 1: 'neutral', 2: 'positive' });
  });
});

describe('labels', () => {
  const labelled = (labels, options) =>
    load({ 'a.tsv': `text\tlabel\n${lines(([text], row) => `${text}\t${labels[row % labels.length]}`)}` }, options);

  test.each(['#', '|', ';', ', ', '/', '+', ' '])(
    'lists joined by %j are known, even if one is named',
    async (mark) => {
      const labels = ['a', 'b', 'c', `a${mark}b`, `b${mark}c`];
      const { summary } = await labelled(labels, { labels: { a: 'x', [labels[3]]: 'y' } });
      expect(summary.classes).toEqual({ b: 5, c: 4, x: 3, y: 2 });
    },
  );

  test.each([
    [['C', 'C#', 'C++', 'F#']],
    [['Sci/Tech', 'World', 'Arts, crafts']],
    [['good', 'very good', 'bad', 'very bad']],
  ])('%j are plain labels', async (labels) => expect((await labelled(labels)).classes).toEqual(labels.toSorted()));

  test('3.10 is a code beside 3.9, and 2.50 a number beside 1.25', async () => {
    expect((await labelled(['3.9', '3.10', '3.1'], { labels: { 3.1: 'old' } })).classes).toEqual([
      '3.10',
      '3.9',
      'old',
    ]);
    expect((await labelled(['1.25', '2.50', '3.00', '2.5'])).classes).toEqual(['1.25', '2.5', '3']);
  });
});

describe('containers', () => {
  const arrow = (name) => readFileSync(join(folder, '../arrow', name));

  // pandas wrote these. The texts fill more than one block of LZ4.
  test.each(['lz4.feather', 'zstd.feather'])('%s is read', async (name) => {
    const { rows, ids } = await load({ [name]: arrow(name) }, { id: 'big' });
    expect(rows).toEqual(
      Array.from({ length: 4000 }, (_, row) => [`some words about number ${row % 7}`, ROWS[row % 2][1]]),
    );
    expect(listOf(ids)[0]).toBe('1152921504606846977');
    await expect(load({ [name]: arrow(name).subarray(0, 900) })).rejects.toThrow(/Cannot read the Arrow file/);
  });

  test("save_to_disk's folder is read, with its class names and lists", async () => {
    const files = {
      'data-00000-of-00001.arrow': arrow('stream.arrow'),
      'cache-1a.arrow': arrow('stream.arrow'),
      'state.json': '{"a": 1}',
    };
    expect((await inFolder(files)).summary).toMatchObject({
      classes: { 0: 1, 1: 2 },
      classNames: { 0: 'ham', 1: 'spam' },
    });
    expect((await inFolder(files, { label: 'tags' })).summary.classes).toEqual({ 0: 2, 1: 2, 2: 2 });
  });

  test.each([
    ['From a@example.org Mon Jan  1 00:00:00 2024\nSubject: a\n\nwords\n', /mbox file.*mailbox module/],
    ['$FL2@(#) IBM SPSS STATISTICS', /SPSS.*read_spss/],
    ['<stata_dta><header>', /Stata.*read_stata/],
    ['SQLite format 3\0', /SQLite.*sqlite3 -header -csv/],
  ])('%j is refused by name, also as a file for each class', async (start, advice) => {
    await expect(load({ a: start })).rejects.toThrow(advice);
    await expect(inFolder({ ham: start, spam: start })).rejects.toThrow(advice);
  });

  test("a file's extension is no class", async () => {
    const ids = lines((_, row) => row);
    expect(
      (await inFolder({ 'a.id': ids, 'a.txt': lines(([text, label]) => `__label__${label} ${text}`) })).rows,
    ).toEqual(ROWS);
    await expect(inFolder({ 'a.log': 'it began\nit ended', 'a.txt': TEXTS })).rejects.toThrow(/extension.*data.files/);
  });

  test("doccano's zip gives the label of most annotators, and drops what none has labelled", async () => {
    const exported = (labelsOf) =>
      jsonl(
        ([text, label], id) => ({ id, text, label: label ? labelsOf(label) : [], Comments: [] }),
        [...ROWS, ['not yet']],
      );
    const [right, wrong, idle] = [(label) => [label], () => ['odd'], () => []].map(exported);
    for (const files of [
      { 'all.jsonl': right },
      { 'a.jsonl': wrong, 'b.jsonl': right, 'c.jsonl': right, 'd.jsonl': idle },
    ])
      expect((await load({ 'a.zip': zipOf(files) })).rows).toEqual(ROWS);
  });

  test("doccano's fastText export has quotes and comments", async () => {
    const written =
      '__label__a plain \n"__label__b one, ""two""\nthree __comment__not sure"\n not yet \n__label__a more \n';
    expect((await load({ 'a.txt': written })).rows).toEqual([
      ['plain', 'a'],
      ['one, "two"\nthree', 'b'],
      ['more', 'a'],
    ]);
  });

  test("a Rasa folder's examples are read, and its stories are not", async () => {
    const nlu = (rows) => `nlu:\n${lines(([text, label]) => `- intent: ${label}\n  examples: |\n    - ${text}`, rows)}`;
    const files = {
      'nlu/a.yml': nlu(FIRST),
      'nlu/b.yml': nlu(SECOND),
      'rules.yml': 'rules: []\n',
      'stories.yml': 'stories: []\n',
    };
    expect((await inFolder(files)).rows).toEqual(ROWS);
  });

  test('a hidden sheet is passed over, unless it is named', async () => {
    const parts = unzipSync(
      workbookOf({ Old: [['text', 'label'], ...ROWS, ...ROWS], New: [['text', 'label'], ...ROWS] }),
    );
    const files = {
      'a.xlsx': zipOf({
        ...parts,
        'xl/workbook.xml': strFromU8(parts['xl/workbook.xml']).replace('name="Old"', 'name="Old" state="veryHidden"'),
      }),
    };
    expect(await load(files)).toMatchObject({ rows: ROWS, said: expect.stringMatching(/hidden.*"Old"/) });
    expect((await load(files, { sheet: 'Old' })).rows).toHaveLength(24);
  });

  test('a zip may hold ./, and a symbolic link is not dropped in silence', async () => {
    expect((await load({ 'a.zip': zipOf({ './': new Uint8Array(0), './d.csv': csv() }) })).rows).toEqual(ROWS);
    const { said } = await load({
      'a.tar': await tarOf({ 'a/1.txt': 'one', 'b/1.txt': 'two', 'b/2.txt': { linkTo: '1.txt' } }),
    });
    expect(said).toMatch(/Left out the symbolic links.*"b\/2.txt"/);
  });

  test('unpacking copies a hard link, but only of a file in the archive', async () => {
    const unpacked = async (linkTo) => {
      const place = scratch({
        'a.tar': await tarOf({ 'one.txt': 'one', 'two.txt': { linkTo, isHard: true } }),
        'outside.txt': 'private',
      });
      mkdirSync(join(place, 'out'));
      await extractArchive(join(place, 'a.tar'), 'a.tar', join(place, 'out'));
      return readdirSync(join(place, 'out')).map((name) => readFileSync(join(place, 'out', name), 'utf8'));
    };
    expect(await unpacked('one.txt')).toEqual(['one', 'one']);
    await expect(unpacked('../outside.txt')).rejects.toThrow(/link to no file of the archive/);
  });

  test('a Parquet column of vectors is not decoded', async () => {
    const strings = ['text', 'label'].map((name) => ({
      name,
      type: 'BYTE_ARRAY',
      converted_type: 'UTF8',
      repetition_type: 'REQUIRED',
    }));
    const file = parquetWriteBuffer({
      columnData: [
        ...strings.map(({ name }, column) => ({ name, data: ROWS.map((row) => row[column]) })),
        { name: 'vector', data: ROWS.map(() => Array(64).fill(0.5)) },
      ],
      schema: [
        { name: 'root', num_children: 3 },
        ...strings,
        { name: 'vector', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', type: 'FLOAT', repetition_type: 'OPTIONAL' },
      ],
    });
    const found = await inspect({ input: join(scratch({ 'a.parquet': Buffer.from(file) }), 'a.parquet') });
    expect(found).toMatchObject({ rows: 12, columns: ['text', 'label', 'vector'] });
    expect([found.preview[0][2], found.empty]).toEqual(['', { text: 0, label: 0 }]);
  });
});
