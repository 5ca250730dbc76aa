import { expect } from 'vitest';
import { scratch } from '../../support/cli.js';
import { startTextsweep } from '../../support/redis.js';
import { madeUpRows, toCsv } from '../../support/texts.js';

/** Three quick tasks, and one for the test set. */
export const QUICK = {
  split: { test: 0.2, folds: 3 },
  features: [{ ngrams: '1-2' }],
  models: [{ type: 'naiveBayes', smoothing: [0.3, 1] }, { type: 'logisticRegression' }],
};

/** Four tasks of one fit each, long enough to be stopped in the middle. */
export const SLOW = { split: { test: 'none', folds: 4 }, models: [{ type: 'randomForest', numTrees: 150 }] };

export function project(experiment, rows = madeUpRows({ rows: 600 })) {
  const data = { path: 'rows.csv', text: 'text', label: 'label' };
  return scratch({ 'rows.csv': toCsv(rows), 'sweep.json': JSON.stringify({ data, ...experiment }) });
}

export const startRun = (cwd, url, options = {}) =>
  startTextsweep(['run', 'sweep.json', '--json', '--no-report', ...(url ? ['--redis', url] : ['--no-cache'])], {
    cwd,
    ...options,
  });

export async function summaryOf(run) {
  const { status, stdout, stderr } = await run.ended;
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export const numbersOf = ({ best, trials }) => ({
  best,
  trials: trials.map(({ id, status, cv, test }) => ({ id, status, cv, test })),
});

export const localNumbers = async (cwd) => numbersOf(await summaryOf(startRun(cwd)));
