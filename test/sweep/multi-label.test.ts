import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { compareRuns, exportModel, loadModel, openRun, run } from '../../src/api/index.js';
import { classRowCounts } from '../../src/data/labels.js';
import { HELD_OUT } from '../../src/data/partition.js';
import { makeSplit } from '../../src/data/split.js';
import { SPLIT_DEFAULTS } from '../../src/data/split-options.js';
import { openModel } from '../../src/predict/index.js';
import { targetOf } from '../../src/targets/kinds.js';
import { tiny } from '../embedding/encoders.js';
import { localNumbers, numbersOf, startRun, summaryOf } from '../execution/queue/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { load } from '../support/data.js';
import { runProject } from '../support/experiments.js';
import { startRedis, startWorker } from '../support/redis.js';
import { needEncoderRuntime, needShared, sharedData } from '../support/requirements.js';
import { taggedRows, toJsonLines } from '../support/texts.js';

function project(experiment, rows = taggedRows()) {
  const whole = { metric: 'f1Micro', data: 'data.jsonl', models: ['linearSvc'], ...experiment };
  return scratch({ 'data.jsonl': toJsonLines(rows), 'sweep.json': JSON.stringify(whole) });
}

const storedRows = ({ dir }, trial) => parse(readFileSync(join(dir, 'predictions', `${trial}.csv`)), { columns: true });

test('the Reuters reference meets its tolerances', async (context) => {
  const path = join(needShared(context), 'reference/multi-label/reuters');
  const { trials } = await run(`${path}.yaml`, { dataDir: sharedData, store: false });
  const expected = JSON.parse(readFileSync(`${path}.expected.json`, 'utf8')).trials;
  expect(trials.map(({ params }) => params)).toMatchObject(expected.map(({ params }) => params));
  trials.forEach((trial, at) => {
    for (const [metric, score] of Object.entries(expected[at].test)) {
      expect
        .soft(Math.abs(trial.test[metric] - score), metric)
        .toBeLessThanOrEqual(metric === 'f1Macro' ? 0.01 : 0.003);
    }
  });
});

test('every fold gets its share of every label, and copies stay together', async () => {
  const rows = taggedRows({ rows: 1000, labels: 30 });
  const data = await load({ 'a.jsonl': toJsonLines([...rows, ...rows.slice(0, 20)]) });
  const { folds } = makeSplit(data, targetOf({ ...data, testOnly: [] }), { ...SPLIT_DEFAULTS, test: 'none' }, 1);
  for (const fold of folds) {
    const sizes = classRowCounts(data, fold, HELD_OUT);
    const gaps = data.classes.map((name, label) => Math.abs(sizes[label] - data.summary.classes[name] / 5));
    // In random folds, a label of 30 rows would be off by about 2.
    expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(1);
    expect(Math.abs(fold.filter((role) => role === HELD_OUT).length - 204)).toBeLessThan(5);
    expect(fold.slice(1000)).toEqual(fold.slice(0, 20));
  }
});

test.for(['f1Micro', 'f1Macro'])('random labels stay at chance in %s with tuned thresholds', async (metric) => {
  const models = ['linearSvc', 'naiveBayes'].map((type) => ({ type, threshold: ['tuned', 'perLabel'] }));
  const { labelBlind, trials } = await runProject(project({ metric, models }, taggedRows({ rows: 1000, signal: 0 })));
  expect(labelBlind.verdict).not.toBe('better');
  expect(Math.max(...trials.map(({ cv }) => cv[metric].mean))).toBeLessThan(labelBlind.cv + 0.01);
});

test("the test rows' labels change no fold's score and no test prediction", async () => {
  const rows = taggedRows().map((row, at) => ({ ...row, part: at % 4 ? 'train' : 'test' }));
  const changed = rows.map((row) => (row.part === 'test' ? { ...row, label: ['new', 'tag3'] } : row));
  const experiment = {
    data: { path: 'data.jsonl', label: 'label' },
    split: { test: { column: 'part', value: 'test' } },
    models: [{ type: 'linearSvc', threshold: 'perLabel', calibrate: true }],
  };
  const [one, other] = await Promise.all([rows, changed].map((own) => runProject(project(experiment, own))));
  expect(other.trials[0].cv).toEqual(one.trials[0].cv);
  const given = (summary) => storedRows(summary, summary.best).map(({ prediction }) => prediction);
  expect(given(other)).toEqual(given(one));
});

const MODELS = [
  { type: 'naiveBayes', threshold: 'tuned' },
  { type: 'complementNaiveBayes', topK: 2 },
  'bernoulliNaiveBayes',
  { type: 'logisticRegression', classWeight: 'balanced', atLeastOne: true },
  { type: 'linearSvc', calibrate: true, threshold: 'perLabel' },
  'nbsvm',
  'majority',
];

