import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { cliPath, textsweep } from '../support/cli.js';
import { numbersOf, project } from '../support/experiments.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const command = (results) => ['run', 'sweep.json', '--no-report', '--json', '--workers', '1', '--results', results];
const sweepOf = (steps) => ({ features: { maxFeatures: { from: 1000, to: 3000, steps }, ngrams: '1-2' } });

function start(folder, results) {
  const child = spawn(process.execPath, [cliPath, ...command(results)], { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, closed: once(child, 'close') };
}

/** Signals a run once so many of its tasks are in the cache. */
async function stopAfter(folder, results, tasks, signal) {
  const { child, closed } = start(folder, results);
  const output = child.stdout.toArray();
  const cache = join(folder, results, '.cache');
  const stored = () =>
    (existsSync(cache) ? readdirSync(cache, { recursive: true }) : []).filter((name) => name.endsWith('.fits'));
  while (stored().length < tasks && child.exitCode === null) await setTimeout(2);
  child.kill(signal);
  return { ending: await closed, stdout: Buffer.concat(await output).toString() };
}

test("after SIGKILL at any point, the same command ends with the clean run's numbers", async () => {
  const folder = project(sweepOf(16), madeUpRows({ rows: 1000 }));
  const finish = async (results) => JSON.parse((await textsweep(command(results), folder)).stdout);
  const clean = await finish('clean');
  for (const tasks of [1, 20, 45]) {
    const results = `killed-after-${tasks}`;
    expect((await stopAfter(folder, results, tasks, 'SIGKILL')).ending).toEqual([null, 'SIGKILL']);
    expect(
      JSON.parse((await textsweep(['show', 'latest', '--json', '--results', results], folder)).stdout).status,
    ).toBe('interrupted');
    const resumed = await finish(results);
    expect(resumed.fits.cached).toBeGreaterThanOrEqual(3 * tasks);
    expect(resumed.fits.cached + resumed.fits.computed).toBe(clean.fits.computed);
    expect(numbersOf(resumed)).toEqual(numbersOf(clean));
  }
  expect((await finish('clean')).fits.computed).toBe(0);
});

test('Ctrl-C stores the trials that were finished, and exits with 130', async () => {
  const folder = project(sweepOf(300), madeUpRows({ rows: 1000 }));
  const { ending, stdout } = await stopAfter(folder, 'results', 12, 'SIGINT');
  expect(ending).toEqual([130, null]);
  const shown = JSON.parse((await textsweep(['show', 'latest', '--json'], folder)).stdout);
  expect(shown).toMatchObject({ status: 'interrupted', best: JSON.parse(stdout).best });
  expect(new Set(shown.trials.map(({ status }) => status))).toEqual(new Set(['completed', 'interrupted']));
});

test('a reader that leaves early does not stop the run', async () => {
  const folder = project();
  const { child, closed } = start(folder, 'results');
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await closed).toEqual([0, null]);
  expect(JSON.parse((await textsweep(['show', 'latest', '--json'], folder)).stdout).status).toBe('completed');
});

test.each([
  ['SIGINT', 130, ['predict', 'latest', 'stuck.csv', '--out', 'out.csv']],
  ['SIGTERM', 143, ['run', 'sweep.json', '--set', 'data.path=stuck.csv']],
])('%s stops a pattern that backtracks for ever, and leaves no temporary file', async (signal, code, words) => {
  const rows = madeUpRows();
  const folder = project({ features: { tokenPattern: '(?:\\w+)+\\b(?!!)' } }, rows);
  writeFileSync(join(folder, 'stuck.csv'), toCsv([...rows, { ...rows[0], id: 'last', text: `${'a'.repeat(80)}!` }]));
  expect((await textsweep(command('results'), folder)).status).toBe(0);
  const temporary = () => readdirSync(folder, { recursive: true }).filter((name) => /\.tmp$|running/.test(name));

  const child = spawn(process.execPath, [cliPath, ...words], { cwd: folder, stdio: 'ignore' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  while (temporary().length === 0 && child.exitCode === null) await setTimeout(5);
  await setTimeout(1000);
  child.kill(signal);
  expect([
    [code, null],
    [null, signal],
  ]).toContainEqual(await closed);
  expect(temporary()).toEqual([]);
  expect(existsSync(join(folder, 'out.csv'))).toBe(false);
});
