// What textsweep adds to a command's fit on 10,000 rows: a fit's time, less that of starting the same program alone.
// Usage: npm run build && node bench/command.mjs
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../dist/index.js';
import { writeDocuments } from './generated-text.mjs';
import { median } from './measure.mjs';

const FOLDS = 10;
const folder = mkdtempSync(join(tmpdir(), 'textsweep-command-'));
const [path, script] = ['data.csv', 'model.sh'].map((name) => join(folder, name));
writeDocuments(path, 10_000);
const data = { path, text: 'text', label: 'label' };
const secondsOf = async (models, folds) =>
  (await run({ data, split: { test: 'none', folds }, models }, { store: false, allowCode: true })).seconds.fitting;

const [label] = (await run({ data, models: 'majority' }, { store: false })).classes;
writeFileSync(
  script,
  `sed 's/.*/{"label":"${label}","scores":{"${label}":1}}/' "$TEXTSWEEP_PREDICT" > "$TEXTSWEEP_OUTPUT"\n`,
);
const alone = Array.from({ length: 9 }, () => {
  const start = performance.now();
  spawnSync('sh', [script], {
    env: { ...process.env, TEXTSWEEP_PREDICT: script, TEXTSWEEP_OUTPUT: join(folder, 'out') },
  });
  return (performance.now() - start) / 1000;
});
const perFit = (await secondsOf({ type: 'command', run: ['sh', script] }, FOLDS)) / FOLDS;
console.log(`A fit takes ${perFit.toFixed(3)} s, of which the program alone takes ${median(alone).toFixed(3)} s.`);
rmSync(folder, { recursive: true });