test.for([2, 60])(
  "with %i labels, every model learns, is reported, and exports to the run's predictions",
  async (labels) => {
    const rows = taggedRows({ labels });
    const folder = project({ models: MODELS, split: { folds: 2 }, learningCurve: [0.5, 1] }, rows);
    const summary = await runProject(folder, { report: true });
    const results = join(folder, 'results');
    expect(summary.labelBlind.verdict).toBe('better');
    expect(readFileSync(summary.report, 'utf8')).toContain('Scores and mistakes by label');
    expect(JSON.stringify((await openRun('latest', { results })).trials)).toBe(JSON.stringify(summary.trials));
    for (const { id } of summary.trials) {
      const { path } = await exportModel(summary, join(folder, `${id}.model`), { trial: id, results });
      const stored = storedRows(summary, id);
      const texts = stored.map((row) => rows[Number(row.id.slice(1))].text);
      const given = (await loadModel(path)).predict(texts);
      expect(openModel(readFileSync(path)).predict(texts)).toEqual(given);
      expect(given.map((own) => own.labels)).toEqual(stored.map(({ prediction }) => JSON.parse(prediction)));
    }
    expect((await runProject(folder)).fits.computed).toBe(0);
  },
);

test('`run` needs no option, `init` writes the same sweep, and `predict` writes lists', async () => {
  const folder = project({});
  const [plain] = [
    await textsweep(['run', 'data.jsonl', '--json'], folder),
    await textsweep(['init', 'data.jsonl'], folder),
  ];
  const again = JSON.parse((await textsweep(['run', 'data.yaml', '--json', '--no-report'], folder)).stdout);
  expect([again.metric, numbersOf(again)]).toEqual(['f1Micro', numbersOf(JSON.parse(plain.stdout))]);
  writeFileSync(join(folder, 'new.csv'), 'text\nt0w1 t0w2 t1w1 t1w2\n');
  const [{ label }] = parse((await textsweep(['predict', 'latest', 'new.csv'], folder)).stdout, { columns: true });
  expect(JSON.parse(label).sort()).toEqual(['tag0', 'tag1']);
});

test("outside models give lists, and a model's own predictions score as it did", async () => {
  const folder = project({ split: { test: 'none' }, models: ['logisticRegression'] });
  const first = await runProject(folder);
  const path = join(first.dir, 'predictions', `${first.best}.csv`);
  const byWords = ({ classes }) => ({
    predict: (rows) =>
      rows.map(({ text }) => ({ label: classes.filter((name) => text.includes(`t${name.slice(3)}w`)) })),
  });
  const data = join(folder, 'data.jsonl');
  const experiment = {
    metric: 'f1Micro',
    data,
    split: { test: 'none' },
    models: [{ type: 'predictions', path }, byWords],
  };
  const { trials, report } = await run(experiment, { results: scratch(), reports: scratch() });
  for (const metric of ['f1Micro', 'precisionAt1', 'rocAuc']) {
    expect(trials[0].cv[metric].mean).toBeCloseTo(first.trials[0].cv[metric].mean, 4);
  }
  expect([trials[1].cv.precisionMicro.mean, trials[1].cv.precisionAt1]).toEqual([1, null]);
  expect(readFileSync(report, 'utf8')).toContain('<b>Missed</b>');
});

test('compare pairs two runs on their test rows', async () => {
  const folder = project({});
  const runs = [await runProject(folder), await runProject(folder, { set: ['models=[majority]'] })];
  const [{ verdict, test: paired, mcNemar }] = (await compareRuns(runs)).differences;
  expect(verdict).toBe('worse');
  const [one, other] = runs.map(({ trials }) => trials[0].test);
  expect(paired.difference).toBeCloseTo(other.f1Micro - one.f1Micro, 10);
  expect(mcNemar.onlyFirst - mcNemar.onlySecond).toBeCloseTo(
    (one.accuracy - other.accuracy) * runs[0].split.testRows,
    6,
  );
});

test("with embeddings and through the queue, the numbers are the local run's", async (context) => {
  needEncoderRuntime(context);
  const { url } = await startRedis(context);
  const folder = project({ features: { embedding: tiny }, models: [{ type: 'linearSvc', threshold: 'perLabel' }] });
  await startWorker(url);
  expect(numbersOf(await summaryOf(startRun(folder, url, { timeScale: 0.5 })))).toEqual(await localNumbers(folder));
});

test.for([
  [{ resampling: 'oversample' }, /Use classWeight: balanced/],
  [{ models: ['randomForest'] }, /Use linearSvc/],
  [{ metric: 'mcc' }, /Use f1Micro/],
  [{ features: { select: { method: 'chi2', keep: 5 } } }, /Use minDf/],
  [{ models: ['linearSvc', 'naiveBayes'], ensemble: 'vote' }, /take the best model/],
])('%j is refused with the alternative', async ([experiment, message]) => {
  await expect(runProject(project(experiment))).rejects.toThrow(message);
});

test('options for several labels are refused on data with one', async () => {
  const rows = taggedRows().map((row) => ({ ...row, label: row.label[0] ?? 'other' }));
  await expect(runProject(project({ models: [{ type: 'linearSvc', topK: 2 }] }, rows))).rejects.toThrow(
    /is for multi-label/,
  );
});
