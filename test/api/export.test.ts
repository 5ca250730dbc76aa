import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportModel, InputError, loadModel, run } from '../../src/api/index.js';
import { MODEL_TYPES } from '../../src/models/registry.js';
import { openModel } from '../../src/predict/index.js';
import { readPredictions } from '../../src/store/predictions.js';
import { pack, unpack } from '../../src/support/pack.js';
import { scratch, textsweep } from '../support/cli.js';
import { needShared, projectRoot, sharedData } from '../support/requirements.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const rowsOf = (classes) =>
  madeUpRows({ rows: 200, classes }).map((row, index) => ({
    ...row,
    shop: `shop${index % 7}`,
    price: index % 9 ? String(index % 13) : '',
  }));

const columns = [
  { column: 'shop', encoding: 'oneHot' },
  { column: 'shop', encoding: 'frequency' },
  { column: 'price', encoding: 'numeric' },
];

test.each([
  [['-1', '1'], { ngrams: '1-3', charNgrams: 3, stripMail: true, stem: 'porter', extraStopwords: ['w1'], columns }],
  [['__proto__', 'b', 'constructor'], { ngrams: '1-2', hashing: 512, select: { method: 'chi2', keep: 200 } }],
])('every exported model of %j gives the predictions that its trial gave', async (classes, features) => {
  const rows = rowsOf(classes);
  const folder = scratch({ 'rows.csv': toCsv(rows) });
  const models = [
    ...MODEL_TYPES.filter((type) => type !== 'ridge').map((type) => ({ type })),
    { type: 'linearSvc', calibrate: true, threshold: 'tuned' },
  ];
  const data = { path: join(folder, 'rows.csv'), text: 'text', label: 'label' };
  const experiment = {
    data,
    split: { folds: 3 },
    features: [features],
    resampling: 'smote',
    models,
    ensemble: 'stack',
  };
  const summary = await run(experiment, { results: join(folder, 'results'), report: false });
  expect(summary.finalists).toHaveLength(models.length + 1);
  for (const trial of summary.finalists) {
    const { path } = await exportModel(summary.dir, join(folder, 'model'), { trial });
    const stored = readPredictions(summary.dir, trial);
    const model = await loadModel(path);
    const tested = Array.from(stored.rows, (row) => rows[row]);
    const predictions = model.predict(tested);
    expect(predictions.map(({ label }) => label)).toEqual(
      Array.from(stored.predictions.predicted, (label) => classes[label]),
    );
    expect(model.predict([tested[5]])).toEqual([predictions[5]]);
    expect(model.predict([])).toEqual([]);
    expect(openModel(readFileSync(path)).predict(tested)).toEqual(predictions);
    const [, first] = readFileSync(join(summary.dir, 'predictions', `${trial}.csv`), 'utf8').split('\n');
    expect(classes.map((name) => predictions[0].scores[name])).toEqual(
      first
        .split(',')
        .slice(3)
        .map((score) => expect.closeTo(Number(score), 5)),
    );
  }
});

async function smallRun() {
  const folder = scratch({
    'rows.csv': toCsv(rowsOf(['-1', '1'])),
    'sweep.yaml': 'data: { path: rows.csv, text: text, label: label, id: id }\nmodels: [{ type: naiveBayes }]\n',
    'new.csv': 'id,text\n=x,c1w1 c1w2\ny,c0w1 c0w2\nz,\n',
  });
  expect((await textsweep(['run', 'sweep.yaml', '--no-report'], folder)).status).toBe(0);
  return folder;
}

