// What is done with a winner: predict's options, confidences, evaluate and shrinking.
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readSheet } from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { loadModel } from '../../src/api/index.js';
import { json, proseOf } from '../report/runs.js';
import { cliPath, mapInTurn, scratch, textsweep } from '../support/cli.js';
import { releasedProject } from '../support/release.js';
import { madeUpRows, taggedRows, toCsv, toJsonLines } from '../support/texts.js';

const THREE = ['=low', 'mid', 'high'];
const KINDS = {
  'two classes': (options) => madeUpRows({ signal: 0.25, ...options }),
  'three classes': (options) => madeUpRows({ classes: THREE, signal: 0.35, ...options }),
  'several labels': (options) => taggedRows({ signal: 0.9, labels: 3, ...options }),
};

async function trained(rows, { files = {}, report = false, ...rest } = {}) {
  const experiment = {
    data: { path: 'data.jsonl', text: 'text', label: 'label', id: 'id' },
    models: 'linearSvc',
    ...rest,
  };
  const folder = scratch({ 'data.jsonl': toJsonLines(rows), 'x.json': JSON.stringify(experiment), ...files });
  const run = await json(['run', 'x.json', '--workers', '1', ...(report ? [] : ['--no-report'])], folder);
  await json(['export', 'latest', '--out', 'a.model'], folder);
  return { folder, run, call: (...args) => textsweep(args, folder) };
}

const linesOf = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const mean = (values) => values.reduce((sum, value) => sum + Number(value), 0) / values.length;
const same = (a, b) => [a].flat().sort().join() === [b].flat().sort().join();

test('predict keeps columns and ids, reads standard input, and writes JSON lines and workbooks', async () => {
  const fresh = [
    { key: '=01', text: 'c0w1 c0w2 w5 c0w3', label: 'mine' },
    { key: '007', text: 'unheard of', label: '' },
  ];
  const { folder, call } = await trained(KINDS['three classes']({ rows: 600 }), { files: { 'new.csv': toCsv(fresh) } });
  const piped = spawnSync(
    process.execPath,
    [cliPath, 'predict', 'a.model', '-', '--id', 'key', '--format', 'jsonl', '--words', '2'],
    {
      cwd: folder,
      input: toCsv(fresh),
      encoding: 'utf8',
    },
  );
  expect(linesOf(piped)).toEqual([
    { key: '=01', label: '=low', words: [expect.stringMatching(/^c0w/), expect.stringMatching(/^c0w/)] },
    { key: '007', label: expect.any(String), words: [] },
  ]);
  expect(piped.stderr).toMatch(/knows no word of 1 text \(key "007"\)/);
  expect(piped.stderr).toMatch(/fitted to 480 of the 600 labelled rows/);

  const [kept] = parse((await call('predict', 'a.model', 'new.csv', '--keep', 'all')).stdout, { columns: true });
  expect(kept).toEqual({ ...fresh[0], key: "'=01", predicted_label: "'=low" });
  await call('predict', 'a.model', 'new.csv', '--keep', 'key', '--out', 'done.xlsx');
  expect((await readSheet(join(folder, 'done.xlsx'))).slice(0, 2)).toEqual([
    ['row', 'key', 'label'],
    ['1', '=01', '=low'],
  ]);
  expect(await call('predict', 'a.model', 'new.csv', '--keep', 'kye')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/"kye"/),
  });
});

