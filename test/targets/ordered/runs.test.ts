import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { exportModel, loadModel } from '../../../src/api/index.js';
import { openModel } from '../../../src/predict/index.js';
import { json, proseOf } from '../../report/runs.js';
import { scratch, textsweep } from '../../support/cli.js';
import { DATA, project, runProject } from '../../support/experiments.js';
import { madeUpRows, ratedRows, taggedRows, toCsv, toJsonLines } from '../../support/texts.js';

const LEVELS = ['low', 'medium', 'high'];
const split = { folds: 2 };
const predictionsOf = (run, trial) =>
  parse(readFileSync(join(run.dir, 'predictions', `${trial}.csv`)), { columns: true });

/** Each finalist's model file, read both ways, gives the trial's own test predictions. */
async function expectExportsToAgree(folder, run, rows) {
  const textOf = new Map(rows.map(({ id, text }) => [id, text]));
  for (const trial of run.finalists) {
    const out = join(folder, `${trial}.model`);
    await exportModel(run, out, { trial, results: join(folder, 'results') });
    const stored = predictionsOf(run, trial);
    for (const model of [await loadModel(out), openModel(readFileSync(out))]) {
      const given = model.predict(stored.map(({ id }) => textOf.get(id)));
      expect(given.map(({ label, labels }) => (labels ? JSON.stringify(labels) : label))).toEqual(
        stored.map(({ prediction }) => prediction),
      );
    }
  }
}

test.each([
  ['rating', ['1', '2', '4', '10'], [1, 2, 4, 10]],
  ['label', ['1 star', '2 stars', '3 stars'], [1, 2, 3]],
  ['label', ['Low', 'Medium', 'High'], [0, 1, 2]],
  ['answer', ['strongly_disagree', 'disagree', 'agree'], [0, 1, 2]],
  ['label', ['0', '1', '2', '3'], undefined],
  ['emotion', ['0', '1', '2', '3'], undefined],
  ['rating', ['G', 'PG', 'R'], undefined],
  ['rating', ['1', '5'], undefined],
])('`init` takes a column %s of %j for the scale %j', async (column, classes, scale) => {
  const rows = ratedRows({ rows: 90, classes }).map(({ text, label }) => ({ text, [column]: label }));
  const folder = scratch({ 'data.csv': toCsv(rows) });
  await textsweep(['init', 'data.csv', '--label', column, '--out', 'own.yaml'], folder);
  const run = await json(
    ['run', 'own.yaml', '--set', 'models=naiveBayes', '--set', 'split.repeats=1', '--no-report'],
    folder,
  );
  expect([run.classes, run.data.scale, run.metric]).toEqual([classes, scale, scale ? 'quadraticKappa' : 'f1Macro']);
});

test('`run` says that it took the order, and its report shows how far off the errors are, farthest first', async () => {
  const folder = scratch({ 'data.csv': toCsv(ratedRows({ rows: 600, classes: LEVELS })) });
  const run = await json(['run', 'data.csv', '--set', 'split.folds=2'], folder);
  expect(run).toMatchObject({ metric: 'quadraticKappa', classes: LEVELS, data: { kind: 'ordered' } });
  expect(run.notes.join()).toContain('Took the classes as ordered, from "low" to "high"');
  expect(run.trials.filter(({ status }) => status !== 'completed')).toEqual([]);
  expect(proseOf(run.report)).toMatch(/Quadratic kappa.*Macro F1.*How far off it is/);
  const { explanations } = JSON.parse(readFileSync(join(run.dir, 'details.json'), 'utf8'));
  const distances = explanations[0].mistakes.map(({ label, predicted }) => Math.abs(label - predicted));
  expect(distances).toEqual(distances.toSorted((a, b) => b - a));
  const plain = await json(
    ['run', 'data.csv', '--set', 'data.ordered=false', '--set', 'models=naiveBayes', '--no-report'],
    folder,
  );
  expect([plain.metric, plain.data.kind, plain.trials[0].cv.mae]).toEqual(['f1Macro', 'singleLabel', undefined]);
});

