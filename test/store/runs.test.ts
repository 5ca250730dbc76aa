import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { queryRuns } from '../../src/analysis/query.js';
import { readAttachment, writeAttachment } from '../../src/store/attachments.js';
import { predictionsCsv, readPredictions } from '../../src/store/predictions.js';
import { RunWriter } from '../../src/store/run-writer.js';
import { listRunHeaders, openSummary, removeRuns, setReport } from '../../src/store/runs.js';
import { InputError } from '../../src/support/errors.js';
import { removing } from '../../src/support/files.js';
import { toStrings } from '../../src/support/strings.js';
import { scratch } from '../support/cli.js';
import { madeUpSweep, predictionsFrom, storeRun } from '../support/sweeps.js';

const sweep = madeUpSweep([{ model: { C: 1 } }, { model: { C: 2 } }], { testRows: 100 });
const idsIn = (results, warn = vi.fn()) => listRunHeaders(results, warn).map(({ id }) => id);

test('runs that start in the same millisecond get ids that differ, sort, and are safe as folder names', () => {
  vi.setSystemTime('2030-04-05T06:07:08.999Z');
  onTestFinished(() => vi.useRealTimers());
  const results = scratch();
  expect(['../Café: 1', '../Café: 1', '评论'].map((name) => new RunWriter(results, name, vi.fn()).id)).toEqual([
    '20300405-060708-999-cafe-1',
    '20300405-060709-000-cafe-1',
    '20300405-060708-999',
  ]);
});

test('a results folder that cannot be made is refused before any work', () => {
  expect(() => new RunWriter(join(scratch({ file: '' }), 'file'), 'demo', vi.fn())).toThrow(/--results/);
});

test('a run is found by its id, the start of it, its path, or as latest', () => {
  const results = scratch({ 'README.md': '', 'other/summary.json': '{}' });
  const [first, second] = ['alpha', 'beta'].map((name) => storeRun(results, sweep, { name }));
  for (const reference of [first.id, first.id.slice(0, -2), first.dir])
    expect(openSummary(results, reference)).toEqual(first);
  expect(openSummary(results, 'latest')).toEqual(second);
  expect(() => openSummary(results, '2')).toThrow(/starts 2 run ids/);
  expect(() => openSummary(results, 'lastest')).toThrow(/Did you mean latest/);
  expect(() => openSummary(results, 'alhpa')).toThrow('Did you mean alpha?');
  for (const reference of ['', '..', 'other', join(results, 'other')]) {
    expect(() => removeRuns(results, [reference])).toThrow(InputError);
  }
});

test('a run and its report are found after their folder has moved', () => {
  const root = scratch({ 'old/reports/page.html': '' });
  const run = setReport(storeRun(join(root, 'old/results'), sweep), join(root, 'old/reports/page.html'));
  renameSync(join(root, 'old'), join(root, 'new'));
  const moved = { dir: join(root, 'new/results', run.id), report: join(root, 'new/reports/page.html') };
  expect(openSummary(join(root, 'new/results'), 'latest')).toEqual({ ...run, ...moved });
  expect(listRunHeaders(join(root, 'new/results'), vi.fn())).toMatchObject([moved]);
});

test('a run is running while its process lives, and interrupted once that is gone or silent', () => {
  const results = scratch();
  const run = storeRun(results, sweep, { status: 'running' });
  const owner = join(run.dir, 'running.json');
  const statuses = () => [openSummary(results, run.id).status, listRunHeaders(results, vi.fn())[0].status];
  expect(statuses()).toEqual(['running', 'running']);
  expect(() => removeRuns(results, [run.id])).toThrow(/still running/);
  utimesSync(owner, 0, 0);
  expect(statuses()).toEqual(['interrupted', 'interrupted']);
  writeFileSync(owner, JSON.stringify({ host: hostname(), pid: spawnSync(process.execPath, ['-v']).pid }));
  expect(statuses()).toEqual(['interrupted', 'interrupted']);
});

test('a damaged run is reported and can be removed, and a damaged header loses nothing', () => {
  const results = scratch();
  const [whole, headless, torn] = ['a', 'b', 'c'].map((name) => storeRun(results, sweep, { name }));
  truncateSync(join(headless.dir, 'header.json'), 20);
  truncateSync(join(torn.dir, 'summary.json'), 200);
  const warn = vi.fn();
  expect(idsIn(results, warn)).toEqual([headless.id, whole.id]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(`${torn.id}.*damaged`)]]);
  expect(() => openSummary(results, 'latest')).toThrow(/damaged/);
  expect(() => removeRuns(results, [whole.id, 'missing'])).toThrow(InputError);
  expect(removeRuns(results, [torn.id])).toEqual([torn.id]);
  expect([whole, torn].map(({ dir }) => existsSync(dir))).toEqual([true, false]);
});

