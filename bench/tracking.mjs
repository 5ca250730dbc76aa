// What tracking costs: storing the fits of each experiment given, listing and browsing 2,000 runs, and browsing a run
// of 5,000 trials.
// Usage: node bench/tracking.mjs [--data-dir <folder>] [--repeats N] <experiment>...
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, linkSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median } from './measure.mjs';

const RUNS = 2000;
const TRIALS = 5000;
const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'data-dir': { type: 'string', default: 'data' }, repeats: { type: 'string', default: '5' } },
});
const experiments = positionals.length > 0 ? positionals : ['experiments/spam.yaml'];
const repeats = Number(options.repeats);
const scratch = mkdtempSync(join(tmpdir(), 'textsweep-tracking-'));

function timed(...args) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [cli, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    stdio: 'pipe',
  });
  return { seconds: (performance.now() - start) / 1000, output };
}

/** Whole runs with an empty cache and with none, in turn. Returns the folder of a stored run. */
function measureStoring(experiment) {
  const results = join(scratch, 'results');
  const run = (...flags) => {
    rmSync(results, { recursive: true, force: true });
    return timed('run', experiment, '--data-dir', options['data-dir'], '--results', results, '--no-report', ...flags);
  };
  const pairs = Array.from({ length: repeats }, () => [run('--no-cache').seconds, run().seconds]);
  const [without, storing] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  const cost = median(pairs.map(([off, on]) => on / off - 1));
  const { bytes } = JSON.parse(timed('cache', '--results', results, '--json').output);
  console.log(
    `${basename(experiment)}: ${without.toFixed(2)} s without the cache, ${storing.toFixed(2)} s storing ` +
      `${(bytes / 1e6).toFixed(1)} MB of fits. Storing costs ${(100 * cost).toFixed(1)}%.`,
  );
  return JSON.parse(timed('list', '--results', results, '--json').output)[0].dir;
}

function measureListing(runDir) {
  const results = join(scratch, 'many');
  for (let copy = 0; copy < RUNS; copy++) {
    const dir = join(results, `${basename(runDir)}-${copy}`);
    mkdirSync(dir, { recursive: true });
    cpSync(join(runDir, 'header.json'), join(dir, 'header.json'));
    linkSync(join(runDir, 'summary.json'), join(dir, 'summary.json'));
  }
  const listings = Array.from({ length: repeats }, () => timed('list', '--results', results, '--sort', 'cv'));
  const listed = listings[0].output
    .trimEnd()
    .split('\n')
    .filter((line) => /^\d{8}-/.test(line)).length;
  if (listed !== RUNS) throw new Error(`listed ${listed} of ${RUNS} runs`);
  console.log(`list over ${RUNS} runs: ${median(listings.map(({ seconds }) => seconds)).toFixed(2)} s, whole process.`);
  return results;
}

/** Each page is asked for once, of a new server, so the first finds nothing in memory. */
async function measurePages(title, results, paths) {
  const server = spawn(process.execPath, [cli, 'ui', '--results', results, '--port', '0']);
  try {
    const [url] = String(await once(server.stdout, 'data')).match(/http:\S+/);
    for (const path of paths) {
      const start = performance.now();
      const response = await fetch(url + path);
      const { byteLength } = await response.arrayBuffer();
      if (!response.ok) throw new Error(`${path} answered ${response.status}`);
      const seconds = (performance.now() - start) / 1000;
      console.log(`ui, ${title}: ${path} in ${seconds.toFixed(2)} s, ${Math.round(byteLength / 1000)} kB.`);
    }
  } finally {
    server.kill();
  }
}

function measureManyTrials() {
  const results = join(scratch, 'wide');
  const texts = Array.from(
    { length: 200 },
    (_, row) => `w${row % 7} w${row % 11} w${row % 13} w${row},c${(row % 7) & 1}`,
  );
  writeFileSync(join(scratch, 'wide.csv'), ['text,label', ...texts].join('\n'));
  const smoothing = Array.from({ length: TRIALS / 4 }, (_, at) => (at + 1) / 500);
  const experiment = {
    data: { path: join(scratch, 'wide.csv'), text: 'text', label: 'label' },
    features: { weighting: ['count', 'tfidf'], ngrams: [1, '1-2'] },
    models: [{ type: 'naiveBayes', smoothing }],
  };
  writeFileSync(join(scratch, 'wide.json'), JSON.stringify(experiment));
  const flags = ['--results', results, '--no-report', '--no-cache', '--json'];
  const { id } = JSON.parse(timed('run', join(scratch, 'wide.json'), ...flags).output);
  return measurePages(`${TRIALS} trials`, results, [`/trials?run=${id}`, `/trials?run=${id}&q=model.smoothing<1`]);
}

try {
  const many = measureListing(experiments.map(measureStoring).at(-1));
  await measurePages(`${RUNS} runs`, many, ['/', '/?q=cv>0.5+model.C>=1&sort=cv']);
  await measureManyTrials();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
