import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, textsweep } from '../support/cli.js';
import { DATA, project } from '../support/experiments.js';
import { projectRoot } from '../support/requirements.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const QUICK = ['--no-report', '--workers', '1'];
const run = (folder, ...flags) => textsweep(['run', 'sweep.json', ...QUICK, ...flags], folder);

function summaryOf({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('a data file alone gets the default sweep, a leaderboard and a report', async () => {
  const { status, stdout, stderr } = await textsweep(['run', 'data.csv', '--text', 'text', '--label', '3'], project());
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/trials ranked by f1Macro over 25 folds/);
  expect(existsSync(/^Report: +(.*)$/m.exec(stdout)[1])).toBe(true);
  expect(stderr).toMatch(/^(\d+)\/\1 fits$/m);
});

test('overrides apply to the default sweep, also those that need another column', async () => {
  const flags = ['models=majority', 'features={ columns: [{ column: id, encoding: frequency }] }'].flatMap((each) => [
    '--set',
    each,
  ]);
  const summary = summaryOf(
    await textsweep(['run', ...flags, 'data.csv', ...QUICK, '--json', '--tag', 'a', '--note', '007'], project()),
  );
  expect(summary).toMatchObject({ name: 'data', tags: ['a'], note: '007', trials: [{ status: 'completed' }] });
  expect(summary.provenance.command).toMatch(/^textsweep run --set models=majority --set 'features=/);
});

test('--dry-run lists the trials and counts the fits, with or without the data, and stores nothing', async () => {
  const folder = project();
  const { stdout } = await run(folder, '--dry-run', '--set', 'split.repeats=2');
  expect(stdout).toMatch(/naiveBayes smoothing=0.5\n.*smoothing=1\n.*linearSvc\n\n3 trials x 10 folds = 30 fits/);
  const dataless = summaryOf(await run(folder, '--dry-run', '--json', '--set', 'data.path=absent.csv'));
  expect(dataless).toMatchObject({ fits: 15, warnings: [expect.stringContaining('The data was not checked')] });
  expect(existsSync(join(folder, 'results'))).toBe(false);
});

test('the first example is a valid experiment', async () => {
  const { fits, warnings } = summaryOf(
    await textsweep(['run', 'experiments/spam.yaml', '--dry-run', '--json'], projectRoot),
  );
  expect(fits).toBeGreaterThan(0);
  expect(warnings).toEqual([]);
});

describe('bad input', () => {
  const oneClass = madeUpRows({ classes: ['only'] });

  test.for([
    [{ models: [{ type: 'naiveBayes', smoothng: 1 }] }, /^error: sweep.json:10: .*Did you mean smoothing\?\n$/],
    [{ data: { ...DATA, text: 'txet' } }, /^error: sweep.json:4: .*no column "txet". Did you mean "text"\?/],
    [{ split: { group: 'idd' } }, /^error: sweep.json:\d+: .*no column "idd". Did you mean "id"\?/],
    [
      { features: { columns: [{ column: 'Label', encoding: 'oneHot' }] } },
      /^error: sweep.json:\d+: "label" is the label/,
    ],
    [{ split: { folds: 999 } }, /^error: sweep.json:\d+: split.folds: 999 folds need as many training rows/],
    [{}, /^error: sweep.json:5: .*only one class/, oneClass],
    [{ metric: 'f1' }, /^error: sweep.json:\d+: metric: .*Use f1Macro/, madeUpRows({ classes: ['a', 'b', 'c'] })],
    [{ '\u001b[2J': 1 }, /^error: sweep.json:\d+: \\u001b\[2J: unknown option/],
  ])('%j exits with 2 before any training', async ([experiment, message, rows]) => {
    const folder = project(experiment, rows);
    expect(await run(folder)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
    expect(existsSync(join(folder, 'results'))).toBe(false);
  });

  test.for([[[]], [['rn']], [['run']], [['run', 'a.yaml', '--wrokers', '1']], [['run', 'a.yaml', '--workers', '1.5']]])(
    'the usage %j exits with 2',
    async ([words]) => {
      expect(await textsweep(words, scratch())).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^error: .*\nSee .*--help/),
      });
    },
  );

  test('a rare class is named, dropped rows are counted, and labels stay aligned', async () => {
    const rare = [0, 1].map((index) => ({ id: `x${index}`, text: `rare thing ${index}`, label: 'aardvark' }));
    const empty = [
      { id: 'y', text: '', label: 'pos' },
      { id: 'z', text: 'no label', label: '' },
    ];
    const result = await run(project({ split: { test: 'none' } }, [...rare, ...empty, ...madeUpRows()]), '--json');
    const { data, trials } = summaryOf(result);
    expect(result.stderr).toContain('warning: The class "aardvark" (2) has fewer training rows than the 5 folds');
    expect(data).toMatchObject({ rows: 302, dropped: { noLabel: 1, noText: 1 } });
    for (const { label, rows, recall } of trials[0].breakdown.cv.perClass) {
      expect(rows).toBe(data.classes[label]);
      if (label !== 'aardvark') expect(recall).toBeGreaterThan(0.6);
    }
  });

  test('a trial that fails never ranks, the rest go on, and if all fail the exit code is 1', async () => {
    const folder = project({ features: { minDf: [100_000, 1] }, models: 'naiveBayes' });
    const { trials, best } = summaryOf(await run(folder, '--json'));
    expect(trials).toMatchObject([
      { status: 'failed', error: expect.stringContaining('No term'), cv: null },
      { id: best, rank: 1 },
    ]);

    const { status, stdout, stderr } = await run(folder, '--json', '--set', 'features.minDf=100000');
    expect([status, JSON.parse(stdout).status, JSON.parse(stdout).best]).toEqual([1, 'failed', null]);
    expect(stderr).toContain('error: Every trial failed');
  });

  test('constructor and __proto__ work as words, labels and column names', async () => {
    const names = ['constructor', '__proto__'];
    const lines = Array.from({ length: 40 }, (_, row) => `${names[row % 2]} filler${row},${names[row % 2]}`);
    const folder = scratch({
      'odd.csv': [names.join(), ...lines].join('\n'),
      'odd.yaml':
        'data: { path: odd.csv, text: constructor, label: __proto__ }\nmodels: { type: linearSvc, classWeight: { __proto__: 2 } }',
    });
    const { data, trials } = summaryOf(await textsweep(['run', 'odd.yaml', '--json'], folder));
    expect(Object.entries(data.classes)).toEqual([
      ['__proto__', 20],
      ['constructor', 20],
    ]);
    expect(trials[0].test.accuracy).toBe(1);
  });

  test('a report that cannot be written still leaves the scores, and exits with 1', async () => {
    const { status, stdout, stderr } = await textsweep(['run', 'sweep.json', '--reports', 'data.csv'], project());
    expect([status, stdout, stderr]).toEqual([
      1,
      expect.stringContaining('3 trials ranked'),
      expect.stringContaining('No report was written'),
    ]);
  });
});

describe('rerun', () => {
  const rerun = (folder, ...flags) => textsweep(['rerun', 'latest', ...QUICK, ...flags], folder);

  test('fits afresh from the stored experiment, also once the data has moved', async () => {
    const models = [{ type: 'linearSvc', C: { from: 0.1, to: 9 } }, 'naiveBayes'];
    const folder = project({ models, search: { method: 'random', budget: 3 }, ensemble: 'vote' });
    const { id } = summaryOf(await run(folder, '--json'));
    mkdirSync(join(folder, 'moved'));
    for (const name of ['data.csv', 'sweep.json']) renameSync(join(folder, name), join(folder, 'moved', name));
    expect((await rerun(folder)).status).toBe(2);
    expect(summaryOf(await rerun(folder, '--json', '--data-dir', 'moved'))).toMatchObject({
      fits: { computed: 15, cached: 0 },
      rerun: { of: id, matches: true, compared: 4, largestDifference: 0 },
    });
  });

  test('says so when the data and the numbers have changed, and exits with 1', async () => {
    const folder = project();
    await run(folder);
    writeFileSync(join(folder, 'data.csv'), toCsv(madeUpRows({ rows: 250 })));
    const { status, stdout } = await rerun(folder);
    expect(status).toBe(1);
    expect(stdout).toMatch(/The numbers differ .* in 3 of 3 trials.*\nThe data has changed \(300 rows then, 250 now\)/);
  });
});
