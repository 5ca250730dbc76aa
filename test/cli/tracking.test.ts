import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeAttachment } from '../../src/store/attachments.js';
import { scratch, textsweep } from '../support/cli.js';
import { releasedProject, releasedRun } from '../support/release.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

function project() {
  const folder = scratch({ 'results/.cache/v1/group/a.fits': 'x'.repeat(1500) });
  const store = (name, skill, options) =>
    storeRun(join(folder, 'results'), madeUpSweep([{ skill }], { testRows: 150, ...options }), { name, tags: [name] });
  const runs = { good: store('good', 0.45), poor: store('poor', 0.1), other: store('other', 0.3, { rows: 300 }) };
  return { ...runs, cli: (...args) => textsweep(args, folder) };
}

test('list filters and sorts, in every format', async () => {
  const { cli, good } = project();
  expect(JSON.parse((await cli('list', '--sort', 'cv', '--json')).stdout).map(({ name }) => name)).toEqual([
    'good',
    'other',
    'poor',
  ]);
  expect((await cli('list', '--tag', 'good', '--format', 'csv')).stdout).toMatch(
    new RegExp(`^id,name,.*\n${good.id},good,.*\n$`),
  );
  expect((await cli('list', '--filter', 'cv>0.9', '--format', 'markdown')).stdout).toContain(`| ${good.id} | good |`);
  expect(await cli('list', '--results', 'nowhere')).toMatchObject({ status: 0, stdout: 'No runs in nowhere.\n' });
});

test('show prints the summary, one trial, and what bench measured', async () => {
  const { cli, other } = project();
  expect(JSON.parse((await cli('show', 'latest', '--json')).stdout)).toEqual(other);
  expect((await cli('show', 'latest', '--trial', other.best.slice(0, 3))).stdout).toMatch(/features\.weighting +tfidf/);
  const cost = {
    trial: other.best,
    fitSeconds: 0.25,
    textsPerSecond: 12345,
    latencyMilliseconds: 0.5,
    modelBytes: 2e6,
  };
  writeAttachment(other.dir, 'bench', { formatVersion: 1, trials: [cost] });
  expect((await cli('show', 'latest')).stdout).toMatch(/svm +0\.250 +12,345 +0\.500 +2\.0 MB/);
  expect(await cli('show', 'missing')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no run "missing"'),
  });
});

test('compare fails on a regression only when asked, and never passes runs that it cannot pair', async () => {
  const { cli, good, poor, other } = project();
  const gate = (first, second) => cli('compare', first.id, second.id, '--fail-on-regression');
  expect(await cli('compare', good.id, poor.id)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('is worse'),
  });
  expect([(await gate(good, poor)).status, (await gate(poor, good)).status]).toEqual([1, 0]);
  expect(await gate(good, other)).toMatchObject({ status: 2, stdout: expect.stringContaining('different data') });
});

test('remove keeps the cache, and clearing the cache keeps the runs', async () => {
  const { cli, good, poor, other } = project();
  expect((await cli('remove', good.id, 'latest')).stdout).toBe(`Removed ${good.id}\nRemoved ${other.id}\n`);
  expect((await cli('cache', 'clear')).stdout).toContain('Cleared 1.5 kB in 1 file');
  expect(JSON.parse((await cli('cache', '--json')).stdout)).toMatchObject({ files: 0, bytes: 0 });
  expect(JSON.parse((await cli('list', '--json')).stdout)).toMatchObject([{ id: poor.id }]);
});

test('list finds a run of the first release by an option, though its header has none', async () => {
  const { type } = releasedRun.trials.find(({ id }) => id === releasedRun.best).params.model;
  const { stdout } = await textsweep(['list', '--filter', `model.type=${type}`, '--json'], releasedProject());
  expect(JSON.parse(stdout)).toMatchObject([{ id: 'old', options: { 'model.type': type } }]);
});

test('show --filter keeps the matching trials, at their ranks in the whole run', async () => {
  const folder = scratch();
  const specs = [0.9, 0.8, 0.7].map((accuracy, at) => ({ model: { C: at + 1 }, accuracy }));
  const { trials } = storeRun(join(folder, 'results'), madeUpSweep(specs));
  const show = async (filter, ...more) =>
    (await textsweep(['show', 'latest', '--filter', filter, ...more], folder)).stdout;
  expect(await show('model.C>2')).toMatch(new RegExp(`^1 of 3 trials.*\nrank.*\n +3 .* ${trials[2].id} +svm C=3 `));
  expect(JSON.parse(await show('model.C>1', '--json')).trials).toEqual(trials.slice(1));
  expect(await show('cv>0.85', '--format', 'csv', '--columns', 'model.C')).toBe('model.C\n1\n');
  expect(await show('status=failed')).toBe('No trial matches.\n');
});

test('list shows the data, the tags and the whole note at any width', async () => {
  const folder = scratch();
  const note = 'After the second round of relabelling, with the duplicates from the March export taken out';
  storeRun(join(folder, 'results'), madeUpSweep([{}]), { name: 'support-tickets', tags: ['best'], note });
  for (const columns of [60, 80, 120, 200]) {
    const { stdout } = await textsweep(['list'], folder, { COLUMNS: String(columns) });
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(columns);
    expect(stdout.replace(/\s+/g, ' ')).toMatch(new RegExp(`demo\\.csv .*best.* ${note}`));
  }
});

test('remove refuses a name that two runs share, and removes neither', async () => {
  const folder = scratch();
  for (const name of ['spam', 'spam']) storeRun(join(folder, 'results'), madeUpSweep([{}]), { name });
  expect(await textsweep(['remove', 'spam'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('2 runs are named "spam"'),
  });
  expect(JSON.parse((await textsweep(['list', '--json'], folder)).stdout)).toHaveLength(2);
});
