import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { chooseCascade } from '../../src/analysis/rivals/cascade.js';
import { differencesFromRest } from '../../src/analysis/rivals/subset.js';
import { rivalVerdicts } from '../../src/report/text/rivals.js';
import { targetOf } from '../../src/targets/kinds.js';
import { textsweep } from '../support/cli.js';
import { project, runProject } from '../support/experiments.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const CLASSES = ['a', 'b', 'c'];
const ROWS = madeUpRows({ rows: 600, classes: CLASSES });
const wrong = (label) => CLASSES[(CLASSES.indexOf(label) + 1) % 3];
const share = (items, isSo) => items.filter(isSo).length / items.length;

async function against(given, entry = {}, experiment = {}) {
  const models = ['naiveBayes', { type: 'predictions', name: 'LLM', path: 'llm.csv', ...entry }];
  const folder = project({ metric: 'accuracy', split: { folds: 3 }, models, ...experiment }, ROWS);
  writeFileSync(join(folder, 'llm.csv'), toCsv(given));
  const summary = await runProject(folder);
  return { folder, summary, ours: summary.trials[0], theirs: summary.trials[1] };
}

const rightBut = (rows, isWrong) =>
  rows.map(({ id, label }, at) => ({ id, prediction: isWrong(at) ? wrong(label) : label }));

test('partial predictions are judged on their own rows, beside the best trial, and never rank', async () => {
  const given = rightBut(ROWS.slice(0, 200), (at) => at % 10 === 0).with(1, { id: 'r1', prediction: 'unsure' });
  const { summary, ours, theirs } = await against(given, {}, { split: { folds: 3, test: 'none' } });
  const stored = parse(readFileSync(join(summary.dir, 'predictions', `${ours.id}.csv`)), { columns: true });
  const bestScore = share(stored.slice(0, 200), ({ label, prediction }) => label === prediction);
  expect(theirs.subset).toMatchObject({
    rows: 200,
    score: 0.895,
    bestScore,
    difference: expect.closeTo(0.895 - bestScore),
    verdict: 'better',
  });
  expect([summary.best, summary.finalists, theirs.cv]).toEqual([ours.id, [ours.id], null]);
  expect(summary.warnings).toEqual([expect.stringMatching(/no class in 1 row \("unsure"\). They count as wrong/)]);
  expect([theirs.cascade[0], theirs.cascade.at(-1)]).toEqual([
    { share: 0, score: bestScore },
    { share: 1, score: 0.895 },
  ]);
});

test('otherwise fills in the other rows for the ranking, with the fair verdict beside it', async () => {
  const { summary, theirs } = await against(
    rightBut(ROWS.slice(0, 150), () => false),
    { otherwise: 'a' },
    { split: { folds: 3, test: 'none' } },
  );
  expect(theirs.cv.accuracy.mean).toBeCloseTo(
    share(ROWS, ({ label }, at) => at < 150 || label === 'a'),
    3,
  );
  expect(theirs.subset).toMatchObject({ rows: 150, score: 1, verdict: 'better' });
  expect(rivalVerdicts(summary)[0].headline).toMatch(/^LLM beats naive Bayes on the same 150 rows/);
});

test.each([
  [
    'an ensemble',
    { models: ['naiveBayes', { type: 'predictions', path: 'llm.csv' }, 'logisticRegression'], ensemble: 'stack' },
    200,
    'accuracy',
  ],
  ['no folds', { split: { folds: 'none' } }, expect.toSatisfy((rows) => rows > 20 && rows < 60), 'accuracy'],
  ['a metric that needs scores', { metric: 'rocAuc' }, 200, 'accuracy'],
])('a subset is judged in a run with %s', async (_, experiment, rows, metric) => {
  const { summary, theirs } = await against(
    rightBut(ROWS.slice(0, 200), () => false),
    {},
    experiment,
  );
  expect(theirs.subset).toMatchObject({ rows, metric, score: 1, against: summary.best });
});

