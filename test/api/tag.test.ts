import { execFile } from 'node:child_process';
import { readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { reportRuns } from '../../src/api/stored/report.js';
import { tagRun } from '../../src/api/stored/tag.js';
import { claim } from '../../src/store/liveness.js';
import { listRunHeaders, openSummary, setReport } from '../../src/store/runs.js';
import { InputError } from '../../src/support/errors.js';
import { cliPath, scratch, textsweep } from '../support/cli.js';
import { project } from '../support/experiments.js';
import { releasedProject, releasedRun } from '../support/release.js';
import { madeUpSweep, storeRun } from '../support/sweeps.js';

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));

function stored() {
  const results = scratch();
  return { results, run: storeRun(results, madeUpSweep([{}]), { name: 'demo', tags: ['a'] }) };
}

test('tags are added once, removed and replaced, and list sees a change of the same size', () => {
  const { results, run } = stored();
  const change = (fields) => tagRun('demo', { results, ...fields });
  expect(change({ add: ['b', 'a'], note: 'why' })).toEqual({ id: run.id, tags: ['a', 'b'], note: 'why' });
  expect(change({ add: ['c'], remove: ['a'] })).toMatchObject({ tags: ['b', 'c'], note: 'why' });
  expect(listRunHeaders(results, vi.fn())).toMatchObject([{ tags: ['b', 'c'], note: 'why' }]);
  change({ tags: ['a'], note: null });
  expect(openSummary(results, 'demo')).toEqual(run);
  expect(() => change({ add: [' '] })).toThrow(InputError);
});

test("a released run's summary keeps every other field, known or not, and gains none", () => {
  const results = join(releasedProject(), 'results');
  const path = join(results, 'old/summary.json');
  writeFileSync(path, JSON.stringify({ ...releasedRun, later: { kept: true } }));
  tagRun('old', { results, tags: ['kept'], note: 'From 0.1' });
  expect(json(path)).toEqual({ ...releasedRun, later: { kept: true }, tags: ['kept'], note: 'From 0.1' });
});

test('a running run can be read but not changed', () => {
  const { results, run } = stored();
  onTestFinished(claim(run.dir));
  expect(() => tagRun('latest', { results, add: ['b'] })).toThrow(InputError);
  expect(tagRun('latest', { results }).tags).toEqual(['a']);
});

test('a tag given while the report is being made stays', () => {
  const { results, run } = stored();
  tagRun('latest', { results, add: ['b'] });
  setReport(run, join(results, 'page.html'));
  expect(openSummary(results, 'latest').tags).toEqual(['a', 'b']);
});

test('a suite is tagged by its name, also after a move', async () => {
  const rows = Array.from({ length: 40 }, (_, row) => `${row % 2 ? 'good' : 'bad'} word${row},${row % 2}\n`).join('');
  const data = { data: { path: 'a.csv', text: 'text', label: 'label' } };
  const suite = { name: 'both', datasets: { a: data, b: data }, models: ['naiveBayes'] };
  const folder = scratch({ 'a.csv': `text,label\n${rows}`, 'suite.json': JSON.stringify(suite) });
  const { dir } = JSON.parse((await textsweep(['run', 'suite.json', '--no-report', '--json'], folder)).stdout);
  const before = json(join(dir, 'suite.json'));
  renameSync(dir, join(folder, 'results/moved'));
  expect(tagRun('both', { results: join(folder, 'results'), add: ['x'] }).id).toBe('moved');
  expect(json(join(folder, 'results/moved/suite.json'))).toEqual({ ...before, tags: ['x'] });
});

test('the command adds, removes and prints, and names a tag that was not there', async () => {
  const { results, run } = stored();
  const tag = (...args) => textsweep(['tag', 'latest', ...args, '--results', results], results);
  expect(await tag('007', 'run', '--remove', 'a', '--remove', 'z', '--note', 'why')).toEqual({
    status: 0,
    stdout: `run   ${run.id}\ntags  007, run\nnote  why\n`,
    stderr: `warning: ${run.id} has no tag "z".\n`,
  });
  expect((await tag('--note', '')).status).toBe(0);
  expect(JSON.parse((await tag('--json')).stdout)).toEqual({ id: run.id, tags: ['007', 'run'], note: null });
});

test('twelve commands at once all add their tags', async () => {
  const { results, run } = stored();
  const tags = Array.from({ length: 12 }, (_, at) => `tag${at}`);
  await Promise.all(
    tags.map((tag) => promisify(execFile)(process.execPath, [cliPath, 'tag', run.id, tag, '--results', results])),
  );
  expect(openSummary(results, run.id).tags.toSorted()).toEqual(['a', ...tags].sort());
});

test('the lock of a process that died long ago holds nothing up', () => {
  const { results, run } = stored();
  writeFileSync(join(run.dir, '.lock'), '');
  utimesSync(join(run.dir, '.lock'), 0, 0);
  expect(tagRun(run.id, { results, add: ['b'] }).tags).toEqual(['a', 'b']);
});

test("a tag that is added while a suite's report is written stays", async () => {
  const folder = project({ models: ['naiveBayes'], split: { folds: 2 } });
  writeFileSync(join(folder, 'suite.json'), JSON.stringify({ datasets: { one: 'sweep.json', two: 'sweep.json' } }));
  const { id } = JSON.parse((await textsweep(['run', 'suite.json', '--json', '--no-report'], folder)).stdout);
  const results = join(folder, 'results');
  const writing = reportRuns([id], { results, reports: join(folder, 'reports') });
  tagRun(id, { results, add: ['late'] });
  await writing;
  expect(tagRun(id, { results }).tags).toEqual(['late']);
});