test.each(['quadraticKappa', 'mae'])(
  'by %s, models that use the order beat one that does not, and export alike',
  async (metric) => {
    const rows = ratedRows({ rows: 700 });
    const models = [
      'linearSvc',
      'ridge',
      { type: 'logisticRegression', ordinal: true, C: 10 },
      { type: 'logisticRegression', threshold: 'tuned' },
      { type: 'naiveBayes', ordinal: true, threshold: 'tuned' },
      { type: 'decisionTree', ordinal: true },
    ];
    const folder = project({ data: { ...DATA, ordered: true }, metric, split, models }, rows);
    const run = await runProject(folder);
    const ranks = run.trials.map(({ rank }) => rank);
    expect(Math.max(...ranks.slice(1, 5))).toBeLessThan(ranks[0]);
    await expectExportsToAgree(folder, run, rows);
    const scored = await json(['evaluate', `${run.best}.model`, 'data.csv'], folder);
    expect([scored.metric, scored.scores.mae.score < 1]).toEqual([metric, true]);
  },
);

test('an outside model is scored on the listed order, whose gaps count', async () => {
  const rows = ratedRows({ rows: 100, classes: ['cold', 'hot'] }).map((row) => ({ ...row, guess: 'hot' }));
  const experiment = { data: { ...DATA, ordered: ['hot', 'warm', 'cold'] }, metric: 'macroMae', split };
  const run = await runProject(
    project({ ...experiment, models: [{ type: 'predictions', name: 'Hot', column: 'guess' }, 'ridge'] }, rows),
  );
  // It is right on one class, and two places off on the other.
  expect([run.classes, run.trials[0].test.macroMae]).toEqual([['hot', 'cold'], 1]);
  expect(run.trials[1].test.macroMae).toBeLessThan(0.2);
});

test.each([2, 3])(
  'with costs, a tuned threshold costs far less than the plain one, among %d classes',
  async (count) => {
    const rows = madeUpRows({ rows: 1200, classes: ['a', 'b', 'c'].slice(0, count), signal: 0.12 });
    const models = ['default', 'tuned'].map((threshold) => ({ type: 'linearSvc', C: 0.3, threshold }));
    const folder = project({ costs: { b: { a: 15 } }, split, models }, rows);
    const run = await runProject(folder);
    const [plain, tuned] = run.trials;
    const stored = predictionsOf(run, plain.id);
    const costOf = ({ label, prediction }) => (label === prediction ? 0 : label === 'b' && prediction === 'a' ? 15 : 1);
    expect(plain.test.cost).toBeCloseTo(stored.reduce((sum, row) => sum + costOf(row), 0) / stored.length, 10);
    expect([run.metric, tuned.cv.cost.mean < 0.6 * plain.cv.cost.mean]).toEqual(['cost', true]);
    await expectExportsToAgree(folder, run, rows);
  },
);

test.each([2, 3])(
  'among %d classes, thresholds keep to their number or goal, and the report checks it',
  async (count) => {
    const rows = madeUpRows({ rows: 2500, classes: ['a', 'b', 'c'].slice(0, count), signal: 0.25 });
    const models = [
      { type: 'logisticRegression', C: 10, threshold: 0.8 },
      { type: 'linearSvc', threshold: [{ precision: 0.9 }, { recall: 0.95 }] },
    ];
    const folder = project({ data: { ...DATA, positive: 'b' }, split, models }, rows);
    const run = await runProject(folder, { report: true });
    const [least, precise, thorough] = run.trials;
    const stored = predictionsOf(run, least.id);
    expect(stored.map((row) => row.prediction === 'b')).toEqual(stored.map((row) => Number(row.probability_b) >= 0.8));
    for (const [trial, metric, level] of [
      [precise, 'precision', 0.9],
      [thorough, 'recall', 0.95],
    ]) {
      const [{ score, interval }] = trial.goal.classes;
      expect([score, interval[1] >= level, Math.abs(score - level) < 0.06]).toEqual([trial.test[metric], true, true]);
    }
    expect(proseOf(run.report)).toMatch(/What threshold to set.*recall 0\.95.*against the threshold/);
    await expectExportsToAgree(folder, run, rows);
  },
);

test('a precision that no threshold reaches is said, with the nearest', async () => {
  const models = [{ type: 'naiveBayes', threshold: { precision: 0.99 } }];
  const run = await runProject(project({ split, models }, madeUpRows({ rows: 600, signal: 0 })));
  expect(run.warnings.join()).toMatch(
    /No threshold reaches a precision of 0.99 for "pos". The nearest that can be reached, 0\.[5-9]/,
  );
});

