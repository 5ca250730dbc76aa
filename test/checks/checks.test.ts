import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { json, proseOf } from '../report/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { needShared, sharedData } from '../support/requirements.js';
import { startRunBrowser } from '../support/servers.js';
import { madeUpRows, taggedRows, toCsv, toJsonLines } from '../support/texts.js';

const plain = madeUpRows({ rows: 1000, signal: 0.25 });
const other = (label) => (label === 'pos' ? 'neg' : 'pos');

async function ran(rows, more = {}, ...flags) {
  const experiment = {
    data: { path: 'rows.jsonl', text: 'text', label: 'label' },
    split: { folds: 3 },
    models: ['naiveBayes'],
    ...more,
  };
  const folder = scratch({ 'rows.jsonl': toJsonLines(rows), 'sweep.json': JSON.stringify(experiment) });
  const run = await json(
    ['run', 'sweep.json', '--workers', '1', ...(flags.length > 0 ? flags : ['--no-report'])],
    folder,
  );
  const check = (name) => run.checks.find((own) => own.name === name);
  const group = (by, value) => run.slices.find((own) => own.by === by).groups.find((own) => own.value === value);
  return { folder, run, check, group };
}

test('clean data passes every check, and its slices hold every row', async () => {
  const { run } = await ran(plain);
  expect(run.checks.map(({ name, status }) => `${name} ${status}`)).toEqual(
    ['leak', 'shift', 'testGap', 'copies', 'baseline'].map((name) => `${name} passed`),
  );
  expect(run.slices.map(({ by, groups }) => [by, groups.reduce((sum, { rows }) => sum + rows, 0)])).toEqual([
    ['length', 1000],
    ['novelty', 1000],
  ]);
});

test.each([
  [{ folds: 'none' }, 200, ['testGap']],
  [{ folds: 3, test: 'none' }, 1000, ['shift', 'testGap']],
])('with the split %j, %i rows are sliced, and %j skipped', async (split, rows, skipped) => {
  const { run } = await ran(plain, { split });
  expect(run.checks.filter(({ status }) => status === 'skipped').map(({ name }) => name)).toEqual(skipped);
  expect(run.slices[0].groups.reduce((sum, own) => sum + own.rows, 0)).toBe(rows);
});

test.each([
  ['a tag on some rows', ({ text, label }, at) => (at % 6 ? text : `rated ${label}ly ${text}`), /"rated (pos|neg)ly"/],
  [
    'a signature of one class',
    ({ text, label }, at) => (label === 'pos' && at % 5 === 0 ? `${text}\nsent by the sales desk` : text),
    /"sent by the sales desk"/,
  ],
  [
    'many senders',
    ({ text, label }, at) => `From: ${label}${at % 25}@example.org\nDate: today\n\n${text}`,
    /stripMail/,
  ],
])('%s is a leak', async (_, textOf, evidence) => {
  const { run, check } = await ran(plain.map((row, at) => ({ ...row, text: textOf(row, at) })));
  expect(check('leak')).toMatchObject({ status: 'warning', message: expect.stringMatching(evidence) });
  expect(run.warnings).toContain(check('leak').message);
});

test('neither a keyword within the texts nor a header that is stripped is a leak', async () => {
  const rows = plain.map(({ text, label }, at) => ({
    text: `From: ${label}@example.org\nDate: today\n\n${text
      .split(' ')
      .toSpliced(at % 12, 0, `${label} rate`)
      .join(' ')}`,
    label: at % 50 ? label : other(label),
  }));
  expect((await ran(rows, { features: { stripMail: true } })).check('leak').status).toBe('passed');
});

test('a column that tells the label warns only if a model reads it', async () => {
  const rows = plain.map((row, at) => ({ ...row, desk: `${row.label}${at % 3}` }));
  const read = await ran(rows, { features: [{}, { columns: [{ column: 'desk', encoding: 'oneHot' }] }] });
  const without = read.run.trials[0].cv.f1Macro.mean.toFixed(3);
  expect(read.check('leak').message).toMatch(
    new RegExp(`"desk" gives the label away.*without it has f1Macro ${without}`),
  );
  const { checks, slices } = await json(
    ['run', 'rows.jsonl', '--workers', '1', '--no-report', '--set', 'models=[naiveBayes]'],
    read.folder,
  );
  expect(checks[0]).toMatchObject({ status: 'passed', message: expect.stringContaining('"desk" would') });
  expect(slices.map(({ by }) => by)).toEqual(['length', 'novelty']);
});

