import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSummary } from '../../src/store/runs.js';
import { measureCache } from '../../src/support/cache-folder.js';
import { textsweep } from '../support/cli.js';
import { project, runProject } from '../support/experiments.js';

test('a run with 1,000 classes is stored in space that grows with its predictions', async () => {
  // Every class has a word of its own, but for the last, which has the first's.
  const rows = Array.from({ length: 2000 }, (_, row) => ({
    id: row,
    text: `word${(row % 1000) % 999} row${row}`,
    label: row % 1000,
  }));
  const folder = project({ models: ['naiveBayes'], split: { folds: 2, test: 'none' } }, rows);
  const run = await runProject(folder, { report: true });
  const results = join(folder, 'results');
  expect(statSync(join(run.dir, 'summary.json')).size).toBeLessThan(200_000);
  const marginBytes = 2000 * 1000 * 4;
  expect(measureCache(results).bytes).toBeLessThan(1.7 * marginBytes);
  expect(readFileSync(run.report, 'utf8')).toContain('2 of the 2,000 held-out predictions');

  for (const { trials } of [run, openSummary(results, 'latest')]) {
    const { confusion, cells } = trials[0].breakdown.cv;
    expect([confusion.length, confusion[5][5], confusion[5][6], confusion[999][0]]).toEqual([1000, 2, 0, 2]);
    expect([cells.length, cells.at(-1)]).toEqual([1000, [999, 0, 2]]);
  }
  const shown = JSON.parse((await textsweep(['show', 'latest', '--json'], folder)).stdout);
  expect([shown.formatVersion, Object.keys(shown.trials[0].breakdown.cv)]).toEqual([2, ['kind', 'cells', 'perClass']]);
});
