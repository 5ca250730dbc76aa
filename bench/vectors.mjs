// Times a sweep on cached sentence embeddings against scikit-learn, on the same folds and all cores. Build first.
// Usage: node bench/vectors.mjs <file.csv> [--python P] [--model M] [--peer-model M]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { measure } from './measure.mjs';

const option = (value) => ({ type: 'string', default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: option('python3'),
    model: option('Xenova/all-MiniLM-L6-v2'),
    'peer-model': option('sentence-transformers/all-MiniLM-L6-v2'),
  },
});
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'textsweep-vectors-'));
const [file, splits, store, results] = ['sweep.json', 'splits.csv', 'vectors.npy', 'results'].map((name) =>
  join(folder, name),
);
const textsweep = (...args) => measure(process.execPath, [pathOf('../dist/cli.js'), ...args]);
const peer = (task, argument) => measure(values.python, [pathOf('peers/vectors.py'), task, splits, store, argument]);

const logistic = [1, 10].map((C) => ({ type: 'logisticRegression', C }));
const svm = [0.1, 1].map((C) => ({ type: 'linearSvc', C }));
const GRIDS = { 'both models': [...logistic, ...svm], 'logistic regression': logistic, LinearSVC: svm };

function runGrid(models) {
  const features = { ngrams: 'none', embedding: values.model };
  const experiment = { data: resolve(positionals[0]), metric: 'accuracy', split: { test: 'none' }, features, models };
  writeFileSync(file, JSON.stringify(experiment));
  return textsweep('run', file, '--results', results, '--no-report', '--json');
}

try {
  const first = await runGrid(['majority']);
  console.log(`Embedding: ${first.seconds.toFixed(1)} s, ${Math.round(first.peakBytes / 1e6)} MB`);
  await textsweep('splits', file, '--out', splits);
  await peer('embed', values['peer-model']);
  const table = {};
  for (const [name, models] of Object.entries(GRIDS)) {
    // The vectors stay, and the fits go.
    rmSync(join(results, '.cache/v2'), { recursive: true });
    const [ours, theirs] = [await runGrid(models), await peer('sweep', JSON.stringify(models))];
    const expected = JSON.parse(theirs.stdout);
    const gaps = JSON.parse(ours.stdout).trials.map(({ cv }, at) => Math.abs(cv.accuracy.mean - expected[at]));
    table[name] = {
      'textsweep s': Number(ours.seconds.toFixed(1)),
      'scikit-learn s': Number(theirs.seconds.toFixed(1)),
      ratio: Number((theirs.seconds / ours.seconds).toFixed(1)),
      'textsweep MB': Math.round(ours.peakBytes / 1e6),
      'largest gap': Number(Math.max(...gaps).toFixed(4)),
    };
  }
  console.table(table);
} finally {
  rmSync(folder, { recursive: true });
}
