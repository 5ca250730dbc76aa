import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareSummaries } from '../../src/api/stored/runs.js';
import { scratch } from '../support/cli.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

const run = (spec, options, fields) => storeRun(scratch(), madeUpSweep([spec], options), fields);
const TESTED = { testRows: 200 };

test('a run ties with its repeat', () => {
  const { differences, changes, regression } = compareSummaries([run({}, TESTED), run({}, TESTED)]);
  const tie = { difference: 0, interval: [0, 0], pValue: 1, holmPValue: 1 };
  expect(differences).toMatchObject([{ verdict: 'tied', cv: tie, test: tie, sharedTrials: { count: 1, changed: 0 } }]);
  expect({ ...changes, regression }).toEqual({ experiment: [], data: [], environment: [], regression: false });
});

test.each(['accuracy', 'rocAuc', 'logLoss'])('a real loss in %s is a regression, and a gain is not', (metric) => {
  const [good, poor] = [0.45, 0.1].map((skill) => run({ skill }, TESTED));
  expect(compareSummaries([good, poor], metric)).toMatchObject({
    regression: true,
    differences: [{ verdict: 'worse' }],
  });
  expect(compareSummaries([poor, good], metric)).toMatchObject({
    regression: false,
    differences: [{ verdict: 'better' }],
  });
});

test("Holm's correction lets a marginal difference go when several runs are compared", () => {
  const first = run({ accuracy: 0.8 });
  // t = -0.03 / sqrt(0.00025 x 0.45) = -2.83 on 4 degrees of freedom: p = 0.0474.
  const marginal = run({ accuracy: [0.79, 0.78, 0.77, 0.76, 0.75] });
  expect(compareSummaries([first, marginal]).regression).toBe(true);
  const { differences, regression } = compareSummaries([first, marginal, first]);
  expect(differences[0].cv.holmPValue).toBeCloseTo(2 * 0.0474, 3);
  expect(regression).toBe(false);
});

test.each([
  ['different data', { rows: 630 }],
  ['different folds', { folds: 4 }],
])('runs on %s are not paired, and a note says so', (reason, options) => {
  const [difference] = compareSummaries([run({}), run({ skill: 0 }, options)]).differences;
  expect(difference).toMatchObject({ verdict: 'unpaired', cv: null, notes: [expect.stringContaining(reason)] });
});

test('runs with other folds are still paired on their common test set', () => {
  const [difference] = compareSummaries([
    run({ skill: 1 }, TESTED),
    run({ skill: 0 }, { ...TESTED, folds: 3 }),
  ]).differences;
  expect(difference).toMatchObject({ verdict: 'worse', cv: null, mcNemar: { onlySecond: 0 } });
});

test('damaged predictions cost only the test-set comparison', () => {
  const runs = [run({}, TESTED), run({}, TESTED)];
  truncateSync(join(runs[1].dir, 'predictions', `${runs[1].best}.bin`), 60);
  const [difference] = compareSummaries(runs).differences;
  expect(difference).toMatchObject({ verdict: 'tied', test: null, notes: [expect.stringContaining('damaged')] });
});

test('changes in the experiment are given by path', () => {
  const experiments = [
    { seed: 1, models: [{ type: 'svm', C: [1, 2] }] },
    { seed: 1, models: [{ type: 'svm', C: [1, 3] }, { type: 'bayes' }] },
  ];
  expect(compareSummaries(experiments.map((experiment) => run({}, {}, { experiment }))).changes.experiment).toEqual([
    {
      path: 'models[0].C',
      values: [
        [1, 2],
        [1, 3],
      ],
    },
    { path: 'models[1].type', values: [null, 'bayes'] },
  ]);
});

test('a model that was put in first is the only change', () => {
  const models = [{ type: 'svm', C: 1 }, { type: 'tree' }];
  const runs = [models, [{ type: 'bayes' }, ...models]].map((own) => run({}, {}, { experiment: { models: own } }));
  expect(compareSummaries(runs)).toMatchObject({
    changes: { experiment: [{ path: 'models[2].type', values: [null, 'bayes'] }] },
    modelNames: ['svm', 'tree', 'bayes'],
  });
});
