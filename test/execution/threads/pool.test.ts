import { expect, onTestFinished, test } from 'vitest';
import { Pool } from '../../../src/execution/threads/pool.js';
import { InputError } from '../../../src/support/errors.js';
import { toStrings } from '../../../src/support/strings.js';

function started(size) {
  const pool = new Pool(size);
  onTestFinished(() => pool.close());
  return pool;
}

test("a thread's refusal of the data is still an InputError when it arrives", async () => {
  const shard = {
    words: toStrings(['often']),
    ids: new Int32Array(0),
    starts: Int32Array.of(0),
    occurrences: Int32Array.of(2 ** 30),
  };
  const filter = { stopwords: 'none', extraStopwords: [], stem: 'none' };
  const error = await started(1)
    .run('merge', { shards: [shard, shard], filter }, 0)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^The texts hold over 2 billion tokens/);
});

test('warming up gives way to any job, and stops at the size asked for', async () => {
  const pool = started(1);
  const bytes = 40 << 20;
  pool.warmUp(1, bytes);
  expect(await pool.run('warmUp', bytes, 0)).toBe(true);
  // Jobs of the same rank take turns with its steps.
  for (let turn = 0; turn < 10; turn++) await pool.run('touch', new Uint8Array(0), Number.POSITIVE_INFINITY);
  expect(await pool.run('warmUp', bytes, 0)).toBe(false);
  expect(await pool.run('warmUp', bytes + 4096, 0)).toBe(true);
});

test('threads that start on demand do start, however few the cores', async () => {
  const size = 4;
  const pool = started(size);
  // Each thread has memory of its own, so only a thread that is new to the job has anything to warm.
  const warm = () => Promise.all(Array.from({ length: size }, () => pool.run('warmUp', 1 << 20, 0)));
  let fresh = 0;
  await expect
    .poll(async () => (fresh += (await warm()).filter(Boolean).length), { timeout: 20_000, interval: 20 })
    .toBe(size);
});