test('predict writes ids and the original labels, the same from a run as from its model file', async () => {
  const folder = await smallRun();
  const fromRun = (await textsweep(['predict', 'latest', 'new.csv', '--scores'], folder)).stdout;
  expect(fromRun).toMatch(/^id,label,probability_-1,probability_1\n'=x,1,0\.\d+,0\.\d+\ny,-1,.*\nz,-?1,.*\n$/);
  expect(JSON.parse((await textsweep(['export', 'latest', '--out', 'kept', '--json'], folder)).stdout).rows).toBe(160);
  expect(
    JSON.parse((await textsweep(['export', 'latest', '--out', 'all', '--all-rows', '--json'], folder)).stdout).rows,
  ).toBe(200);
  const elsewhere = scratch({
    model: readFileSync(join(folder, 'kept')),
    'new.csv': readFileSync(join(folder, 'new.csv')),
    'other.csv': 'note|body\nx|c1w1\n',
  });
  await textsweep(['predict', 'model', 'new.csv', '--scores', '--out', 'out.csv'], elsewhere);
  expect(readFileSync(join(elsewhere, 'out.csv'), 'utf8')).toBe(fromRun);
  expect(
    (await textsweep(['predict', 'model', 'other.csv', '--text', 'body', '--set', 'data.header=true'], elsewhere))
      .stdout,
  ).toBe('row,label\n1,1\n');
});

test('bad input to predict exits 2, and loses no file', async () => {
  const folder = await smallRun();
  writeFileSync(join(folder, 'out.csv'), 'earlier');
  writeFileSync(join(folder, 'wrong.csv'), 'id,txet,size\n1,some words here,3\n2,more words here,4\n');
  for (const [args, message] of [
    [['latest', 'new.csv', '--out', 'new.csv'], /is an input/],
    [['latest', 'wrong.csv', '--out', 'out.csv'], /txet/],
    [['latest', 'absent.csv', '--out', 'out.csv'], /absent\.csv/],
    [['latest', 'new.csv', '--out', 'no/out.csv'], /folder .* does not exist/],
    [['latest', 'new.csv', '--set', 'data.delimter=;'], /Did you mean delimiter/],
    [['rows.csv', 'new.csv'], /not a model file/],
    [['absent.model', 'new.csv'], /no model file/],
  ]) {
    expect(await textsweep(['predict', ...args], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  }
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('earlier');
});

test('bench measures each finalist, and stores the figures', async () => {
  const folder = await smallRun();
  const { trials } = JSON.parse((await textsweep(['bench', 'latest', '--json'], folder)).stdout);
  const exported = JSON.parse((await textsweep(['export', 'latest', '--out', 'model', '--json'], folder)).stdout);
  expect(trials).toMatchObject([{ trial: exported.trial, modelBytes: exported.bytes }]);
  for (const figure of ['fitSeconds', 'textsPerSecond', 'latencyMilliseconds'])
    expect(trials[0][figure]).toBeGreaterThan(0);
  expect(existsSync(join(folder, 'results', exported.run, 'bench.json'))).toBe(true);
});

const fixture = join(projectRoot, 'test/fixtures/model-v1');

test('a model file of format 1 still gives the predictions that it gave when it was written', async () => {
  const { rows, predictions } = JSON.parse(readFileSync(join(fixture, 'answers.json'), 'utf8'));
  const model = await loadModel(join(fixture, 'ensemble.model'));
  const near = (scores) =>
    Object.fromEntries(Object.entries(scores).map(([label, score]) => [label, expect.closeTo(score, 6)]));
  expect(model.predict(rows)).toEqual(predictions.map(({ label, scores }) => ({ label, scores: near(scores) })));
  expect(() => model.predict(['no side columns'])).toThrow(InputError);
});

test('a damaged or newer model file is refused', async () => {
  const bytes = readFileSync(join(fixture, 'ensemble.model'));
  const folder = scratch({ torn: bytes.subarray(0, 500), newer: pack({ ...unpack(bytes), formatVersion: 99 }) });
  await expect(loadModel(join(folder, 'torn'))).rejects.toThrow(/damaged/);
  await expect(loadModel(join(folder, 'newer'))).rejects.toThrow(/Upgrade textsweep/);
});

test("the tweets' test file gives a valid submission", async (context) => {
  needShared(context);
  const folder = scratch();
  await textsweep(
    ['run', join(projectRoot, 'experiments/tweets.yaml'), '--data-dir', sharedData, '--no-report'],
    folder,
  );
  await textsweep(['predict', 'latest', join(sharedData, 'tweets/test.csv'), '--out', 'submission.csv'], folder);
  const linesOf = (path) => readFileSync(path, 'utf8').trim().split(/\r?\n/);
  const lines = linesOf(join(folder, 'submission.csv'));
  expect(lines).toHaveLength(3264);
  expect(lines.map((line) => line.replace(/,1$/, ',0'))).toEqual(
    linesOf(join(sharedData, 'tweets/sample_submission.csv')),
  );
  expect(lines.filter((line) => line.endsWith(',1')).length).toBeGreaterThan(800);
});

test('a loaded model reads a numeric column as the data reader does, and refuses what is no number', async () => {
  const rows = madeUpRows({ rows: 60 }).map((row, index) => ({ ...row, paid: index % 3 === 0 }));
  const folder = scratch({ 'rows.csv': toCsv(rows) });
  const experiment = {
    data: { path: join(folder, 'rows.csv'), text: 'text', label: 'label' },
    features: [{ columns: [{ column: 'paid', encoding: 'numeric' }] }],
    models: ['logisticRegression'],
  };
  const summary = await run(experiment, { results: join(folder, 'results'), report: false, workers: 1 });
  const model = await loadModel((await exportModel(summary.dir, join(folder, 'model'))).path);
  const predict = (paid) => model.predict([{ text: 'w1', paid }]);
  expect(predict(1)).not.toEqual(predict(0));
  expect([true, false, 'NA'].map(predict)).toEqual([1, 0, null].map(predict));
  expect(() => predict('1,5')).toThrow(/"1,5" in the numeric column "paid"/);
});

test("exportModel passes on its fit's warnings, as they arise and in its result", async () => {
  const folder = scratch({ 'rows.csv': toCsv(rowsOf(['a', 'b'])) });
  const data = { path: join(folder, 'rows.csv'), text: 'text', label: 'label' };
  const models = [{ type: 'linearSvc', maxIter: 1 }];
  const { dir } = await run({ data, models }, { results: join(folder, 'results'), report: false });
  const heard = [];
  const { warnings } = await exportModel(dir, join(folder, 'a.model'), { onWarning: (message) => heard.push(message) });
  expect(warnings).toEqual(['linearSvc stopped at maxIter before it converged.']);
  expect(heard).toEqual(warnings);
});
