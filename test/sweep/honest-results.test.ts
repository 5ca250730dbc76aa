// Whole runs on data that tempts a false statement.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { json, proseOf } from '../report/runs.js';
import { mapInTurn, scratch, textsweep } from '../support/cli.js';
import { DATA, project } from '../support/experiments.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const run = (folder, ...flags) => json(['run', 'sweep.json', '--workers', '1', ...flags], folder);
const bestOf = ({ trials, best }) => trials.find(({ id }) => id === best);

test('near copies leak unless they are kept together, as the default sweep keeps them', async () => {
  const rows = madeUpRows({ signal: 0, rows: 200 }).flatMap(({ text, label }) =>
    [text, text.toUpperCase(), `${text} https://t.example/${text.length}`].map((copy) => ({ text: copy, label })),
  );
  const folder = project({ models: [{ type: 'linearSvc', calibrate: true }] }, rows);
  const leaky = await run(folder, '--no-report');
  expect(bestOf(leaky).test.f1Macro).toBeGreaterThan(0.8);
  expect(leaky.warnings.join()).toMatch(
    /Near copies.* \d+ rows in both the training rows and the test set.*duplicates: similar/,
  );
  for (const sound of [
    await run(folder, '--no-report', '--set', 'split.duplicates=similar'),
    await json(['run', 'data.csv', '--no-report'], folder),
  ]) {
    expect(bestOf(sound).cv.f1Macro.mean).toBeLessThan(0.62);
    expect(sound.warnings.join()).toMatch(/no better than guessing at random/);
    expect(sound.warnings.join()).not.toMatch(/Near copies/);
  }
});

test('a model that flags nearly every row is named, in the headline as in the warnings', async () => {
  const models = [{ type: 'logisticRegression', threshold: 'tuned' }, 'naiveBayes'];
  const summary = await run(project({ metric: 'recall', models }, madeUpRows({ signal: 0, rows: 1000 })));
  expect(summary.labelBlind).toMatchObject({ label: 'pos', test: 1, verdict: 'notBetter' });
  expect(summary.warnings).toEqual([
    expect.stringMatching(
      /no better than always predicting "pos".* It predicts "pos" for \d+ of 200 test rows.* rank by f1/,
    ),
  ]);
  expect(proseOf(summary.report)).toMatch(
    /That is no better than always predicting pos, which scores 1.000. It predicts/,
  );
});

describe('a label that only the test file has', () => {
  test.each([
    ['prAuc', ['2', '10']],
    ['f1Macro', ['neg', 'pos']],
    ['logLoss', ['a', 'c', 'd']],
  ])('changes no fold of a run on %s', async (metric, classes) => {
    const models = [
      { type: 'naiveBayes', calibrate: [false, true] },
      { type: 'linearSvc', calibrate: true, threshold: 'tuned' },
    ];
    const folder = project(
      { metric, models, ensemble: 'stack', split: { test: { path: 'test.csv' }, folds: 3 } },
      madeUpRows({ classes }),
    );
    const tested = madeUpRows({ classes, rows: 80, seed: 'test' });
    const [clean, stray] = await mapInTurn([tested, [...tested, { id: 'x', text: 'w1 w2', label: 'b' }]], (rows) => {
      writeFileSync(join(folder, 'test.csv'), toCsv(rows));
      return run(folder);
    });
    const folds = ({ trials }) =>
      trials.map(({ id, rank, cv }) => [id, rank, JSON.stringify(cv, (_, value) => value?.toFixed?.(10) ?? value)]);
    expect(folds(stray)).toEqual(folds(clean));
    expect(stray.data.positive).toBe(clean.data.positive);
    if (classes.length === 2) expect(Math.abs(bestOf(stray).test.prAuc - bestOf(clean).test.prAuc)).toBeLessThan(0.03);

    // The exported ensemble scores the stray class too, and never predicts it.
    const ensemble = stray.trials.at(-1);
    const { stdout } = await textsweep(['predict', stray.id, 'test.csv', '--trial', ensemble.id], folder);
    const right = stdout
      .split('\n')
      .slice(1)
      .filter((line, row) => line && line.split(',')[1] === tested[row]?.label);
    expect(right.length / 81).toBeCloseTo(ensemble.test.accuracy, 9);
  });
});

test('past two classes, PR AUC is called a mean even where a positive class is named', async () => {
  const experiment = { metric: 'prAuc', data: { ...DATA, positive: 'b' } };
  const { report } = await run(project(experiment, madeUpRows({ classes: ['a', 'b', 'c'] })));
  expect(proseOf(report)).toContain('its PR AUC, as a mean over the classes, is');
});

