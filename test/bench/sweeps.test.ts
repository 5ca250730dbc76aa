import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { measure } from '../../bench/measure.mjs';
import { largestDifferences, readWorkload } from '../../bench/workload.mjs';
import { scratch, textsweep } from '../support/cli.js';
import { needPython, projectRoot } from '../support/requirements.js';

const WORKLOAD = `
data: { path: rows.csv, text: text, label: label }
split: { test: none, folds: 2, strategy: interleaved }
features: [{ ngrams: [1, 1-2] }]
models: [{ type: naiveBayes }, { type: linearSvc, C: [0.1, 1] }]
`;
const FOR_SPARK = `
conventions: spark
data: { path: rows.csv, text: text, label: label }
split: { test: none, folds: 2, strategy: interleaved }
features: [{ weighting: tfidf, stopwords: english, replace: [{ pattern: x, with: y }, { pattern: z, with: y }] }]
models: [{ type: logisticRegression, regParam: 1, elasticNetParam: [0, 1] }, { type: linearSvc }]
`;
const ROWS = [
  'text,label',
  ...Array.from({ length: 12 }, (_, row) => (row < 6 ? `warm sun ${row},dry` : `cold rain ${row},wet`)),
].join('\n');

const bench = (flags) =>
  spawnSync(process.execPath, [join(projectRoot, 'bench/sweeps.mjs'), ...flags], { encoding: 'utf8' });

test('a workload is expanded into its trials', () => {
  const folder = scratch({ 'tiny.yaml': WORKLOAD, 'rows.csv': ROWS });
  const { trials } = readWorkload(join(folder, 'tiny.yaml'), 'data');
  expect(trials).toHaveLength(6);
  expect(trials[5]).toEqual({
    features: { weighting: 'tfidf', ngrams: '1-2' },
    resampling: 'none',
    model: { type: 'linearSvc', C: 1 },
  });
});

test('an option that the peers would ignore is refused', () => {
  const folder = scratch({ 'tiny.yaml': WORKLOAD.replace('ngrams:', 'minDf: 2, ngrams:'), 'rows.csv': ROWS });
  expect(() => readWorkload(join(folder, 'tiny.yaml'), 'data')).toThrow(/minDf/);
});

test('scores are compared trial by trial, with resampled trials apart', () => {
  const trial = (resampling, mean) => ({ params: { features: {}, resampling, model: {} }, cv: { accuracy: { mean } } });
  const ours = { trials: [trial('none', 0.75), trial('oversample', 0.5)] };
  const theirs = { trials: [trial('oversample', 0.75), trial('none', 0.625)] };
  expect(largestDifferences(ours, theirs)).toEqual({ plain: 0.125, resampled: 0.25 });
});

test('a contender that fails is an error, not a time', async () => {
  await expect(measure(process.execPath, ['-e', 'console.error("no" + " luck"); process.exit(3)'])).rejects.toThrow(
    /with 3:\nno luck/,
  );
});

test('the benchmark runs without Python when no peer is asked for', () => {
  const folder = scratch({ 'tiny.yaml': WORKLOAD, 'rows.csv': ROWS });
  const { stdout } = bench(['--workloads', folder, '--no-tuned', '--scaling']);
  expect(stdout).toMatch(/^\| tiny +\| textsweep +\| 12 +\|/m);
  expect(stdout).toMatch(/^\| +\| textsweep, one worker .* 0\.0000 +\| - +\|$/m);
});

test("a workload for Spark keeps its list of replacements whole, and its trials match textsweep's", async () => {
  const folder = scratch({ 'tiny.yaml': FOR_SPARK, 'rows.csv': ROWS });
  const { features, trials } = readWorkload(join(folder, 'tiny.yaml'), 'data');
  expect(features).toHaveLength(1);
  expect(features[0].replace).toHaveLength(2);
  const ours = JSON.parse((await textsweep(['run', 'tiny.yaml', '--no-report', '--json'], folder)).stdout);
  const theirs = { trials: trials.map((params) => ({ params, cv: { accuracy: { mean: 1 } } })) };
  // The strong L1 penalty leaves no weight, and so half of the rows right.
  expect(largestDifferences(ours, theirs).plain).toBe(0.5);
  expect(largestDifferences(ours, { trials: [theirs.trials[0], theirs.trials[2]] }).plain).toBe(0);
});

test('a peer that is not installed is left out, unless it was asked for', () => {
  const folder = scratch({ 'tiny.yaml': FOR_SPARK, 'rows.csv': ROWS });
  const flags = ['--workloads', folder, '--python', join(folder, 'no-python')];
  const left = bench(flags);
  expect(left).toMatchObject({ status: 0, stderr: expect.stringContaining('Spark CrossValidator is left out') });
  expect(bench([...flags, '--spark'])).toMatchObject({ status: 1, stdout: '' });
});

test('fastText runs its own grid, and gets no score gap', (context) => {
  const python = needPython(context, 'fasttext, pandas');
  const grid = JSON.stringify({ dim: 10, lr: 1, epoch: [50, 100] });
  const folder = scratch({ 'tiny.yaml': WORKLOAD, 'tiny.fasttext.json': grid, 'rows.csv': ROWS });
  const { stdout } = bench(['--workloads', folder, '--no-tuned', '--fasttext', '--python', python]);
  expect(stdout).toMatch(/fasttext \d/);
  expect(stdout).toMatch(/\| fastText +\| 4 +\|.* 1\.0000 +\| - +\| - +\|$/m);
});
