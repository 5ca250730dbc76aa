// Labels that must be worked out, and readings that must be doubted. Every file here is made up.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { load } from '../support/data.js';

const CLASSES = ['bill', 'login', 'ship'];
const SETS = [['bill'], ['login'], ['ship'], ['bill', 'login'], ['bill', 'ship'], ['login', 'ship']];
const rowsOf = (labels) =>
  Array.from({ length: 36 }, (_, row) => {
    const label = labels[row % labels.length];
    return [`some words on ${[label].flat().join(' and ')} in case ${row}`, label];
  });
const [ONE, SEVERAL] = [CLASSES, SETS].map(rowsOf);
const other = (label) => CLASSES[(CLASSES.indexOf(label) + 1) % 3];
const jsonl = (rows, make) => ({ 'a.jsonl': rows.map((row, at) => JSON.stringify(make(...row, at))).join('\n') });
const table = (rows, make) => {
  const records = rows.map((row, at) => make(...row, at));
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join();
  return [Object.keys(records[0]).join(), ...records.map((record) => line(Object.values(record)))].join('\n');
};
const csv = (rows, make) => ({ 'a.csv': table(rows, make) });
const cells = (spell) => csv(SEVERAL, (text, labels) => ({ text, labels: spell(labels) }));
const flags = (labels) => CLASSES.map((name) => Number(labels.includes(name)));
const chat = (text, label) => ({
  messages: [
    { role: 'system', content: 'Name the topic.' },
    { role: 'user', content: text },
    ...(label ? [{ role: 'assistant', content: label }] : []),
  ],
});
const VOTES = jsonl(ONE, (text, label) => ({ text, labels: [other(label), label, label] }));
const COUNTS = csv(ONE, (text, label) => ({
  text,
  ...Object.fromEntries(CLASSES.map((name) => [`n_${name}`, name === label ? 3 : 1])),
}));
const SHARES = csv(ONE, (text, _, row) => ({ text, share: [0, 0.25, 0.5, 0.75, 1, 0.1][row % 6] }));

describe('lists', () => {
  test.each([
    [
      'objects with a name',
      jsonl(SEVERAL, (body, labels) => ({ body, labels: labels.map((name) => ({ id: 7, name, color: 'ededed' })) })),
    ],
    [
      "GraphQL's edges",
      jsonl(SEVERAL, (text, own, row) => ({
        text,
        state: row % 2,
        labels: { edges: own.map((name) => ({ node: { name } })) },
      })),
    ],
    [
      'objects as Python prints them',
      cells((own) => `[${own.map((name) => `{'tag_id': 1, 'tag_name': '${name}'}`).join(', ')}]`),
    ],
    [
      'a flag under each name',
      cells((own) => `{${CLASSES.map((name) => `'${name}': ${Number(own.includes(name))}`).join(', ')}}`),
    ],
    ["Label Studio's CSV", cells((own) => (own.length > 1 ? JSON.stringify({ choices: own }) : own[0]))],
    [
      "Label Studio's short JSON",
      jsonl(SEVERAL, (text, own) => ({ text, topic: own.length > 1 ? { choices: own } : own[0] })),
    ],
    ['angle brackets', cells((own) => `<${own.join('><')}>`)],
    ['bars around', cells((own) => `|${own.join('|')}|`)],
    ["NumPy's scalars", cells((own) => `[${own.map((name) => `np.str_('${name}')`).join(', ')}]`)],
    ["NumPy's arrays", cells((own) => `array(['${own.join("', '")}'], dtype=object)`)],
    ['spaces in brackets', cells((own) => `[${own.join(' ')}]`)],
    ['line breaks', cells((own) => own.join('\n'))],
    ['a mark of two characters', cells((own) => own.join(';#'))],
    ["each annotator's list", jsonl(SEVERAL, (text, own) => ({ text, labels: [own, own, ['ship']] }))],
  ])('%s', async (_, files) => expect(await load(files)).toMatchObject({ rows: SEVERAL, warnings: [] }));

  test.each([
    ['floats', (own) => `[${flags(own).join('. ')}.]`, { 0: 18, 1: 18, 2: 18 }],
    [
      'truth values',
      (own) =>
        `[${flags(own)
          .map((flag) => (flag ? ' True' : 'False'))
          .join(' ')}]`,
      { 0: 18, 1: 18, 2: 18 },
    ],
    ['bare digits', (own) => flags(own).join(' '), { 0: 18, 1: 18, 2: 18 }],
    ['two labels', (own) => JSON.stringify(flags(own).slice(1)), { 0: 18, 1: 18 }],
  ])('flags as %s', async (_, spell, classes) => expect((await load(cells(spell))).summary.classes).toEqual(classes));

  test.each(['Bills, fees, refunds', 'Bills (fees, refunds)'])('the option %j stays whole', async (option) => {
    const { summary } = await load(cells((own) => own.join(', ').replace('bill', option)));
    expect(summary.classes).toEqual({ [option]: 18, login: 18, ship: 18 });
  });

  test('the limit on labels applies after minLabelRows', async () => {
    const rows = Array.from({ length: 2100 }, (_, row) => [`text ${row}`, [row % 2 ? 'a' : 'b', `rare${row}`]]);
    const files = jsonl(rows, (text, labels) => ({ text, labels }));
    expect((await load(files, { minLabelRows: 2 })).summary.classes).toEqual({ a: 1050, b: 1050 });
    await expect(load(files, { minLabelRows: 1 })).rejects.toThrow(/leaves 2,102 labels/);
    await expect(load(files)).rejects.toThrow(/more than 2,000.*minLabelRows/);
  });
});