test('small data gets repeated folds and a corrected score, and its small classes are named', async () => {
  const rows = madeUpRows({ rows: 250 }).map((row, index) => (index < 7 ? { ...row, label: 'rare' } : row));
  const folder = scratch({ 'data.csv': toCsv(rows) });
  const summary = await json(['run', 'data.csv'], folder);
  expect(summary.split).toMatchObject({ testRows: 0, folds: 25 });
  const { score, interval } = summary.correctedScore;
  expect(interval[0] < score && score < interval[1] && score < bestOf(summary).cv.f1Macro.mean).toBe(true);
  expect(summary.warnings).toEqual([expect.stringMatching(/The class "rare" \(7\) has too few rows to judge/)]);
  expect(proseOf(summary.report)).toContain(`the score to expect on new texts is ${score.toFixed(3)}`);
  expect((await textsweep(['show', 'latest'], folder)).stdout).toContain(`its f1Macro is ${score.toFixed(4)}`);
  expect((await json(['run', 'data.csv', '--set', 'split.test=0.2', '--no-report'], folder)).split).toMatchObject({
    testRows: expect.closeTo(50, -1),
    folds: 5,
  });
});

test('groups widen the interval, and a split by time can be rerun and exported', async () => {
  const rows = madeUpRows({ rows: 600, signal: 0.1 }).map((row, index) => ({
    ...row,
    author: index % 30,
    day: `May ${1 + (index % 30)}, 2021`,
  }));
  const folder = project({ models: ['naiveBayes'], split: { time: 'day' } }, rows);
  const [plain, grouped] = await mapInTurn([[], ['--set', 'split.group=author']], async (flags) =>
    bestOf(await run(folder, '--no-report', ...flags)),
  );
  const width = ({ testInterval: [low, high] }) => high - low;
  expect(grouped.test).toEqual(plain.test);
  expect(width(grouped)).toBeGreaterThan(1.2 * width(plain));
  for (const command of [
    ['rerun', 'latest'],
    ['export', 'latest', '--out', 'm.model'],
  ])
    expect((await textsweep(command, folder)).status).toBe(0);
});

test('trials with the same predictions share a row, in the terminal and in the report', async () => {
  const folder = project({ models: [{ type: 'linearSvc', maxIter: [500, 600, 700] }, 'naiveBayes'] });
  const { report } = await run(folder);
  const rowsIn = async (...flags) =>
    (await textsweep(['show', 'latest', ...flags], folder)).stdout.match(/^ ?\d [*=? ] .*/gm);
  expect(await rowsIn()).toHaveLength(2);
  expect((await rowsIn()).join()).toMatch(/ \+2 +linearSvc/);
  expect(await rowsIn('--all')).toHaveLength(4);
  expect(proseOf(report)).toContain('and 2 trials with the same predictions');
});

describe('the gate', () => {
  const tested = madeUpRows({ rows: 30, seed: 'test' });
  async function twoRuns(second, secondTest = tested.toReversed()) {
    const folder = project({ models: ['naiveBayes'], split: { test: { path: 'test.csv' }, folds: 3 } });
    const ids = await mapInTurn(
      [
        [madeUpRows(), tested],
        [second, secondTest],
      ],
      ([rows, testRows]) => {
        writeFileSync(join(folder, 'data.csv'), toCsv(rows));
        writeFileSync(join(folder, 'test.csv'), toCsv(testRows));
        return run(folder, '--no-report');
      },
    );
    return {
      runs: ids,
      compare: (...flags) => textsweep(['compare', ...ids.map(({ id }) => id), ...flags], folder),
      folder,
    };
  }

  test('pairs runs on the same test rows, in any order, though their training rows and classes differ', async () => {
    const { runs, compare, folder } = await twoRuns([
      ...madeUpRows({ rows: 30, seed: 'few' }),
      { id: 'x', text: 'odd one', label: 'aside' },
    ]);
    const [before, after] = runs.map((summary) => bestOf(summary).test.f1Macro);
    const [{ test: paired, cv, verdict }] = JSON.parse((await compare('--json')).stdout).differences;
    expect([paired.difference, cv]).toEqual([expect.closeTo(after - before, 9), null]);
    expect(after).toBeLessThan(before - 0.05);
    if (verdict === 'tied') expect((await compare()).stdout).toMatch(/lower than run 1, which could be chance/);

    expect(await compare('--max-drop', '0.05')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/only 0.05 is allowed/),
    });
    expect((await compare('--max-drop', '0.9')).status).toBe(0);
    expect(
      await mapInTurn([0.01, -0.01], async (step) => (await compare('--fail-under', String(after + step))).status),
    ).toEqual([1, 0]);
    expect((await textsweep(['compare', 'latest', '--fail-under', '0.999'], folder)).status).toBe(1);
    expect(
      await mapInTurn(
        [['latest'], ['latest', '--fail-under', 'high']],
        async (flags) => (await textsweep(['compare', ...flags], folder)).status,
      ),
    ).toEqual([2, 2]);
  });

  test('never passes runs that were tested on different rows', async () => {
    const { compare } = await twoRuns(madeUpRows(), tested.slice(1));
    expect(await compare('--max-drop', '1')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/different rows/),
    });
  });
});
