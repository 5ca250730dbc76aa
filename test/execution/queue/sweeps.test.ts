import { expect, test } from 'vitest';
import { MODEL_TYPES } from '../../../src/models/registry.js';
import { eventually, startRedis, startWorker } from '../../support/redis.js';
import { madeUpRows } from '../../support/texts.js';
import { localNumbers, numbersOf, project, QUICK, SLOW, startRun, summaryOf } from './runs.js';

const STARTED = /Task \w+ started/;
const FINISHED = /Task \w+ took/;
/** Time for a worker to start while a run waits for it. */
const PATIENT = { timeScale: 0.5 };

test("a sweep on two workers, one killed in mid-task, gets the local run's numbers and leaves no key", async (context) => {
  const { url, client } = await startRedis(context);
  const folder = project(SLOW);
  const [doomed, survivor] = await Promise.all([startWorker(url), startWorker(url)]);
  const run = startRun(folder, url);
  await doomed.says(STARTED);
  await doomed.kill();
  const [summary, local] = await Promise.all([summaryOf(run), localNumbers(folder)]);

  expect([doomed.count(FINISHED), survivor.count(FINISHED)]).toEqual([0, 4]);
  expect(numbersOf(summary)).toEqual(local);
  expect(summary.fits).toEqual({ computed: 4, cached: 0 });
  expect(survivor.count('Received data')).toBe(1);
  await survivor.kill('SIGTERM');
  expect(await client.keys('*')).toEqual([]);
});

test('a restarted run loses no fit, not even one that was finished while it was down', async (context) => {
  const { url, client } = await startRedis(context);
  const folder = project(SLOW);
  const worker = await startWorker(url);
  const first = startRun(folder, url);
  await worker.says(STARTED, 3);
  await first.kill();
  await worker.says(FINISHED, 3);

  await eventually(async () => {
    const keys = await client.keys('*');
    expect(keys.some((key) => key.includes(':result:'))).toBe(true);
    expect(await Promise.all(keys.map((key) => client.pttl(key)))).not.toContain(-1);
  });
  const [summary, local] = await Promise.all([summaryOf(startRun(folder, url)), localNumbers(folder)]);
  expect(numbersOf(summary)).toEqual(local);
  expect(summary.fits.cached).toBeGreaterThan(0);
  expect(worker.count(STARTED)).toBe(4);
});

test('every model and option passes the checks of a worker, and runs at once do not disturb each other', async (context) => {
  const { url } = await startRedis(context);
  const rows = madeUpRows({ rows: 90, classes: ['a', 'b', 'constructor'] }).map((row, at) => ({
    ...row,
    kind: at % 4,
  }));
  const everything = (conventions) => ({
    conventions,
    split: { test: 0.2, folds: 2 },
    features: [{ hashing: 256, columns: [{ column: 'kind', encoding: 'oneHot' }] }],
    resampling: ['none', { type: 'smote', neighbours: 2 }],
    models: [
      ...MODEL_TYPES.filter((type) => type !== 'ridge'),
      { type: 'linearSvc', calibrate: true, classWeight: { constructor: 2 } },
    ],
  });
  const folders = [
    project(everything('sklearn'), rows),
    project(everything('spark'), rows),
    project(QUICK),
    project(QUICK),
  ];
  const worker = await startWorker(url, { threads: 2, ...PATIENT });
  const summaries = await Promise.all(folders.map((folder) => summaryOf(startRun(folder, url, PATIENT))));

  const local = await Promise.all(folders.slice(0, 3).map(localNumbers));
  expect(summaries.map(numbersOf)).toEqual([...local, local[2]]);
  expect(summaries.flatMap(({ trials }) => trials).filter(({ status }) => status !== 'completed')).toEqual([]);
  expect(worker.count('Received data')).toBe(2);
});

test('a run waits for its first worker, outlives its twin, and gets back the task of a worker that leaves', async (context) => {
  const { url } = await startRedis(context);
  const [run, twin] = [0, 1].map(() => startRun(project(SLOW), url, { timeScale: 0.3 }));
  await Promise.all([run, twin].map(({ says }) => says('has no worker')));
  expect((await twin.kill('SIGINT')).status).toBe(130);
  // Its lock would outlast the test, so the task can only come back by being handed back.
  const leaver = await startWorker(url, { timeScale: 10 });
  await leaver.says(STARTED);
  const [{ status }] = await Promise.all([leaver.kill('SIGTERM'), startWorker(url)]);
  expect(status).toBe(143);
  expect((await summaryOf(run)).fits.computed).toBe(4);
});

test('a task that keeps killing its workers ends as failed, and the others are finished', async (context) => {
  const { url } = await startRedis(context);
  const models = [{ type: 'randomForest', numTrees: 100_000 }, 'naiveBayes'];
  const run = startRun(project({ split: { test: 0.2, folds: 'none' }, models }), url, PATIENT);
  let started = STARTED;
  for (let death = 0; death < 3; death++) {
    const worker = await startWorker(url, { timeScale: 0.03 });
    await worker.says(started);
    // The forest goes first, and never ends.
    [started] = worker.output.stderr.match(started);
    await worker.kill();
  }
  await startWorker(url, { timeScale: 0.03 });
  expect((await summaryOf(run)).trials).toMatchObject([
    { status: 'failed', error: expect.stringContaining('Each worker that took this fit died') },
    { status: 'completed' },
  ]);
});

test('a run goes on when Redis comes back empty', async (context) => {
  const { url, port, kill } = await startRedis(context);
  const folder = project(SLOW);
  const worker = await startWorker(url);
  const run = startRun(folder, url, { timeScale: 0.2 });
  await worker.says(STARTED);
  await kill();
  await run.says('is lost');
  await startRedis(context, { port });
  const [summary, local] = await Promise.all([summaryOf(run), localNumbers(folder)]);
  expect(numbersOf(summary)).toEqual(local);
});