test('rows that are not like the rest are warned of, and random ones hardly ever', async () => {
  const { summary } = await against(rightBut(ROWS.filter(({ label }) => label !== 'c').slice(0, 150), () => false));
  expect(summary.warnings.join()).toMatch(/150 rows of LLM are not like the rest: they have another mix of classes/);
  const random = seedrandom('rest');
  const row = () => ({
    isCovered: random() < 0.2,
    stratum: Math.floor(5 * random() ** 2),
    bytes: 200 * random(),
    isRight: Number(random() < 0.8),
  });
  const draws = Array.from({ length: 200 }, () => differencesFromRest(Array.from({ length: 400 }, row)));
  expect(share(draws, (ways) => ways.length > 0)).toBeLessThan(0.03);
});

test.each([
  [0.2, /^LLM beats naive Bayes on the \d+ test rows: accuracy 1.000 against 0\./],
  ['none', /^LLM beats naive Bayes on 3 folds of 600 rows: accuracy 1.000 against 0\./],
])('an outside winner is set against the best built-in model, with test: %s', async (test, headline) => {
  const { summary } = await against(
    rightBut(ROWS, () => false),
    {},
    { split: { folds: 3, test } },
  );
  const [verdict] = rivalVerdicts(summary);
  expect([verdict.headline, verdict.details[0]]).toEqual([
    expect.stringMatching(headline),
    expect.stringContaining('gap is +0.'),
  ]);
});

test('a sample that is too small to tell says how many rows would do', async () => {
  const { summary, theirs } = await against(rightBut(ROWS.slice(0, 30), (at) => at % 4 === 0));
  const { interval, difference, verdict } = theirs.subset;
  // Four times in five, a test at 5% finds a gap of 1.96 + 0.84 standard errors.
  const needed = 30 * ((2.8 * (interval[1] - interval[0])) / 3.92 / Math.max(0.02, Math.abs(difference))) ** 2;
  const [, said] = /It takes about ([\d,]+) rows/.exec(rivalVerdicts(summary)[0].details[0]);
  expect([verdict, Number(said.replace(',', '')) / needed]).toEqual(['unclear', expect.closeTo(1, 0.9)]);
});

test('predict with the --min-confidence of a cascade gives its score on the test rows', async () => {
  const given = rightBut(ROWS, (at) => at % 4 === 0);
  const { folder, ours, theirs } = await against(given);
  const { minConfidence, score, share: passed } = theirs.cascadeChoice;
  const rows = parse((await textsweep(['splits', 'sweep.json'], folder)).stdout, { columns: true }).filter(
    ({ fold }) => fold === 'test',
  );
  writeFileSync(join(folder, 'new.csv'), toCsv(rows.map(({ id, text }) => ({ id, text }))));
  const flags = ['--trial', ours.id, '--min-confidence', String(minConfidence)];
  const predicted = parse((await textsweep(['predict', 'latest', 'new.csv', ...flags], folder)).stdout, {
    columns: true,
  });
  const final = predicted.map(({ id, label }) => label || given.find((row) => row.id === id).prediction);
  expect([passed, score]).toEqual([
    share(predicted, ({ label }) => !label),
    share(rows, ({ label }, at) => label === final[at]),
  ]);
  expect(score).toBeGreaterThan(Math.max(ours.test.accuracy, theirs.test.accuracy));
});

test('between two equal models, choosing the share brings a cascade no gain on average', () => {
  const random = seedrandom('cascade');
  const target = targetOf({ classes: ['no', 'yes'], positive: 1, testOnly: [] });
  const labels = new Int32Array(100).fill(1);
  const guesses = () => ({
    predicted: Uint16Array.from(labels, () => random() < 0.5),
    margins: new Float32Array(100),
    probabilistic: false,
  });
  const scores = Array.from({ length: 100 }, () => {
    const rows = { labels, target, units: labels.map((_, at) => at) };
    return chooseCascade(
      { rows, ours: guesses(), theirs: guesses(), confidence: Float64Array.from(labels, random) },
      undefined,
      'accuracy',
    ).score;
  });
  // The peak of each curve averages about 0.55.
  expect(scores.reduce((sum, score) => sum + score) / 100).toBeCloseTo(0.5, 1.5);
});
