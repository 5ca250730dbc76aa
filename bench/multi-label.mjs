// Times a grid on multi-label data against scikit-learn's OneVsRestClassifier, on the same folds and all cores. Build first.
// Usage: node bench/multi-label.mjs <data> [--python P]
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { measure } from './measure.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: 'string', default: 'python3' } },
});
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'textsweep-multi-label-'));
const [file, splits, results] = ['sweep.json', 'splits.jsonl', 'results'].map((name) => join(folder, name));
const textsweep = (...args) => measure(process.execPath, [pathOf('../dist/cli.js'), ...args]);
const megabytes = (dir) =>
  readdirSync(dir, { recursive: true }).reduce((sum, name) => sum + statSync(join(dir, name)).size, 0) / 1e6;

const C = [0.1, 0.3, 1, 3];
const experiment = {
  metric: 'f1Micro',
  data: resolve(positionals[0]),
  split: { test: 'none', folds: 5 },
  features: { sublinearTf: true },
  models: [{ type: 'linearSvc', C }],
};
try {
  writeFileSync(file, JSON.stringify(experiment));
  await textsweep('splits', file, '--out', splits);
  const ours = await textsweep('run', file, '--results', results, '--no-report', '--json');
  const run = JSON.parse(ours.stdout);
  const cost = ({ seconds, peakBytes }) => ({ seconds: seconds.toFixed(1), peakMB: Math.round(peakBytes / 1e6) });
  const rows = { textsweep: cost(ours) };
  // Its default tolerance, and a loose one that still gives the same scores.
  for (const tol of ['1e-4', '0.1']) {
    const theirs = await measure(values.python, [pathOf('peers/multi_label.py'), splits, JSON.stringify(C), tol]);
    const { version, f1Micro } = JSON.parse(theirs.stdout);
    const gap = Math.max(...run.trials.map(({ cv }, at) => Math.abs(cv.f1Micro.mean - f1Micro[at])));
    const ratio = (theirs.seconds / ours.seconds).toFixed(1);
    rows[`scikit-learn ${version}, tol ${tol}`] = { ...cost(theirs), ratio, gap: gap.toFixed(4) };
  }
  console.table(rows);
  console.log(
    `The run takes ${megabytes(run.dir).toFixed(1)} MB, or ${megabytes(results).toFixed(1)} MB with its cached fits.`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
