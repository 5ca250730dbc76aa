import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { FitCache } from '../../src/store/fit-cache.js';
import { clearCache, measureCache } from '../../src/support/cache-folder.js';
import { scratch } from '../support/cli.js';
import { fitFrom } from '../support/sweeps.js';

const fitsOf = (...keys) => new Map(keys.map((key) => [key, fitFrom([0, 1], [-0.1, key.length / 3])]));

test('two writers add to one group, and every digit comes back', () => {
  const results = scratch();
  const warn = vi.fn();
  new FitCache(results, warn).write('group', fitsOf('a', 'bb'));
  new FitCache(results, warn).write('group', fitsOf('bb', 'ccc'));
  expect(new FitCache(results, warn).read('group')).toEqual(fitsOf('a', 'bb', 'ccc'));
  expect(new FitCache(results, warn).read('other').size).toBe(0);
  expect(warn).not.toHaveBeenCalled();
});

test('a torn file is reported once, and costs only its own fits', () => {
  const results = scratch();
  const warn = vi.fn();
  const group = join(results, '.cache/v2/group');
  const cache = new FitCache(results, warn);
  cache.write('group', fitsOf('a'));
  truncateSync(join(group, readdirSync(group)[0]), 100);
  cache.write('group', fitsOf('bb'));
  expect(cache.read('group')).toEqual(fitsOf('bb'));
  new FitCache(results, warn).read('group');
  expect(warn.mock.calls).toEqual([[expect.stringContaining('damaged')]]);
});

test('the cache is measured and cleared, and can be written again', () => {
  const results = scratch({ 'notes.txt': 'mine' });
  const cache = new FitCache(results, vi.fn());
  cache.write('one', fitsOf('a'));
  cache.write('two', fitsOf('a'));
  expect(clearCache(results).files).toBe(2);
  expect(measureCache(results)).toMatchObject({ files: 0, bytes: 0 });
  expect(readdirSync(results)).toEqual(['notes.txt']);
  cache.write('one', fitsOf('a'));
  expect(cache.read('one').size).toBe(1);
});