test('a newer format asks for an upgrade', () => {
  const results = scratch();
  const { dir } = storeRun(results, sweep, { formatVersion: 3 });
  writeAttachment(dir, 'bench', { formatVersion: 2 });
  expect(() => openSummary(results, 'latest')).toThrow(/Upgrade textsweep/);
  expect(() => readAttachment(dir, 'bench')).toThrow(/Upgrade textsweep/);
  expect(readAttachment(dir, 'details')).toBeUndefined();
});

test("a finalist's test predictions come back exactly, and each trial has a line in trials.csv", () => {
  const run = storeRun(scratch(), sweep);
  const stored = readPredictions(run.dir, run.best);
  expect(stored.predictions).toEqual(sweep.trials.find(({ id }) => id === run.best).test.predictions);
  expect([stored.source, stored.rows[0], stored.labels]).toEqual(['test', 500, sweep.data.labels.slice(500)]);
  const [header, ...lines] = readFileSync(join(run.dir, 'trials.csv'), 'utf8').trim().split('\n');
  const column = (name) => lines.map((line) => Number(line.split(',')[header.split(',').indexOf(name)]));
  expect(column('model.C')).toEqual([1, 2]);
  expect(column('cv.accuracy')).toEqual(run.trials.map(({ cv }) => cv.accuracy.mean));
});

test('a removal that the system refuses names the folder and the fix, and other problems pass through', () => {
  const failing = (code) => () =>
    removing('results/a', () => {
      throw Object.assign(new Error(code), { code });
    });
  expect(failing('EROFS')).toThrow(InputError);
  expect(failing('EACCES')).toThrow(/Cannot remove results\/a.*permissions/);
  expect(failing('EIO')).toThrow(/^EIO$/);
});

test('the predictions CSV is safe in a spreadsheet, and leaves -1 as it is', () => {
  const names = { ids: toStrings(['=1+1', 'unused', 'é,"x"', '7']), classes: ['-1', 'a,b'] };
  const csv = (margins, probabilistic) => {
    const predictions = { rows: Int32Array.of(0, 2, 3), labels: Int32Array.of(0, 1, 1) };
    return Array.from(
      predictionsCsv({ ...predictions, predictions: predictionsFrom(margins, probabilistic) }, names),
      String,
    )
      .join('')
      .split('\n');
  };
  expect(csv([-0.25, 1234.5, 0], false)).toEqual([
    'id,label,prediction,margin_-1,"margin_a,b"',
    "'=1+1,-1,-1,0.250000,-0.250000",
    '"é,""x""","a,b","a,b",-1234.500000,1234.500000',
    '7,"a,b",-1,0.000000,0.000000',
    '',
  ]);
  expect(csv([0, 0, Math.log(3)], true)[3]).toBe('7,"a,b","a,b",0.250000,0.750000');
});

test('a predictions CSV of many chunks is whole, with an id that is longer than one', () => {
  const ids = Array.from({ length: 20_000 }, (_, row) => (row === 9000 ? '"'.repeat(200_000) : `row${row}`));
  const rows = Int32Array.from(ids.keys());
  const predictions = {
    rows,
    labels: rows.map(() => 0),
    predictions: predictionsFrom(
      ids.map(() => 1),
      false,
    ),
  };
  const csv = Array.from(predictionsCsv(predictions, { ids: toStrings(ids), classes: ['a', 'b'] }), String).join('');
  const lines = ids.map((id, row) => `${row === 9000 ? `"${id}${id}"` : id},a,b,-1.000000,1.000000\n`);
  expect(csv === `id,label,prediction,margin_a,margin_b\n${lines.join('')}`).toBe(true);
});

const headers = [
  { id: 'a', name: 'IMDb', cv: 0.7, metric: 'f1', tags: ['x', 'y'], startedAt: '2030-03' },
  { id: 'b', name: 'spam', cv: null, metric: 'f1', tags: [], startedAt: '2030-02' },
  { id: 'c', name: 'amazon', cv: 0.9, metric: 'f1', tags: ['y'], startedAt: '2030-01' },
];

test.each([
  [{}, 'abc'],
  [{ sort: 'cv' }, 'cab'],
  [{ sort: 'cv', reverse: true }, 'acb'],
  [{ sort: 'name', limit: 2 }, 'ca'],
  [{ filters: ['cv < 0.8'] }, 'a'],
  [{ filters: ['name~imdb'] }, 'a'],
  [{ filters: ['tags=y', 'tags!=x'] }, 'c'],
  [{ filters: ['startedAt>=2030-02'] }, 'ab'],
  [{ filters: ['name=none'] }, ''],
])('the query %j gives the runs "%s"', (query, ids) => {
  expect(queryRuns(headers, query).map(({ id }) => id)).toEqual([...ids]);
});

test.each([
  [{ sort: 'nmae' }, /Did you mean name/],
  [{ filters: ['cv>high'] }, /is a number/],
])('the query %j is refused', (query, message) => expect(() => queryRuns(headers, query)).toThrow(message));
