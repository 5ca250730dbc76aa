import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { detectLanguage } from '../../src/data/language.js';
import { dataOptions } from '../../src/data/options.js';
import { loadDataset } from '../../src/io/load.js';
import { toStrings } from '../../src/support/strings.js';
import { listOf, load } from '../support/data.js';
import { needShared, sharedData } from '../support/requirements.js';

const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join('');
const labelled = (...labels) => ({
  'a.csv': `text,label\n${lines(labels.length, (row) => `words ${row},"${labels[row]}"`)}`,
});
const sentence = (row) => `this is sentence number ${row} of the file`;

describe('labels', () => {
  test('one number written in several ways is one class, and numbers sort by value', async () => {
    const { classes, summary, said } = await load(
      labelled('1', '1.0', ' 1', '+1', '10', '2', '-1', '2,0', '1.00e+00', '１'),
    );
    expect(classes).toEqual(['-1', '1', '2', '10']);
    expect(summary.classes).toEqual({ '-1': 1, 1: 6, 2: 2, 10: 1 });
    expect(said).toMatch(/Merged labels/);
  });

  test('case, outer spaces and the composition of accents merge, under the commonest spelling', async () => {
    const { summary } = await load(labelled('SPAM', 'spam', 'spam\u00a0', 'spam', 'caf\u00e9', 'cafe\u0301'));
    expect(summary.classes).toEqual({ café: 2, spam: 4 });
  });

  test('rows without a label or a text are counted, and the rest keep their row numbers', async () => {
    const { summary, ids, warnings } = await load({
      'a.csv': 'text,label\na b,1\n ,0\nc d,\ne f,#DIV/0!\ng h,NA\ni j,0\n',
    });
    expect(summary.dropped).toEqual({ noLabel: 3, noText: 1 });
    expect(listOf(ids)).toEqual(['1', '6']);
    expect(warnings).toEqual([
      expect.stringMatching(/3 rows .*line 4\) with no label/),
      expect.stringMatching(/line 3\) with no text/),
    ]);
  });

  test('a class of one row among large ones is pointed out, with its line', async () => {
    const { warnings } = await load(labelled(...'ababababab', 'a.'));
    expect(warnings).toEqual([expect.stringMatching(/Only one row has the label "a.": .*line 12/)]);
  });

  test('renames merge classes, and null leaves one out', async () => {
    const options = { labels: { 1: 'bad', 2: 'bad', 3: null, 5: 'good' }, positive: 'bad' };
    const { summary, positive } = await load(labelled('1.0', '2', '3', '5'), options);
    expect(summary.classes).toEqual({ bad: 2, good: 1 });
    expect(positive).toBe(0);
  });

  test('a rename that matches nothing is refused if it looks like a typo, and else draws a warning', async () => {
    await expect(load(labelled('spam', 'ham'), { labels: { ham: 0, spma: 1 } })).rejects.toMatchObject({
      option: ['data', 'labels', 'spma'],
      message: expect.stringContaining('Did you mean "spam"?'),
    });
    const { warnings } = await load(labelled('spam', 'ham'), { labels: { ham: 0, spam: 1, unsure: 1 } });
    expect(warnings.join()).toMatch(/renames "unsure", but no row/);
  });

  test('constructor and __proto__ work as labels, renames and column names', async () => {
    const options = dataOptions.parse(
      JSON.parse(
        '{"path":"a.jsonl","text":"constructor","label":"__proto__","labels":{"__proto__":"toString","x":"__proto__"}}',
      ),
    );
    const content = ['__proto__', 'constructor', 'x']
      .map((label) => `{"constructor":"a b","__proto__":"${label}"}`)
      .join('\n');
    const { summary } = await load({ 'a.jsonl': content }, options);
    expect(Object.entries(summary.classes)).toEqual([
      ['__proto__', 1],
      ['constructor', 1],
      ['toString', 1],
    ]);
  });

  test.each([
    ['a single class', labelled('a', 'A'), {}, /only one class/],
    ['an unknown positive class', labelled('spam', 'ham'), { positive: 'spamm' }, /Did you mean "spam"/],
    ['the text as the label', labelled('a', 'b'), { text: 'label', label: 2 }, /both the text and the label/],
    [
      'a filter that nothing passes',
      labelled('a', 'b'),
      { where: { label: 'c' } },
      /asks for "c" in "label", which holds "a", "b"/,
    ],
  ])('%s is refused', async (_, files, options, message) => {
    await expect(load(files, options)).rejects.toThrow(message);
  });

  test.each([30, 5000])('an id among %i rows is refused as a label, and the likely column is named', async (rows) => {
    const files = { 'a.csv': `key,text,mood\n${lines(rows, (row) => `k${row},${sentence(row)},${row % 2}`)}` };
    await expect(load(files, { label: 'key' })).rejects.toThrow(/looks like an id.*Likely label columns: "mood"/);
  });
});

