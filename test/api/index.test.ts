import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportModel, InputError, loadModel, run } from '../../src/api/index.js';
import { DATA, numbersOf, project, runProject } from '../support/experiments.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const THREE = ['a', 'b', 'c'];

test('an experiment given as an object is run, stored and reported', async () => {
  const folder = project();
  const progress = [];
  const summary = await run(
    { name: 'demo', data: DATA, models: [{ type: 'naiveBayes', smoothing: [0.5, 1] }, 'majority'], tags: ['own'] },
    {
      ...{ dataDir: folder, results: join(folder, 'kept'), reports: join(folder, 'pages'), workers: 1 },
      ...{ set: ['split.folds=3'], tags: ['extra'], onProgress: (update) => progress.push(update) },
    },
  );
  expect(summary).toMatchObject({
    name: 'demo',
    status: 'completed',
    tags: ['own', 'extra'],
    fits: { computed: 9, cached: 0 },
  });
  expect(summary.split).toMatchObject({ trainingRows: 240, testRows: 60, folds: 3 });
  expect(
    summary.trials
      .filter(({ test }) => test)
      .map(({ id }) => id)
      .sort(),
  ).toEqual(summary.finalists.toSorted());
  expect(summary.finalists).toHaveLength(2);
  expect(progress.at(-1)).toEqual({ done: 11, cached: 0, total: 11 });
  expect(JSON.parse(readFileSync(join(summary.dir, 'summary.json'), 'utf8'))).toEqual(summary);
  expect(existsSync(summary.report)).toBe(true);
});

test('bad input rejects with an InputError, and stores nothing', async () => {
  const folder = project({ models: [{ type: 'linearSvc', classWeight: { poss: 2 } }] });
  const refusal = await runProject(folder).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(
    /sweep.json:\d+: models\[0\].classWeight: the data has no class "poss". Did you mean "pos"\?/,
  );
  expect(existsSync(join(folder, 'results'))).toBe(false);
});

test.each([
  [() => run('x.yaml', { worker: 2 }), 'run: there is no option "worker". Did you mean workers?'],
  [() => run('x.yaml', { set: 'seed=1' }), 'run: set must be an array of strings.'],
  [() => run('x.yaml', { report: 'false' }), 'run: report must be true or false.'],
  [() => run('x.yaml', null), 'run: the last argument must be an object.'],
  [() => exportModel({ id: 'x' }, 'x.model'), 'exportModel: the run must be a string.'],
  [() => exportModel('x', 'x.model', { all: true }), expect.stringMatching(/^exportModel: there is no option "all"/)],
  [() => loadModel(), 'loadModel: the path must be a string.'],
])('a typo in a call is refused by name: %#', async (call, message) => {
  await expect(call()).rejects.toMatchObject({ name: 'InputError', message });
});

test('an aborted run keeps the trials that were finished', async () => {
  const stop = new AbortController();
  const folder = project({ features: { minDf: { from: 1, to: 20, steps: 20 } }, split: { folds: 'none' } });
  const onProgress = ({ done }) => done >= 6 && stop.abort();
  const { status, trials } = await runProject(folder, { signal: stop.signal, onProgress });
  expect(status).toBe('interrupted');
  expect(new Set(trials.map((trial) => trial.status))).toEqual(new Set(['completed', 'interrupted']));
});

describe('the same numbers', () => {
  const models = [
    { type: 'naiveBayes', smoothing: [0.5, 1] },
    { type: 'logisticRegression', C: [1, 10] },
    { type: 'linearSvc', C: [0.1, 1], threshold: ['default', 'tuned'] },
    { type: 'randomForest', numTrees: 3 },
  ];
  const grid = {
    features: { ngrams: [1, '1-2'] },
    resampling: ['none', 'oversample', 'smote'],
    models,
    split: { folds: 3 },
  };

  test('on 1 and 3 workers, and for a trial alone or in a grid', async () => {
    const folder = project({ ...grid, ensemble: 'stack', search: 'halving' }, madeUpRows({ classes: THREE }));
    const [one, three] = [
      await runProject(folder, { cache: false }),
      await runProject(folder, { cache: false, workers: 3 }),
    ];
    expect(numbersOf(three)).toEqual(numbersOf(one));

    const finalists = one.trials.filter(({ id, params }) => one.finalists.includes(id) && params.features);
    expect(finalists).toHaveLength(4);
    for (const { params, ...trial } of finalists) {
      const alone = {
        features: params.features,
        resampling: params.resampling,
        models: params.model,
        ensemble: 'none',
      };
      const set = Object.entries(alone).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
      expect(numbersOf(await runProject(folder, { cache: false, set }))).toEqual(numbersOf({ trials: [trial] }));
    }
  });
});

