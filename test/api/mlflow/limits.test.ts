import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { batches, keyNames, pairs } from '../../../src/api/mlflow/limits.js';

test('any names become keys that MLflow accepts, and stay apart', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.string({ unit: 'grapheme' })), (more) => {
      const names = new Set(['c++', 'c##', 'Go', 'go', 'a/../b', 'x'.repeat(300), ...more]);
      const keys = [...keyNames([...names]).values()];
      expect(new Set(keys.map((key) => key.toLowerCase())).size).toBe(names.size);
      for (const key of keys) expect(key).toMatch(/^[\p{L}\p{N}_.\- ]{0,220}$/u);
    }),
  );
});

test('a value that is too long is cut, with a warning', () => {
  const warn = vi.fn();
  const [{ value }] = pairs('param', { words: 'x'.repeat(7000) }, warn);
  expect(value).toHaveLength(6000);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('words is cut'));
});

test("batches hold everything, within MLflow's limits", () => {
  const items = (length, value) => Array.from({ length }, (_, index) => ({ key: `k${index}`, value }));
  const all = { params: items(250, 'é'.repeat(6000)), tags: items(150, 'x'), metrics: items(2500, 1) };
  const made = batches(all);
  for (const kind of Object.keys(all)) expect(made.flatMap((batch) => batch[kind])).toEqual(all[kind]);
  for (const { params, tags, metrics } of made) {
    expect(Math.max(params.length, tags.length)).toBeLessThanOrEqual(100);
    expect(params.length + tags.length + metrics.length).toBeLessThanOrEqual(1000);
    expect(Buffer.byteLength(JSON.stringify({ params, tags, metrics }))).toBeLessThan(1e6);
  }
});