describe('columns', () => {
  const files = { 'a.csv': 'Title, Review Text ,Cafe\u0301\nhead,body one,a\n,body two,b\n' };

  test('are found in any case, spacing or composition, or by number, and texts join', async () => {
    expect((await load(files, { text: [1, 'review_text'], label: 'caf\u00e9' })).rows).toEqual([
      ['head body one', 'a'],
      ['body two', 'b'],
    ]);
  });

  test('dates are not taken for texts', async () => {
    await expect(load({ 'a.csv': 'day,label\n2024-01-10,a\n2024-01-11,b\n' })).rejects.toThrow(
      /No column .* looks like a text/,
    );
  });

  test('a missing one names the nearest, and the option at fault', async () => {
    await expect(load(files, { text: 'titel' })).rejects.toMatchObject({
      option: ['data', 'text'],
      message: expect.stringContaining('Did you mean "Title"?'),
    });
  });

  const prices = async (values, options = {}) => {
    const content = `text\tlabel\tprice\n${lines(values.length, (row) => `a b\t${row % 2}\t${values[row]}`)}`;
    const { columns } = await load({ 'a.tsv': content }, options, { columns: [{ column: 'price', numeric: true }] });
    return listOf(columns[0].values);
  };

  test('numeric ones lose their decimal commas and thousands marks', async () => {
    expect(await prices(['1.234', '2,5', '1 000,25', 'n/a'])).toEqual(['1234', '2.5', '1000.25', '']);
    expect(await prices(['1,234', '2.5', '1e3'])).toEqual(['1234', '2.5', '1e3']);
  });

  test('a number that can be read two ways, or not at all, is refused', async () => {
    await expect(prices(['1,234', '7'])).rejects.toThrow(/line 2: "1,234".*two ways.*data.decimal/);
    expect(await prices(['1,234', '7'], { decimal: ',' })).toEqual(['1.234', '7']);
    await expect(prices(['1', 'cheap'])).rejects.toThrow(/line 3: "cheap".*is not a number/);
  });
});

test.each([
  [
    'class, title and body with no header',
    lines(40, (row) => `"${(row % 4) + 1}","Title ${row}","${sentence(row)}"`),
    'column3',
    'column1',
    40,
  ],
  [
    'a sorted class beside a constant column',
    lines(900, (row) => `"NO_QUERY","${row < 600 ? 0 : 4}","${1e9 + row}","user${row}","${sentence(row)}"`),
    'column5',
    'column2',
    900,
  ],
  [
    'a header of unusual names',
    `v1,v2\n${lines(20, (row) => `${row % 2 ? 'ham' : 'spam'},${sentence(row)}`)}`,
    'v2',
    'v1',
    20,
  ],
  [
    'a first row whose class is a usual column name',
    lines(20, (row) => `${row % 2 ? 'ham' : 'spam'}\t${sentence(row)}`),
    'column2',
    'column1',
    20,
  ],
  [
    'a header of long questions',
    `How happy are you with us?,What would you like us to do better?\n${lines(20, (row) => `${row % 2 ? 'Very' : 'Not'},${sentence(row)}`)}`,
    'What would you like us to do better?',
    'How happy are you with us?',
    20,
  ],
  [
    'many columns',
    `tweet_id,airline_sentiment,airline_sentiment_confidence,airline,airline_sentiment_gold,text,link\n${lines(60, (row) => `${row},${['good', 'bad', 'so-so'][row % 3]},0.${row},Air ${row % 2},,${sentence(row)},https://example.com/${'x'.repeat(50)}${row}`)}`,
    'text',
    'airline_sentiment',
    60,
  ],
  [
    'a class and subclass before each question',
    lines(20, (row) => `${row % 2 ? 'LOC:city' : 'NUM:date'} What, then, is ${row} ?`),
    'text',
    'label',
    20,
  ],
  [
    'a digit before each sentence',
    lines(20, (row) => `${row % 2} a warm ${', funny '.repeat(row % 3)}film ${row}`),
    'text',
    'label',
    20,
  ],
  [
    'a text and a class around a semicolon',
    lines(20, (row) => `well, ${sentence(row)};${row % 2 ? 'joy' : 'fear'}`),
    'column1',
    'column2',
    20,
  ],
])('the columns are guessed in a file with %s', async (_, content, text, label, rows) => {
  expect((await load({ 'a.txt': content })).summary).toMatchObject({ text: [text], label, rows });
});

test.for([
  ['spam.csv', 5572],
  ['SMSSpamCollection', 5574],
  ['waimai_10k.csv', 11_987],
])('%s gives all its %i rows and two classes with no options', async ([path, rows], context) => {
  needShared(context);
  const { summary, classes } = await loadDataset({ options: { path }, folders: [join(sharedData, 'other')], seed: 1 });
  expect([summary.rows, classes.length]).toEqual([rows, 2]);
});