describe('the cache', () => {
  test('serves a repeat, adds only a new value, and gives nothing to edited data', async () => {
    const rows = madeUpRows();
    const folder = project({}, rows);
    const first = await runProject(folder);
    const repeat = await runProject(folder);
    expect([first.fits, repeat.fits, repeat.refits.computed]).toEqual([
      { computed: 15, cached: 0 },
      { computed: 0, cached: 15 },
      0,
    ]);
    expect(numbersOf(repeat)).toEqual(numbersOf(first));
    expect((await runProject(folder, { set: ['models.0.smoothing=[0.5,1,2]'] })).fits).toEqual({
      computed: 5,
      cached: 15,
    });

    writeFileSync(join(folder, 'data.csv'), toCsv(rows.with(7, { ...rows[7], text: 'edited' })));
    expect((await runProject(folder)).fits).toEqual({ computed: 15, cached: 0 });
  });

  test('is neither read nor written when it is off', async () => {
    const folder = project();
    for (const cache of [false, true, false]) expect((await runProject(folder, { cache })).fits.cached).toBe(0);
  });
});

describe('finalists', () => {
  test('without folds every trial is tested, and the run says so', async () => {
    const summary = await runProject(project({ split: { folds: 'none' } }));
    expect(summary).toMatchObject({ rankedBy: 'test', fits: { computed: 3 }, refits: { computed: 0 } });
    expect(summary.trials.map(({ cv, test }) => [cv, test.accuracy > 0.6])).toEqual(new Array(3).fill([null, true]));
    expect(summary.warnings.join()).toContain('the ranking used the test set');
  });

  test('without a test set they are fitted again only for a report', async () => {
    const folder = project({ split: { test: 'none' } });
    expect((await runProject(folder, { cache: false })).refits.computed).toBe(0);
    // The lone linearSvc is known to be a finalist from the start.
    expect((await runProject(folder, { cache: false, report: true })).refits.computed).toBe(1);
  });

  test('a trial that leads two entries is their one finalist', async () => {
    const summary = await runProject(project({ models: ['naiveBayes', { type: 'naiveBayes', smoothing: [1, 1e6] }] }));
    expect(summary.finalists).toEqual([summary.trials[0].id]);
  });

  test('their learning curves rise with the rows, up to their own scores', async () => {
    const summary = await runProject(project({ learningCurve: [1, 0.05, 0.5] }, madeUpRows({ rows: 1000 })));
    expect(summary.learningCurves.map(({ trial }) => trial)).toEqual(summary.finalists);
    for (const { trial, points } of summary.learningCurves) {
      expect(points.map(({ rows }) => Math.round(rows / 32))).toEqual([1, 10, 20]);
      expect(points[0].heldOut.mean).toBeLessThan(points[1].heldOut.mean);
      expect(points[2].heldOut).toEqual(summary.trials.find(({ id }) => id === trial).cv.f1Macro);
    }
  });
});

test("the listeners hear each of a run's notes and warnings once", async () => {
  const rows = [...madeUpRows(), { id: 'x', text: 'no label', label: '' }];
  const heard = { notes: [], warnings: [] };
  const listeners = { onNote: (note) => heard.notes.push(note), onWarning: (warning) => heard.warnings.push(warning) };
  const summary = await runProject(project({ data: 'data.csv', split: { folds: 'none' } }, rows), listeners);
  expect(summary).toMatchObject(heard);
  expect(heard.notes).not.toEqual([]);
  expect(heard.warnings.join()).toMatch(/Dropped 1 row.*the ranking used the test set/);
});
