import { describe, expect, test } from 'vitest';
import { readPredictions } from '../../src/store/predictions.js';
import { project, runProject } from '../support/experiments.js';
import { madeUpRows } from '../support/texts.js';

/** Labels that the texts say nothing about, three to one. */
const randomRows = (rows) => madeUpRows({ rows, signal: 0, classes: ['no', 'no', 'no', 'yes'] });
const chanceScores = ({ trials }) => trials.flatMap(({ cv }) => [cv.balancedAccuracy.mean, cv.rocAuc.mean]);

describe('random labels stay at chance', () => {
  // With 300 rows in the smaller class, either score has a standard error of about 0.02.
  const expectChance = (summary) => {
    for (const score of chanceScores(summary)) expect(Math.abs(score - 0.5)).toBeLessThan(0.07);
  };

  test('under oversampling and duplicated rows, which do leak when they are let', async () => {
    const rows = randomRows(1200);
    const folder = project({ resampling: ['none', 'oversample'], split: { test: 'none' } }, [
      ...rows,
      ...rows,
      ...rows,
    ]);
    expectChance(await runProject(folder));
    const leaky = await runProject(folder, { set: ['split.duplicates=keep'] });
    for (const { cv } of leaky.trials) expect(cv.rocAuc.mean).toBeGreaterThan(0.7);
  });

  test.for(['vote', 'stack'])('with selection, SMOTE, tuned thresholds and a %s', async (ensemble) => {
    const experiment = {
      metric: 'balancedAccuracy',
      split: { test: 'none', folds: 3 },
      features: { select: { method: ['chi2', 'rfe'], keep: 100 } },
      resampling: 'smote',
      models: ['naiveBayes', 'logisticRegression', 'linearSvc'].map((type) => ({ type, threshold: 'tuned' })),
      ensemble,
    };
    const summary = await runProject(project(experiment, randomRows(1200)));
    expect(summary.trials.at(-1).params.model).toMatchObject({ type: 'ensemble', method: ensemble });
    expectChance(summary);
  });
});

describe('an ensemble', () => {
  const rows = madeUpRows({ rows: 400, classes: ['a', 'b', 'c'] }).map((row, index) => ({ ...row, part: index % 4 }));
  const scrambled = rows.map((row) => (row.part === 0 ? { ...row, label: row.label === 'a' ? 'b' : 'a' } : row));
  const models = [
    { type: 'naiveBayes', smoothing: { from: 0.01, to: 10, scale: 'log', steps: 8 } },
    { type: 'linearSvc', C: { from: 0.01, to: 100, scale: 'log', steps: 8 } },
  ];

  /** The ensemble's margins for the rows of part 0, and for the others. */
  async function marginsOf(experiment, data) {
    const { dir, trials } = await runProject(project({ models, ensemble: 'stack', ...experiment }, data));
    const { rows: predictedRows, predictions } = readPredictions(dir, trials.at(-1).id);
    return [true, false].map((wanted) =>
      predictions.margins.filter((_, at) => (predictedRows[Math.floor(at / 3)] % 4 === 0) === wanted),
    );
  }

  test.for(['grid', 'halving'])(
    "predictions a fold without having seen that fold's labels, under a %s search",
    async (search) => {
      const experiment = { search, split: { test: 'none', folds: { column: 'part' } } };
      const [before, after] = [await marginsOf(experiment, rows), await marginsOf(experiment, scrambled)];
      expect(before[0]).toHaveLength(300);
      expect(after[0]).toEqual(before[0]);
      expect(after[1]).not.toEqual(before[1]);
    },
  );

  test('predictions the test set without having seen its labels', async () => {
    const experiment = { split: { test: { column: 'part', value: 0 }, folds: { column: 'part' } } };
    const [[before], [after]] = [await marginsOf(experiment, rows), await marginsOf(experiment, scrambled)];
    expect(before).toHaveLength(300);
    expect(after).toEqual(before);
  });
});