test('with several labels a row, a goal holds for each', async () => {
  const rows = taggedRows({ rows: 2500, labels: 4, signal: 0.5 });
  const models = [{ type: 'linearSvc', threshold: [0.9, { recall: 0.9 }] }];
  const folder = scratch({
    'data.jsonl': toJsonLines(rows),
    'sweep.json': JSON.stringify({ data: { ...DATA, path: 'data.jsonl' }, split, models }),
  });
  const run = await runProject(folder);
  const [sure, thorough] = run.trials;
  expect(sure.cv.precisionMicro.mean).toBeGreaterThan(0.9);
  expect(thorough.goal.classes.map(({ verdict }) => verdict !== 'missed')).toEqual([true, true, true, true]);
  expect(thorough.cv.recallMacro.mean).toBeGreaterThan(0.88);
  await expectExportsToAgree(folder, run, rows);
});

test.each([
  [{ data: { ...DATA, ordered: ['low', 'high'] } }, /sweep.json:\d+: data.ordered lacks "medium". List every class/],
  [{ data: { ...DATA, ordered: true, labels: { low: 'x' } } }, /sweep.json:\d+: data.ordered is true, but.*List them/],
  [
    { costs: { low: { hihg: 2 } } },
    /sweep.json:\d+: costs.low.hihg: the data has no class "hihg". Did you mean "high"/,
  ],
  [{ costs: { low: { high: -2 } } }, /sweep.json:\d+: costs.low.high: must be .*0/],
  [{ metric: 'mae' }, /sweep.json:\d+: metric: mae needs ordered classes. Set data.ordered/],
  [{ models: ['ridge'] }, /ridge needs ordered classes/],
  [{ models: [{ type: 'linearSvc', threshold: 0.8 }] }, /threshold: this threshold is for one class.*data.positive/],
  [{ models: [{ type: 'linearSvc', threshold: { precision: 95 } }] }, /threshold.precision: .*1/],
])('%j is refused, with the place and the fix', async (experiment, message) => {
  const { status, stderr } = await textsweep(
    ['run', 'sweep.json'],
    project(experiment, ratedRows({ rows: 60, classes: LEVELS })),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('the ranges between cuts are ordered classes', async () => {
  const rows = ratedRows({ rows: 200, classes: ['-3', '2', '7.5', '11', '120'] });
  const run = await runProject(
    project({ data: { ...DATA, cuts: [0, 10, 100] }, metric: 'mae', split, models: ['ridge'] }, rows),
  );
  expect([run.data.scale, run.trials[0].test.mae < 0.6]).toEqual([[0, 1, 2, 3], true]);
});

test.each([{ type: 'ridge' }, { type: 'linearSvc', ordinal: true }])(
  'the confidence of %j is true of each class, and its audit agrees',
  async (model) => {
    // Most rows have the highest rating, as in real reviews.
    const [rows, others] = ['ratings', 'others'].map((seed) =>
      ratedRows({ rows: 4000, seed }).filter(({ label }, row) => label === '5' || row % 4 === 0),
    );
    const folder = project({ data: { ...DATA, ordered: true }, metric: 'mae', split, models: [model] }, rows);
    const run = await runProject(folder);
    await exportModel(run, join(folder, 'own.model'), { results: join(folder, 'results') });
    const given = (await loadModel(join(folder, 'own.model'))).predict(
      others.map(({ text }) => text),
      { confidence: true },
    );
    for (const label of ['2', '5']) {
      const places = [...given.keys()].filter((row) => given[row].label === label);
      const gap = places.reduce((sum, row) => sum + given[row].confidence - Number(others[row].label === label), 0);
      expect(Math.abs(gap / places.length), label).toBeLessThan(0.1);
    }
    // Every label is right.
    expect((await json(['audit', run.id], folder)).estimate).toBeLessThan(0.03 * rows.length);
  },
);

test('--set takes costs for classes that are numbers, and a run says what they tune', async () => {
  const folder = project(
    { metric: 'accuracy', split, models: [{ type: 'naiveBayes', threshold: 'tuned' }] },
    ratedRows(),
  );
  const run = await json(['run', 'sweep.json', '--set', 'costs.1.5=9', '--no-report'], folder);
  expect(run.data.costs[0]).toEqual([0, 1, 1, 1, 9]);
  expect(run.notes.join()).toContain('threshold: tuned seeks the least cost');
});
