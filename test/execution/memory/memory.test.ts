import { expect, test, vi } from 'vitest';
import { HELD_OUT, TRAINING, UNUSED } from '../../../src/data/partition.js';
import { footprintOf, sampleOf } from '../../../src/execution/memory/estimate.js';
import { checkingMemory } from '../../../src/execution/memory/guard.js';
import { resolveFeatures } from '../../../src/features/options.js';
import { toStrings } from '../../../src/support/strings.js';

const ROWS = 50_000;
const rowsOf = (texts) => ({
  texts: toStrings(texts),
  labels: new Int32Array(texts.length),
  classes: ['a', 'b'],
  positive: 1,
  columns: [],
});
/** 60 bytes and 10 tokens a row: 8 distinct words, of which 4 are in no other row, and 9 distinct pairs. */
const data = rowsOf(
  Array.from({ length: ROWS }, (_, row) => {
    const own = [...'wxyz'].map((letter) => letter + String(row).padStart(8, '0'));
    return `aa bb cc ${own.join(' ')} dddd aa cc `.padEnd(60);
  }),
);
const footprint = (features) => footprintOf(data, sampleOf(data.texts), resolveFeatures(features, 'sklearn'));

// Texts, 4 bytes a token for each length and 6 a count; then 8 bytes an entry in each fit.
const SHARED = ROWS * (60 + 4 * 10 * 2 + 6 * 17);
const PER_FIT = ROWS * 8 * 17;

async function sweep({ threads, limit, tasks = 4, role = TRAINING, rows = data, features = { ngrams: '1-2' } }) {
  const [run, note] = [vi.fn(async () => []), vi.fn()];
  const executor = checkingMemory({ use() {}, run }, threads, note, limit);
  executor.use(rows);
  const partition = new Uint8Array(rows.labels.length).fill(role).fill(HELD_OUT, 0, 100);
  const task = { features: resolveFeatures(features, 'sklearn'), partition, fits: [] };
  const [{ reason }] = await Promise.allSettled(Array.from({ length: tasks }, () => executor.run(task)));
  return { started: run.mock.calls.length, notes: note.mock.calls.flat(), error: reason && `${reason}` };
}

test('a sample gives the size of the counts and of a fit, and what minDf saves', () => {
  expect(sampleOf(data.texts).offsets.length).toBeLessThan(ROWS);
  const { shared, perFit } = footprint({ ngrams: '1-2' });
  expect(shared).toBeCloseTo(SHARED, 0);
  expect(perFit).toBeCloseTo(PER_FIT, 0);
  expect(footprint({ minDf: 2 }).perFit).toBeCloseTo(ROWS * 8 * 4, 0);
  expect(footprint({ maxFeatures: 3 }).perFit).toBeCloseTo(ROWS * 8 * 3, 0);
});

test('a sweep that cannot fit starts nothing, and names what to change', async () => {
  expect(await sweep({ threads: 4, limit: SHARED + 2 * PER_FIT })).toEqual({
    started: 0,
    notes: [],
    error: expect.stringMatching(/^InputError: With ngrams: 1-2.*data.sample.*minDf.*hashing.*--workers/s),
  });
});

test('with fewer workers, tasks or rows it goes ahead, with one note if it is near the limit', async () => {
  const limit = SHARED + 2 * PER_FIT;
  const notes = [expect.stringContaining('Memory may run out')];
  expect(await sweep({ threads: 2, limit })).toEqual({ started: 4, notes });
  expect(await sweep({ threads: 4, tasks: 2, limit })).toEqual({ started: 2, notes });
  expect(await sweep({ threads: 4, role: UNUSED, limit })).toMatchObject({ started: 4 });
  expect(await sweep({ threads: 4, limit: 10 * limit })).toEqual({ started: 4, notes: [] });
});

test('a fit past the working memory of a thread is refused on any machine', async () => {
  // Each row has 8,900 or so distinct character n-grams, of 8 bytes each: 5 GB in all.
  const line = Array.from({ length: 333 }, (_, at) => (1296 + at * 131).toString(36))
    .join('')
    .slice(0, 999);
  const rows = rowsOf(new Array(75_000).fill(line));
  const { started, error } = await sweep({
    threads: 1,
    limit: 2 ** 40,
    rows,
    features: { ngrams: 'none', charNgrams: '2-10' },
  });
  expect([started, error]).toEqual([0, expect.stringMatching(/With charNgrams: 2-10, one fit .* 4 GB on any machine/)]);
});