test.for(Object.keys(KINDS))(
  'with %s, an SVM gets true confidences, and the report a promise that holds',
  async (kind) => {
    const fresh = KINDS[kind]({ rows: 3000, seed: 'fresh' });
    const { run, call } = await trained(KINDS[kind]({ rows: 2500 }), {
      files: { 'new.jsonl': toJsonLines(fresh) },
      report: true,
    });
    const predict = async (...flags) =>
      linesOf(await call('predict', 'a.model', 'new.jsonl', '--format', 'jsonl', ...flags));
    const sure = (await predict('--confidence')).map((line, row) => ({
      ...line,
      isRight: same(line.label, fresh[row].label),
    }));
    expect(sure.map(({ label }) => label)).toEqual((await predict()).map(({ label }) => label));
    const sorted = sure.toSorted((a, b) => a.confidence - b.confidence);
    // Three standard errors of a share of 1,500 rows, and as much again for the fitted scale.
    for (const half of [sorted.slice(0, 1500), sorted.slice(1500)])
      expect(Math.abs(mean(half.map((own) => own.confidence - own.isRight)))).toBeLessThan(0.06);

    const { promises } = JSON.parse(readFileSync(join(run.dir, 'details.json'), 'utf8')).confidence;
    const { target, confidence } = promises.find((promise) => promise.confidence > 0);
    const labelled = (await predict('--min-confidence', String(confidence))).map(({ label }) => label !== null);
    expect(labelled).toEqual(sure.map((own) => own.confidence >= confidence));
    expect(mean(sure.filter((_, row) => labelled[row]).map(({ isRight }) => isRight))).toBeGreaterThan(target - 0.03);
    expect(proseOf(run.report)).toContain('How much can be automated');
  },
);

test('the report says when the test rows are harder than the folds promised', async () => {
  const rows = [
    ...madeUpRows({ rows: 1000, signal: 0.4 }).map((row) => ({ ...row, part: 'train' })),
    ...madeUpRows({ rows: 500, signal: 0.05, seed: 'hard' }).map((row) => ({ ...row, id: `t${row.id}`, part: 'test' })),
  ];
  const { run } = await trained(rows, { split: { test: { column: 'part', value: 'test' } }, report: true });
  expect(proseOf(run.report)).toContain('The test rows do not bear this out');
});

test.for(Object.keys(KINDS))('with %s, evaluate scores new rows beside the score that the model had', async (kind) => {
  const fresh = KINDS[kind]({ seed: 'fresh' });
  const { folder, run, call } = await trained(KINDS[kind](), {
    files: { 'new.jsonl': toJsonLines(fresh) },
    metric: 'accuracy',
  });
  const given = linesOf(await call('predict', 'a.model', 'new.jsonl', '--format', 'jsonl'));
  const accuracy = mean(given.map(({ label }, row) => same(label, fresh[row].label)));
  const { scores, original } = await json(['evaluate', 'a.model', 'new.jsonl'], folder);
  expect(scores.accuracy.score).toBeCloseTo(accuracy, 9);
  expect(scores.accuracy.interval[0]).toBeLessThan(accuracy);
  expect(scores.accuracy.interval[1]).toBeGreaterThan(accuracy);
  expect(original).toMatchObject({ on: 'test', score: run.trials[0].test.accuracy });
  const statusUnder = async (least) =>
    (await call('evaluate', 'latest', 'new.jsonl', '--fail-under', String(least))).status;
  expect(await mapInTurn([accuracy - 0.001, accuracy + 0.001], statusUnder)).toEqual([0, 1]);
});

test('evaluate counts labels that the model lacks as mistakes, and knows its own training data', async () => {
  const fresh = [
    { text: 'c1w1 c1w2 c1w3', label: 'pos' },
    { text: 'c1w1 c1w2', label: 'new' },
  ];
  const renamed = toCsv(fresh).replace('label', 'queue');
  const files = { 'new.csv': toCsv(fresh), 'other.csv': toCsv(fresh.slice(1)), 'renamed.csv': renamed };
  const { folder, call } = await trained(madeUpRows(), { files });
  const { scores, warnings } = await json(['evaluate', 'a.model', 'new.csv'], folder);
  expect(scores.accuracy.score).toBe(0.5);
  expect(warnings.join()).toMatch(/cannot give "new"/);
  expect(await call('evaluate', 'a.model', 'other.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/No label of/),
  });
  expect((await call('evaluate', 'a.model', 'data.jsonl')).stderr).toMatch(/rows of its own run/);
  expect((await call('evaluate', 'a.model', 'renamed.csv')).stderr).toMatch(
    /has no column .*Name another with --label/s,
  );
});