test('test rows with other words and meanings warn twice, and are sliced alone', async () => {
  const rows = plain.map((row, at) =>
    at < 750
      ? { ...row, part: 'old' }
      : { text: `${row.text} fresh${at % 2}`, label: at % 2 ? other(row.label) : row.label, part: 'new' },
  );
  const { run, check } = await ran(rows, { split: { folds: 3, test: { column: 'part', value: 'new' } } });
  expect(check('shift')).toMatchObject({
    status: 'warning',
    message: expect.stringMatching(/more of "fresh\d", "fresh\d"/),
  });
  expect(check('shift').privateMessage).not.toContain('fresh');
  expect(check('testGap').status).toBe('warning');
  expect(run.slices[0].groups.reduce((sum, own) => sum + own.rows, 0)).toBe(250);
});

test('a test set with other class shares warns', async () => {
  const rows = plain.map((row, at) => ({ ...row, part: at % (row.label === 'pos' ? 3 : 20) ? 'old' : 'new' }));
  const { check } = await ran(rows, { split: { folds: 3, test: { column: 'part', value: 'new' } } });
  expect(check('shift').message).toMatch(/is (8|1)\d% of the test rows/);
});

const random = seedrandom('channels');
const channels = madeUpRows({ rows: 2000, signal: 0.4 }).map((row, at) => {
  const channel = at % 10 ? 'mail' : 'secretchat';
  return { ...row, channel, label: channel !== 'mail' && random() < 0.35 ? other(row.label) : row.label };
});

test('a data file is sliced by its categories, in the terminal, the report and the run browser', async () => {
  const folder = scratch({ 'rows.csv': toCsv(channels) });
  const { stdout } = await textsweep(['run', 'rows.csv', '--workers', '1', '--set', 'models=[naiveBayes]'], folder);
  expect(stdout).toContain('It is weaker where channel is "secretchat" (200 rows)');
  const { id, report } = await json(['show', 'latest'], folder);
  expect(proseOf(report)).toMatch(/Will it hold\?.*The winner is weaker where channel is secretchat/s);
  const url = await startRunBrowser(folder);
  const page = async (path) => (await fetch(new URL(path, url))).text();
  const [, link] = /href="([^"]+)"><bdi>secretchat/.exec(await page(`/run?run=${id}`));
  expect(await page(link.replaceAll('&amp;', '&'))).toContain('Predictions for 200 rows');

  const { slices } = await json(['evaluate', 'latest', 'rows.csv', '--slice', 'channel'], folder);
  expect(slices[0].groups[1]).toMatchObject({ value: 'secretchat', rows: 200, verdict: 'worse' });
});

test("a private report shows neither a slice's value nor a leaking phrase", async () => {
  const rows = channels.map((row, at) => ({ ...row, text: at % 7 ? row.text : `[secret${row.label}] ${row.text}` }));
  const { run, check, group } = await ran(rows, { metric: 'logLoss' }, '--slice', 'channel', '--no-source-text');
  expect([check('leak').status, group('channel', 'secretchat').verdict]).toEqual(['warning', 'worse']);
  expect(proseOf(run.report)).toContain('Boilerplate gives the label away');
  expect(readFileSync(run.report, 'utf8')).not.toContain('secret');
});

