import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { datasetsNeeded, friedman, ranksOf, wilcoxon } from '../../src/metrics/rank-tests.js';
import { needPython, projectRoot } from '../support/requirements.js';

test("Friedman's and Wilcoxon's tests are SciPy's, with and without ties and zeros", (context) => {
  const python = needPython(context, 'scipy');
  const random = seedrandom('ranks');
  const tables = [4, 7, 10, 14, 30, 51].flatMap((datasets) =>
    [4, 1e6].map((levels) =>
      Array.from({ length: datasets }, () => [0.3, 0, 0.1, 0.1].map((lead) => Math.round(levels * (random() + lead)))),
    ),
  );
  const script = join(projectRoot, 'test/fixtures/rank-tests-peer.py');
  const expected = JSON.parse(execFileSync(python, [script], { input: JSON.stringify(tables) }));
  const found = tables.map((table) => [
    ...Object.values(friedman(table.map(ranksOf))),
    wilcoxon(table.map(([a, b]) => a - b)),
  ]);
  expect(found).toEqual(expected.map((row) => row.map((value) => expect.closeTo(value, 7))));
});

test.each([2, 3, 6])('a clean sweep among %i models proves something from the stated number of data sets', (models) => {
  const corrected = (datasets) =>
    (wilcoxon(Array.from({ length: datasets }, (_, at) => at + 1)) * models * (models - 1)) / 2;
  expect(corrected(datasetsNeeded(models))).toBeLessThan(0.05);
  expect(corrected(datasetsNeeded(models) - 1)).toBeGreaterThanOrEqual(0.05);
});
