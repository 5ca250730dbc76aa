import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareRuns, exportModel, InputError, listRuns, loadModel, openRun, run } from '../../dist/index.js';
import { scratch, textsweep } from '../support/cli.js';
import { madeUpRows } from '../support/texts.js';

const data = { rows: madeUpRows(), text: 'text', label: 'label' };
const always = ({ classes }) => ({ predict: async (rows) => rows.map(() => ({ label: classes[0] })) });

test('rows in memory are stored with their run, which can then be listed, opened, exported and rerun', async () => {
  const folder = scratch();
  const results = join(folder, 'results');
  const summary = await run({ data, models: 'naiveBayes', tags: ['mine'] }, { results, report: false, workers: 1 });
  expect(await listRuns({ results, filters: ['tags=theirs'] })).toEqual([]);
  expect(await listRuns({ results, filters: ['tags=mine'] })).toMatchObject([{ id: summary.id, rows: 300 }]);
  expect(await openRun('latest', { results })).toEqual(summary);
  const model = await loadModel((await exportModel(summary.id, join(folder, 'm.model'), { results })).path);
  expect(model.predict(['c1w1 c1w2 c1w3'])[0].label).toBe('pos');
  expect((await textsweep(['rerun', 'latest', '--no-report'], folder)).stdout).toContain('The numbers match');
});

test('runs that write nothing can be compared, and a function needs no permission', async () => {
  const results = join(scratch(), 'results');
  const options = { results, reports: results, store: false, workers: 1 };
  const [good, bad] = [
    await run({ data, models: ['naiveBayes', always] }, options),
    await run({ data, models: { fit: always, name: 'Always' } }, options),
  ];
  expect(readdirSync(join(results, '..'))).toEqual([]);
  expect([good.dir, good.report, good.trials[1].kind]).toEqual(['', null, 'outside']);
  expect((await compareRuns([good, bad])).differences).toMatchObject([
    { verdict: 'worse', test: { difference: expect.any(Number) } },
  ]);
});

test('a function is not cached, as its closure may have changed, and one that never ends is timed out', async () => {
  const results = join(scratch(), 'results');
  const experiment = {
    data,
    split: { folds: 2 },
    models: [always, { fit: () => new Promise(() => {}), timeout: 0.05 }],
  };
  await run(experiment, { results, report: false, workers: 1 });
  const { fits, trials, id } = await run(experiment, { results, report: false, workers: 1 });
  expect([fits.cached, trials[1].error]).toEqual([0, expect.stringContaining('timeout')]);
  expect((await textsweep(['rerun', id, '--results', results])).stderr).toMatch(/was a function, which is not stored/);
});

test.each([[[]], [['a text']], ['rows']])('the rows %j are refused', async (rows) => {
  await expect(run({ data: { rows } }, { store: false })).rejects.toThrow(InputError);
});