test('a model of format 1 can be evaluated', async () => {
  const { scores, original } = await json(['evaluate', 'ensemble.model', 'tickets.csv'], releasedProject());
  expect(scores.accuracy.score).toBeGreaterThan(0.5);
  expect(original).toBe(null);
});

test.for([
  ['two classes', { features: { ngrams: '1-2' } }],
  ['three classes', { features: { ngrams: '1-2', weighting: 'count' }, models: 'naiveBayes' }],
  ['two classes', { features: { ngrams: '1-2', hashing: 65536 } }],
  ['several labels', { features: { ngrams: '1-2' } }],
])('with %s and %j, --max-size keeps to the size and to most predictions', async ([kind, experiment]) => {
  const { folder, call } = await trained(KINDS[kind]({ rows: 1000 }), experiment);
  const limit = Math.round(statSync(join(folder, 'a.model')).size / 5);
  const { cost } = await json(['export', 'latest', '--out', 'b.model', '--max-size', String(limit)], folder);
  expect(statSync(join(folder, 'b.model')).size).toBeLessThanOrEqual(limit);
  expect(cost.folds).toBe(5);
  expect(cost.shrunk).toBeGreaterThan(cost.whole - 0.03);
  const texts = KINDS[kind]({ seed: 'fresh' }).map(({ text }) => text);
  const [whole, small] = await Promise.all(
    await mapInTurn(['a.model', 'b.model'], async (name) =>
      (await loadModel(join(folder, name))).predict(texts, { confidence: true }),
    ),
  );
  expect(
    mean(whole.map((own, row) => same(own.labels ?? own.label, small[row].labels ?? small[row].label))),
  ).toBeGreaterThan(0.9);
  expect(await call('export', 'latest', '--out', 'c.model', '--max-size', '300')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/too small/),
  });
});

test('evaluate leaves out the rare labels that training left out', async () => {
  const withRare = (rows) => rows.map((row, at) => ({ ...row, label: [...row.label, `rare${at % 100}`] }));
  const { folder } = await trained(withRare(taggedRows({ labels: 3, signal: 1 })), {
    data: { path: 'data.jsonl', text: 'text', label: 'label', minLabelRows: 10 },
    files: { 'new.jsonl': toJsonLines(withRare(taggedRows({ rows: 40, labels: 3, signal: 1, seed: 'new' }))) },
  });
  const { scores, notes } = await json(['evaluate', 'a.model', 'new.jsonl'], folder);
  expect([scores.f1Micro.score, notes]).toEqual([1, expect.arrayContaining([expect.stringContaining('40 labels')])]);
});

test('no interval of a mean over the classes passes the share that the model can give', async () => {
  const strange = ['x', 'y'].map((label) => ({ id: label, text: 'c0w1', label }));
  const files = { 'new.jsonl': toJsonLines([...madeUpRows({ rows: 40, signal: 0.9, seed: 'new' }), ...strange]) };
  const { folder } = await trained(madeUpRows({ signal: 0.9 }), { files });
  const { scores } = await json(['evaluate', 'a.model', 'new.jsonl'], folder);
  for (const metric of ['precisionMacro', 'recallMacro', 'f1Macro', 'balancedAccuracy'])
    expect(scores[metric].interval[1]).toBeLessThanOrEqual(2 / 4);
});

test("predict and evaluate name a side column's values that training never had", async () => {
  const rows = madeUpRows({ rows: 60 }).map((row, at) => ({ ...row, plan: at % 2 ? 'pro' : 'free' }));
  const files = { 'new.csv': toCsv(['Pro', 'gold', 'free'].map((plan, at) => ({ ...rows[at], plan }))) };
  const { call } = await trained(rows, { features: { columns: [{ column: 'plan', encoding: 'oneHot' }] }, files });
  for (const command of ['predict', 'evaluate']) {
    expect((await call(command, 'a.model', 'new.csv')).stderr.replace(/\s+/g, ' ')).toMatch(
      /"plan" in 2 rows.*"Pro", "gold".*knows "pro", not "Pro"/,
    );
  }
});
