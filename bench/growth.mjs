// Times a decision tree and SMOTE on n and 10n rows, against scikit-learn and imbalanced-learn on the same rows, each
// on one thread. SMOTE needs uneven classes. Build first.
// Usage: node bench/growth.mjs <data> --text T --label L [--rows n] [--rounds R] [--python P] [--cli other/dist/cli.js]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { measure, median } from './measure.mjs';

const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    text: { type: 'string' },
    label: { type: 'string' },
    rows: { type: 'string', default: '3000' },
    rounds: { type: 'string', default: '3' },
    python: { type: 'string', default: 'python3' },
    cli: { type: 'string', default: pathOf('../dist/cli.js') },
  },
});
const TEST_SHARE = 0.2;
const folder = mkdtempSync(join(tmpdir(), 'textsweep-growth-'));
const [file, splits, results] = ['sweep.json', 'splits.jsonl', 'results'].map((name) => join(folder, name));

function textsweep(verb, rows, experiment, ...args) {
  const { text, label } = values;
  const data = { path: resolve(positionals[0]), text, label, sample: Math.round(rows / (1 - TEST_SHARE)) };
  writeFileSync(file, JSON.stringify({ data, split: { test: TEST_SHARE, folds: 'none' }, ...experiment }));
  return measure(process.execPath, [values.cli, verb, file, ...args]);
}

/** The seconds of each trial's one fit. They include weighting the terms, in equal shares. */
async function fitSeconds(rows, experiment) {
  const flags = ['--results', results, '--workers', '1', '--no-cache', '--no-report', '--json'];
  const { trials } = JSON.parse((await textsweep('run', rows, experiment, ...flags)).stdout);
  return trials.map((trial) => trial.fitSeconds);
}

async function timeAll(rows) {
  const [tree, smote] = [[], []];
  for (let round = 0; round < Number(values.rounds); round++) {
    tree.push(...(await fitSeconds(rows, { models: 'decisionTree' })));
    const [one, other] = await fitSeconds(rows, { resampling: ['none', 'smote'], models: 'majority' });
    smote.push(Math.abs(one - other));
  }
  await textsweep('splits', rows, { models: 'majority' }, '--out', splits);
  const env = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const peers = JSON.parse((await measure(values.python, [pathOf('peers/growth.py'), splits], { env })).stdout);
  return [
    { name: 'Decision tree, textsweep', seconds: median(tree) },
    peers.tree,
    { name: 'SMOTE, textsweep', seconds: median(smote) },
    peers.smote,
  ];
}

try {
  const sizes = [1, 10].map((times) => times * Number(values.rows));
  const [small, large] = [await timeAll(sizes[0]), await timeAll(sizes[1])];
  console.log(`| Training rows | ${sizes.map((rows) => rows.toLocaleString('en')).join(' | ')} | Growth |`);
  console.log('| --- | --- | --- | --- |');
  small.forEach(({ name, seconds }, at) => {
    const more = large[at].seconds;
    console.log(`| ${name} | ${seconds.toFixed(2)} s | ${more.toFixed(2)} s | ${(more / seconds).toFixed(0)}x |`);
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
