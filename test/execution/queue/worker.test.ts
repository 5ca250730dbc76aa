import { randomBytes } from 'node:crypto';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkedPartition, checkedRows, checkedTask } from '../../../src/execution/queue/checks.js';
import { DatasetCache } from '../../../src/execution/queue/dataset-cache.js';
import { idOf } from '../../../src/execution/queue/protocol.js';
import { ReadWriteLock } from '../../../src/execution/queue/read-write-lock.js';
import { readValue, writeValue } from '../../../src/execution/queue/values.js';
import { resolveFeatures } from '../../../src/features/options.js';
import { resolveModel } from '../../../src/models/registry.js';
import { checksumOf, pack, packInParts } from '../../../src/support/pack.js';
import { toStrings } from '../../../src/support/strings.js';
import { startRedis } from '../../support/redis.js';
import { project, QUICK, startRun } from './runs.js';

const rows = {
  texts: toStrings(['a', 'b']),
  labels: Int32Array.of(0, 1),
  classes: ['x', 'y'],
  positive: 1,
  columns: [],
  groups: null,
  testOnly: [],
  embeddings: [],
};

test('a worker with other numerics gets no task, and both sides say why', async (context) => {
  const { url } = await startRedis(context);
  vi.resetModules();
  vi.stubEnv('TEXTSWEEP_TEST_TIME_SCALE', '0.03');
  vi.doMock('../../../src/fit/task.js', async (original) => ({ ...(await original()), NUMERICS_VERSION: 0 }));
  const { startWorker } = await import('../../../src/execution/queue/worker.js');
  const notes = [];
  const worker = await startWorker(url, 1, (note) => notes.push(note));
  onTestFinished(() => worker.leave());
  const { status, stderr } = await startRun(project(QUICK), url, { timeScale: 0.03 }).ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*only workers with other numerics/)]);
  expect(notes).toEqual([expect.stringContaining('Waiting'), expect.stringContaining('A run refuses this worker')]);
});

test('a value larger than the server takes in one piece comes back whole, and a damaged one not at all', async (context) => {
  const { client } = await startRedis(context, { 'proto-max-bulk-len': '5mb' });
  const bytes = randomBytes(9 << 20);
  const packed = pack(new Uint8Array(bytes));
  await writeValue(client, 'value', packInParts(new Uint8Array(bytes)));
  expect(await client.pttl('value')).toBeGreaterThan(0);
  expect(bytes.equals(await readValue(client, 'value', { checksum: checksumOf(packed) }))).toBe(true);
  await client.hset('value', '1', Buffer.alloc(1 << 20));
  expect(await readValue(client, 'value')).toBeUndefined();
  await writeValue(client, 'value', [pack('other')]);
  expect(await readValue(client, 'value', { checksum: checksumOf(packed) })).toBeUndefined();
  expect(await client.keys('*')).toEqual([]);
});

test('a task, data or split that breaks its schema is refused', () => {
  const model = resolveModel({ type: 'naiveBayes' }, 'sklearn');
  const taskWith = (changes) => ({
    data: '0'.repeat(64),
    partition: '1'.repeat(64),
    features: resolveFeatures({}, 'sklearn'),
    seed: 1,
    metric: 'f1',
    fits: [{ resampling: 'none', model: { ...model, ...changes }, explain: false }],
  });
  const check = (task) => () => checkedTask(idOf(task), task);
  expect(check(taskWith({}))()).toEqual(taskWith({}));
  expect(check(taskWith({ type: 'constructor' }))).toThrow(/fits.0.model.type/);
  expect(check(taskWith({ smoothing: '1' }))).toThrow(/smoothing/);
  expect(check(taskWith({ script: 'x' }))).toThrow(/script/);
  expect(() => checkedTask(idOf(taskWith({})), taskWith({ smoothing: 2 }))).toThrow(/altered/);
  expect(checkedRows(rows)).toBe(rows);
  expect(() => checkedRows({ ...rows, labels: Int32Array.of(0, 2) })).toThrow(/the data/);
  expect(() => checkedPartition(Uint8Array.of(1), rows)).toThrow(/a split/);
});

test('a worker fetches each data set once, and keeps the threads of the latest only', async () => {
  const executors = [];
  const download = vi.fn(async () => rows);
  const datasets = new DatasetCache(() => executors[executors.push({ use() {}, close: vi.fn() }) - 1], download);
  const used = [];
  for (const hash of 'aaba')
    used.push(await datasets.withData(hash, async (_, executor) => executors.indexOf(executor)));
  expect(used).toEqual([0, 0, 1, 2]);
  expect(download.mock.calls).toEqual([['a'], ['b']]);
  expect(executors.map(({ close }) => close.mock.calls.length)).toEqual([1, 1, 0]);
});

test('a last try has the worker to itself', async () => {
  const turns = new ReadWriteLock();
  const events = [];
  const work = (name) => async () => {
    events.push(`+${name}`);
    await new Promise(setImmediate);
    events.push(`-${name}`);
  };
  await Promise.all([...'abXcd'].map((name) => turns.take(name === 'X', work(name))));
  expect(events.join(' ')).toBe('+a +b -a -b +X -X +c +d -c -d');
});