test('an outside winner is sliced, and a hard class and a better finalist are named', async () => {
  const rows = madeUpRows({ rows: 1500 }).map((row) => {
    const [desk, source] = [
      random() < (row.label === 'neg' ? 0.5 : 0.05) ? 'returns' : 'sales',
      random() < 0.1 ? 'fax' : 'web',
    ];
    const guess = (error) => (random() < error ? other(row.label) : row.label);
    return {
      ...row,
      desk,
      source,
      first: guess(row.label === 'neg' ? 0.35 : 0.02),
      second: guess(source === 'fax' ? 0 : 0.35),
    };
  });
  const models = ['first', 'second'].map((column) => ({ type: 'predictions', name: column, column }));
  const { run, group } = await ran(rows, { models, metric: 'accuracy', slices: ['desk', 'source'] });
  const returns = rows.filter(({ desk }) => desk === 'returns');
  expect(group('desk', 'returns')).toMatchObject({
    rows: returns.length,
    score: expect.closeTo(returns.filter(({ first, label }) => first === label).length / returns.length, 9),
    verdict: 'unclear',
    hardClass: 'neg',
  });
  expect(group('source', 'fax').betterTrial).toEqual({ trial: run.trials[1].id, score: 1 });
});

test('rows with several labels are sliced, by numbers too', async () => {
  const rows = taggedRows({ rows: 800 }).map((row, at) => ({
    ...row,
    price: `$${at}`,
    text: at < 200 ? row.text.replace(/t\d/g, '') : row.text,
  }));
  const { group } = await ran(rows, {
    data: { path: 'rows.jsonl', emptyLabels: 'keep' },
    models: ['linearSvc'],
    slices: [{ column: 'price', as: 'numbers' }],
  });
  expect(group('price', '0 to 199 $')).toMatchObject({ rows: 200, verdict: 'worse' });
});

test('predict and evaluate warn of rows of another kind, and can fail on them', async () => {
  const fresh = madeUpRows({ rows: 300, signal: 0.25, seed: 'later' });
  const changed = fresh.map((row) => ({ ...row, text: row.text.replace(/\bw/g, 'v') }));
  const { folder } = await ran(plain);
  await json(['export', 'latest', '--out', 'best.model'], folder);
  const files = scratch({
    'same.csv': toCsv(fresh),
    'changed.csv': toCsv(changed),
    'few.csv': toCsv(changed.slice(0, 20)),
  });
  for (const command of ['predict', 'evaluate']) {
    const outcome = (model, name) => textsweep([command, model, join(files, name), '--fail-on-shift'], folder);
    for (const model of ['best.model', 'latest']) {
      const { status, stdout, stderr } = await outcome(model, 'changed.csv');
      expect([status, stdout.length > 100]).toEqual([1, true]);
      expect(stderr).toMatch(/use other words.*confidence table no longer hold/);
      expect((await outcome(model, 'same.csv')).status).toBe(0);
    }
    expect((await outcome('best.model', 'few.csv')).status).toBe(0);
  }
});

test.for([
  [
    'amazon/reviews.jsonl.gz',
    { text: ['summary', 'reviewText'], label: 'overall', sample: 8000 },
    /"Five Stars".*column "summary"/,
  ],
  ['sentences/trec6.csv', { text: ['text', 'fine'], label: 'label' }, /"fine" gives the label away/],
  ['sentences/trec6.csv', { text: 'text', label: 'label' }, /^No boilerplate/],
])('the leak check on %s with %j says %s', async ([path, data, message], context) => {
  needShared(context);
  const { check } = await ran([], { data: { path: join(sharedData, path), ...data }, split: { folds: 'none' } });
  expect(check('leak').message).toMatch(message);
});

test('with ordered classes and a loss, the slice with the higher loss is the worse one', async () => {
  const rows = madeUpRows({ rows: 900, classes: ['1', '2', '3'] }).map((row, at) => {
    const shop = `shop${at % 6}`;
    return {
      ...row,
      shop,
      guess: random() < (shop === 'shop0' ? 0.6 : 0.1) ? { 1: '3', 2: '1', 3: '1' }[row.label] : row.label,
    };
  });
  const { group } = await ran(rows, {
    data: { path: 'rows.jsonl', text: 'text', label: 'label', ordered: true },
    split: { folds: 3, test: 'none', group: 'shop' },
    models: [{ type: 'predictions', name: 'guess', column: 'guess' }],
    metric: 'mae',
    slices: ['shop'],
  });
  const errors = rows.filter(({ shop }) => shop === 'shop0').map(({ label, guess }) => Math.abs(label - guess));
  expect(group('shop', 'shop0')).toMatchObject({
    score: expect.closeTo(errors.reduce((a, b) => a + b) / 150, 9),
    verdict: 'worse',
  });
});
