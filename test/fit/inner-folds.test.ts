import { expect, test } from 'vitest';
import { project, runProject } from '../support/experiments.js';
import { madeUpRows } from '../support/texts.js';

const sweep = (rows, split) =>
  runProject(project({ metric: 'logLoss', split, models: [{ type: 'linearSvc', calibrate: true }] }, rows));

test('inner folds keep a group together, so calibration does not learn from words that only name the group', async () => {
  // Each author has one label and signs every text. On new authors, nothing beats a guess.
  const rows = madeUpRows({ rows: 480, signal: 0 }).map(({ text }, row) => {
    const author = Math.floor(row / 8);
    return { text: `${text} author${author}`, label: author % 2, author };
  });
  const { trials } = await sweep(rows, { test: 'none', folds: 3, group: 'author' });
  expect(trials[0].cv.logLoss.mean).toBeLessThan(1.1 * Math.LN2);
});

test('with too few groups for the inner folds, they are cut by text, with a warning', async () => {
  const rows = madeUpRows({ rows: 90 }).map((row, index) => ({ ...row, site: index % 3 }));
  const { trials, warnings } = await sweep(rows, { test: 'none', folds: 3, group: 'site' });
  expect(trials[0].status).toBe('completed');
  expect(warnings.join()).toMatch(/too few groups/);
});