describe('one label', () => {
  test.each([
    ['votes in a list', VOTES],
    ['votes between marks', csv(ONE, (text, label) => ({ text, labels: [label, other(label), label].join(';') }))],
    ['counts of votes', COUNTS],
    ['counts with a gap', { 'a.csv': COUNTS['a.csv'].replace('"1"', '') }],
    [
      'a column for each rater',
      csv(ONE, (text, label) => ({ text, rater_a: other(label), rater_b: label, rater_c: label })),
    ],
    ['an object', jsonl(ONE, (text, name) => ({ text, label: { color: name === 'bill' ? 'red' : 'blue', name } }))],
    [
      "responses beside a model's suggestions",
      jsonl(ONE, (text, value) => ({
        text,
        suggestions: { label: { value: other(value), agent: 'a' } },
        responses: { label: [{ value, user_id: 'u' }] },
      })),
    ],
    ['a chat', jsonl(ONE, chat)],
    [
      'a chat in parts, with a JSON answer',
      jsonl(ONE, (text, label) => ({
        contents: [
          { role: 'user', parts: [{ text }] },
          { role: 'model', parts: [{ text: JSON.stringify({ label }) }] },
        ],
      })),
    ],
  ])('%s', async (_, files) => expect(await load(files)).toMatchObject({ rows: ONE, warnings: [] }));

  test('paths count from either end, in the test file too, and a wrong one is refused', async () => {
    const files = { ...jsonl(ONE, chat), 'b.jsonl': jsonl(ONE.slice(0, 3), chat)['a.jsonl'] };
    const options = { text: 'messages.1.content', label: 'messages.-1.content' };
    expect((await load(files, options, { testPath: 'b.jsonl' })).rows).toEqual([...ONE, ...ONE.slice(0, 3)]);
    await expect(load(files, { label: 'messages.-1.contents' })).rejects.toThrow(/no column "messages.-1.contents"/);
  });

  test('shares beside a label column are no votes', async () => {
    const files = csv(ONE, (text, genre, row) => ({ text, genre, upper: row / 100, lower: 1 - row / 100 }));
    expect(await load(files)).toMatchObject({ rows: ONE, warnings: [] });
  });

  test('a tie is no label', async () => {
    const files = jsonl(
      [
        ['x', ['a', 'b']],
        ['y', ['a', 'A', 'b']],
        ['z', ['b']],
      ],
      (text, label) => ({ text, label }),
    );
    expect(await load(files, { votes: true })).toMatchObject({
      rows: [
        ['y', 'a'],
        ['z', 'b'],
      ],
      said: expect.stringMatching(/Dropped 1 row.*tied votes/),
    });
  });

  test('cuts give classes in the order of their ranges, under any names', async () => {
    const files = csv(ONE, (text, _, row) => ({ text, score: row - 6 }));
    const { classes, summary } = await load(files, { cuts: [-2, 3, 10] });
    expect(classes.map((name) => [name, summary.classes[name]])).toEqual([
      ['x < -2', 4],
      ['-2 <= x < 3', 5],
      ['3 <= x < 10', 7],
      ['x >= 10', 20],
    ]);
    const named = await load(files, { cuts: [3], labels: { 'x < 3': 'low', 'x >= 3': 'high', '-1': null } });
    expect([named.classes, named.summary.classes]).toEqual([['low', 'high'], { low: 8, high: 27 }]);
  });

  test('one cut makes a label of each column that reaches it', async () => {
    const files = csv(SEVERAL, (text, own) => ({
      text,
      ...Object.fromEntries(CLASSES.map((name) => [name, own.includes(name) ? 0.5 : 0.4])),
    }));
    expect((await load(files, { label: CLASSES, cuts: [0.5] })).rows).toEqual(SEVERAL);
  });
});