describe('paths', () => {
  test('the first alternative that exists is read, with its own options', async () => {
    const path = ['gone.csv', { path: 'a.csv', text: 'text', labels: { p: 'positive' } }];
    expect((await load(labelled('p', 'n'), { path, text: 'review' })).classes).toEqual(['n', 'positive']);
    await expect(load(labelled('p', 'n'), { path: [{ path: 'a.csv', text: 'x' }] })).rejects.toMatchObject({
      option: ['data', 'path', 0, 'text'],
    });
  });

  test('missing data says where to get it and where to put it', async () => {
    const source = { page: 'https://example.com/set', note: 'It needs a login.' };
    await expect(load({}, { path: 'set/train.csv', source })).rejects.toThrow(
      /example.com\/set\nIt needs a login.\nPut it at .*set.train.csv/,
    );
  });

  test("a test file's rows follow the others, matched by column name, and are not sampled", async () => {
    const files = {
      ...labelled('a', 'b', 'a', 'b'),
      'test.jsonl': '{"label":"B","text":"t1"}\n{"label":"b","text":"t2"}\n{"label":"c","text":"t3"}',
    };
    const { rows, testFileStart, warnings } = await load(
      files,
      { sample: { perClass: 1 } },
      { testPath: 'test.jsonl' },
    );
    expect(testFileStart).toBe(2);
    expect(rows.slice(2)).toEqual([
      ['t1', 'b'],
      ['t2', 'b'],
      ['t3', 'c'],
    ]);
    expect(warnings.join()).toMatch(/Only the test file has "c"/);
  });
});

test('the hash follows the rows, not the format', async () => {
  const hash = async (name, content) => (await load({ [name]: content })).summary.hash;
  const csv = await hash('a.csv', 'text,label\na b,1\nc d,2\n');
  expect(await hash('a.jsonl', '{"text":"a b","label":1.0}\n{"text":"c d","label":2}')).toBe(csv);
  expect(await hash('a.csv', 'text,label\na b,2\nc d,1\n')).not.toBe(csv);
});

describe('sampling', () => {
  // Sorted, with a tenth of the rows in one class, and long enough to be pruned while it is read.
  const files = {
    'a.csv': `text,label,number\n${lines(60_000, (row) => `${sentence(row)},${row < 54_000 ? 'big' : 'small'},${row}`)}`,
  };
  const draw = async (sample, seed = 1) => {
    const dataset = await load(files, { sample }, { seed, columns: [{ column: 'number' }] });
    return { ...dataset, numbers: listOf(dataset.columns[0].values).map(Number) };
  };

  test('so many rows per class are drawn evenly, in order, with their columns in step', async () => {
    const { summary, numbers, rows, ids } = await draw({ perClass: 2000 });
    expect(summary.classes).toEqual({ big: 2000, small: 2000 });
    expect(numbers).toEqual(numbers.toSorted((one, other) => one - other));
    expect(rows).toEqual(numbers.map((row) => [sentence(row), row < 54_000 ? 'big' : 'small']));
    expect(listOf(ids)).toEqual(numbers.map((row) => String(row + 1)));
    for (let start = 0; start < 54_000; start += 13_500) {
      // 500 are expected in each quarter, with a standard deviation of 19.
      expect(Math.abs(numbers.filter((row) => row >= start && row < start + 13_500).length - 500)).toBeLessThan(76);
    }
  });

  test('where a class has too few, every class takes that many, with a warning', async () => {
    const { summary, warnings } = await draw({ perClass: 7000 });
    expect(summary.classes).toEqual({ big: 6000, small: 6000 });
    expect(warnings.join()).toMatch(/"small" has only 6,000 rows/);
  });

  test('a fraction keeps about that share', async () => {
    // The standard deviation is 106.
    expect(Math.abs((await draw(0.25)).summary.rows - 15_000)).toBeLessThan(424);
  });

  test('a number of rows is exact, and the seed alone decides which', async () => {
    const [first, again, other] = [await draw(500), await draw(500), await draw(500, 2)];
    expect(first.numbers).toHaveLength(500);
    expect(again.numbers).toEqual(first.numbers);
    expect(other.numbers).not.toEqual(first.numbers);
  });
});

test.each([
  ['The food was cold and the waiter forgot that we were there', 'english', false],
  ['Das Essen war kalt und der Kellner hat uns nicht mehr gesehen', 'german', false],
  ['La comida estaba fría y el camarero no nos hizo caso en toda la noche', 'spanish', false],
  ['饭菜是凉的，服务员也不理我们', 'chinese', true],
  ['料理は冷たくて、店員も来ませんでした', 'japanese', true],
  ['อาหารเย็นและพนักงานไม่มา', null, true],
  ['xq17 zzkw 9000', null, false],
])('the language of "%s" is %s', (text, language, unspaced) => {
  expect(detectLanguage(toStrings([text]))).toEqual({ language, unspaced });
});

test('a column of numbers named as the text is warned of, with the likely one', async () => {
  const files = { 'a.csv': `id,body,label\n${lines(8, (row) => `${row},${sentence(row)},${row % 2}`)}` };
  expect((await load(files, { text: 'id' })).warnings).toEqual([
    'The text column "id" holds numbers. Did you mean "body"?',
  ]);
  expect((await load(files, { text: ['id', 'body'] })).warnings).toEqual([]);
});

test('a guessed label with an unusual name and many values is a warning', async () => {
  const { warnings } = await load({ 'a.csv': `keyword,text\n${lines(90, (row) => `k${row % 30},${sentence(row)}`)}` });
  expect(warnings).toEqual([expect.stringMatching(/^Took "keyword" as the label/)]);
});
