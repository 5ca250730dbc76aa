import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { FitCache } from '../../src/store/fit-cache.js';
import { RunWriter } from '../../src/store/run-writer.js';
import { openSummary } from '../../src/store/runs.js';
import { measureCache } from '../../src/support/cache-folder.js';
import { scratch } from '../support/cli.js';
import { fitFrom, madeUpSweep, summaryOf } from '../support/sweeps.js';

const disk = vi.hoisted(() => ({ full: false }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  const writeFileSync = (path, content) => {
    fs.writeFileSync(path, disk.full ? content.slice(0, 10) : content);
    if (disk.full) throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  };
  return { ...fs, writeFileSync };
});

test('a full disk is a warning, and leaves what was stored before it whole', () => {
  const results = scratch();
  const warn = vi.fn();
  const writer = new RunWriter(results, 'demo', warn);
  const cache = new FitCache(results, warn);
  const run = summaryOf(madeUpSweep([{}]), { id: writer.id, dir: writer.dir });
  const fits = new Map([['key', fitFrom([0, 1], [-1, 1])]]);
  writer.save({ ...run, status: 'running' });
  cache.write('before', fits);

  disk.full = true;
  cache.write('after', fits);
  cache.write('later', fits);
  expect(writer.save(run)).toBe(false);

  expect(warn.mock.calls.flat()).toEqual(
    ['could not be cached', 'final summary', 'trials.csv'].map((what) =>
      expect.stringMatching(`${what}.*disk is full`),
    ),
  );
  expect(openSummary(results, 'latest')).toEqual({ ...run, status: 'interrupted' });
  expect(cache.read('before')).toEqual(fits);
  expect(measureCache(results).files).toBe(1);
  expect(readdirSync(writer.dir).sort()).toEqual(['header.json', 'summary.json']);
});
