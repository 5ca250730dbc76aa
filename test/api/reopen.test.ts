import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reopenRun } from '../../src/api/stored/reopen.js';
import { HELD_OUT, rowsWith } from '../../src/data/partition.js';
import { readPredictions } from '../../src/store/predictions.js';
import { scratch } from '../support/cli.js';
import { project, runProject } from '../support/experiments.js';
import { madeUpRows, toCsv } from '../support/texts.js';

const rows = madeUpRows();

test('a stored run gives back its split, and refuses data that is not its own', async () => {
  const folder = project({ split: { group: 'id' } }, rows);
  const summary = await runProject(folder);
  const { split } = await reopenRun('latest', { results: join(folder, 'results') });
  expect(rowsWith(split.test, HELD_OUT)).toEqual(readPredictions(summary.dir, summary.best).rows);

  writeFileSync(join(folder, 'data.csv'), toCsv(rows.map((row, index) => ({ ...row, id: index % 100 }))));
  await expect(reopenRun(summary)).rejects.toThrow('no longer splits as it did');
  writeFileSync(join(folder, 'data.csv'), toCsv(rows.slice(1)));
  await expect(reopenRun(summary)).rejects.toThrow(
    /is not the data of run .* it has 299 rows, and had 300.*--data-dir/,
  );
  const { dataset } = await reopenRun(summary, { dataDir: scratch({ 'data.csv': toCsv(rows) }) });
  expect(dataset.summary.hash).toBe(summary.data.hash);
});

test('a stored run refuses data whose side column was edited', async () => {
  const sized = (size) => rows.map((row, index) => ({ ...row, size: index === 5 ? size : index }));
  const folder = project({ features: [{ columns: [{ column: 'size', encoding: 'numeric' }] }] }, sized(5));
  const summary = await runProject(folder);
  expect((await reopenRun(summary)).dataset.columns).toHaveLength(1);
  writeFileSync(join(folder, 'data.csv'), toCsv(sized(6)));
  await expect(reopenRun(summary)).rejects.toThrow(/is not the data of run .* its column "size" differs/);
});
