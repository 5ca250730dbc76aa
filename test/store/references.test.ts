import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSummary, removeRuns } from '../../src/store/runs.js';
import { scratch, textsweep } from '../support/cli.js';
import { releasedProject, releasedRun } from '../support/release.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

const sweep = madeUpSweep([{}]);

function stored(...names) {
  const results = scratch();
  const runs = names.map((name) => storeRun(results, sweep, { name }));
  return { results, runs, placeOf: (word) => runs.findIndex(({ id }) => id === openSummary(results, word).id) };
}

test('a name is its newest run, and ~N steps back from that or from the latest', () => {
  const { placeOf } = stored('spam', '评论', 'spam', 'a~1');
  expect(['spam', 'spam~0', 'spam~1', '评论', 'latest~1', 'latest~3', 'a~1'].map(placeOf)).toEqual([
    2, 2, 0, 1, 2, 0, 3,
  ]);
  expect(() => placeOf('spam~2')).toThrow('has 2 runs named "spam". The oldest is spam~1.');
  expect(() => placeOf('latest~4')).toThrow('The oldest is latest~3.');
  expect(() => placeOf('spma~1')).toThrow('Did you mean spam~1?');
});

test('an id, or the start of one, comes before a name', () => {
  const { results, runs } = stored('other', 'base');
  renameSync(runs[0].dir, join(results, 'baseline'));
  expect(openSummary(results, 'base').name).toBe('other');
  expect(openSummary(results, 'base~0').name).toBe('base');
});

test('a damaged newest run of a name is reported, and not passed over', () => {
  const { runs, placeOf } = stored('spam', 'spam');
  writeFileSync(join(runs[1].dir, 'summary.json'), '{');
  expect(() => placeOf('spam')).toThrow(/damaged/);
});

test('remove refuses a name that several runs share, and finds all its runs before it removes one', () => {
  const { results, runs } = stored('spam', 'spam', 'ham', 'spam');
  expect(() => removeRuns(results, ['ham', 'spam'])).toThrow('3 runs are named "spam"');
  expect(removeRuns(results, ['ham', 'spam~0', 'spam~1'])).toEqual([2, 3, 1].map((place) => runs[place].id));
});

test('predict takes a name, even one that looks like a file', async () => {
  const folder = releasedProject();
  writeFileSync(join(folder, 'results/old/summary.json'), JSON.stringify({ ...releasedRun, name: 'v1.2' }));
  const predict = (run) => textsweep(['predict', run, 'new.csv', '--data-dir', '.'], folder);
  const byId = await predict('old');
  expect(byId.status).toBe(0);
  expect((await predict('v1.2')).stdout).toBe(byId.stdout);
});