describe('join', () => {
  const texts = csv(ONE, (text, _, id) => ({ id, text }));
  const labels = table(ONE, (_, label, id) => ({ id: `${id}.0`, label })).split('\n');
  const joining = (lines, options) =>
    load({ ...texts, 'b.csv': [labels[0], ...lines].join('\n') }, { join: { path: 'b.csv', on: 'id' }, ...options });

  test('rows are matched by key, and unmatched and repeated keys are counted', async () => {
    const { rows, said } = await joining([...labels.slice(3).reverse(), '5,bill', '98,bill', '99,bill']);
    expect(rows).toEqual(ONE.slice(2));
    for (const count of [/repeats 1 key/, /b.csv has no match for 2 rows/, /a.csv has no match for 2 keys/])
      expect(said).toMatch(count);
  });

  test('a row for each vote is counted', async () => {
    const dissent = ONE.map(([, label], id) => `${id},${other(label)}`);
    expect((await joining([...dissent, ...labels.slice(1), ...labels.slice(1)], { votes: true })).rows).toEqual(ONE);
  });

  test('keys that never match are refused', () =>
    expect(joining(['x,bill', 'y,ship'], { label: 'label' })).rejects.toThrow(/No "id" of/));
});

describe('doubts', () => {
  test.each([
    ['shares', SHARES, /shares.*data.cuts=\[0.5\]/],
    ['spans', jsonl(ONE, (text, label) => ({ text, label: [[0, 4, label]] })), /spans/],
    ['lists cut short', cells((own) => `['${own.join("', '")}']`.slice(0, 12)), /unbalanced brackets/],
    [
      'objects with no name',
      cells((own) => JSON.stringify({ a: own.length * 2, b: own[0], c: own[0] })),
      /holds objects|unbalanced/,
    ],
    [
      'a score for every class',
      jsonl(ONE, (text) => ({ text, labels: CLASSES.map((label) => ({ label, score: 0.3 })) })),
      /every row the same labels/,
    ],
  ])('%s are refused', (_, files, cause) => expect(load(files)).rejects.toThrow(cause));

  test.each([
    ['combinations', cells((own) => own.join('_')), {}, /combinations.*labelSeparator to "_"/],
    ['only predictions', csv(ONE, (text, predicted_label) => ({ text, predicted_label })), {}, /a model's guesses/],
    [
      'half a pair',
      csv(ONE, (text, label) => ({ premise: text, hypothesis: text, label })),
      {},
      /pair.*"hypothesis" was left out/,
    ],
    [
      'a joined pair',
      csv(ONE, (text, label) => ({ text_a: text, text_b: text, label })),
      { text: ['text_a', 'text_b'] },
      /cannot learn how they relate/,
    ],
    [
      'other writing',
      csv(ONE, (text, label, row) => ({ text, label, more: `quite another matter went wrong here ${row}` })),
      {},
      /Left out the writing in "more"/,
    ],
  ])('%s get a warning', async (_, files, options, cause) =>
    expect((await load(files, options)).warnings.join()).toMatch(cause),
  );

  test.each([
    [[':)', ':(', '[0, 5)']],
    [['1', '1.5', '2', '2.5']],
    [['0', '0.5', '1']],
    [['so so', 'good', 'bad']],
    [['1,1', '2,2', '3,3']],
    [['a > x', 'a > y', 'b > x', 'b > y', 'c > x', 'c > y']],
    [['very good', 'good', 'bad', 'very bad']],
  ])('%j are clean', async (labels) => {
    const { classes, warnings } = await load(csv(rowsOf(labels), (text, label) => ({ text, label })));
    expect([classes.toSorted(), warnings]).toEqual([labels.toSorted(), []]);
  });

  test('an experiment file keeps its reading, and is told of the better one', async () => {
    const keeping = { keepsReading: true };
    const votes = await load(VOTES, {}, keeping);
    expect([votes.summary.classes, votes.warnings]).toEqual([
      { bill: 24, login: 24, ship: 24 },
      [expect.stringMatching(/set data.votes to true/)],
    ]);
    expect((await load(VOTES, { votes: false }, keeping)).warnings).toEqual([]);
    const shares = await load(SHARES, {}, keeping);
    expect([shares.classes.length, shares.warnings]).toEqual([6, [expect.stringMatching(/data.cuts/)]]);
  });
});

describe('a guess lasts', () => {
  const command = async (folder, ...args) => {
    const { status, stdout, stderr } = await textsweep(args, folder);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const exported = async (files, ...flags) => {
    const folder = scratch(files);
    const quick = ['models=naiveBayes', 'features={}', 'ensemble=none', 'split.folds=2', 'split.repeats=1'].flatMap(
      (set) => ['--set', set],
    );
    const { id } = JSON.parse(
      await command(
        folder,
        'run',
        Object.keys(files)[0],
        '--json',
        '--no-report',
        '--workers',
        '1',
        ...quick,
        ...flags,
      ),
    );
    await command(folder, 'export', id, '--out', 'model');
    return folder;
  };

  test.each([
    ['votes', VOTES, []],
    ['counts', COUNTS, []],
    ['one flag a row', jsonl(ONE, (text, label) => ({ text, label: flags([label]) })), []],
    [
      'cuts',
      csv(ONE, (text, label, row) => ({ text, score: CLASSES.indexOf(label) + row / 100 })),
      ['--set', 'data.cuts=[1,2]'],
    ],
    [
      'a join',
      { ...csv(ONE, (text, _, id) => ({ id, text })), 'b.csv': table(ONE, (_, label, id) => ({ id, label })) },
      ['--set', 'data.join={path: b.csv, on: id}'],
    ],
  ])('evaluate follows %s', async (_, files, more) => {
    const folder = await exported(files, ...more);
    const { rows, scores } = JSON.parse(await command(folder, 'evaluate', 'model', Object.keys(files)[0], '--json'));
    expect([rows, scores.accuracy.score]).toEqual([36, 1]);
  });

  test('predict finds the text of a chat that has no answer yet', async () => {
    const folder = await exported({
      ...jsonl(ONE, chat),
      'new.jsonl': jsonl(ONE.slice(0, 3), (text) => chat(text))['a.jsonl'],
    });
    const lines = (await command(folder, 'predict', 'model', 'new.jsonl')).trim().split(/\r?\n/);
    expect(lines.slice(1).map((line) => line.split(',')[1])).toEqual(CLASSES);
  });

  test('init writes it down', async () => {
    const folder = scratch(COUNTS);
    await command(folder, 'init', 'a.csv');
    expect(readFileSync(join(folder, 'a.yaml'), 'utf8')).toContain('votes: true');
    expect(JSON.parse(await command(folder, 'inspect', 'a.yaml', '--json'))).toMatchObject({
      classes: { bill: 12, login: 12, ship: 12 },
      warnings: [],
    });
  });
});
