import { expect, onTestFinished, test } from 'vitest';
import { Pool } from '../../../src/execution/threads/pool.js';
import { resolveFeatures } from '../../../src/features/options.js';
import { blockPlans } from '../../../src/predict/features/block-plan.js';
import { InputError } from '../../../src/support/errors.js';
import { toStrings } from '../../../src/support/strings.js';

const FEATURES = resolveFeatures({}, 'sklearn');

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

test('jobs start in order of rank, and of arrival within a rank', async () => {
  const pool = started(1);
  const job = { texts: toStrings(['a text']), from: 0, to: 1, options: blockPlans(FEATURES)[0].text.tokenizer };
  const finished = [];
  await Promise.all([2, 1, 0, 1].map((rank, at) => pool.run('tokenize', job, rank).then(() => finished.push(at))));
  expect(finished).toEqual([2, 1, 3, 0]);
});
