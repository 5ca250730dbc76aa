// Races textsweep against scikit-learn, Spark and fastText: whole processes, one at a time, on the same folds.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import yargs from 'yargs';
import { measure, median } from './measure.mjs';
import { predictionRaces } from './prediction.mjs';
import { bestAccuracy, largestDifferences, readWorkload } from './workload.mjs';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run bench --')
  .command('$0 [names..]', 'Times the named workloads, or all of them, in textsweep and in its peers.')
  .options({
    'data-dir': { type: 'string', default: 'data', describe: 'The folder of the data sets' },
    workloads: {
      type: 'string',
      default: beside('workloads'),
      defaultDescription: 'bench/workloads',
      describe: 'The folder of the workloads',
    },
    repeats: { type: 'number', default: 1, describe: 'Run each this many times, and report the median' },
    workers: { type: 'number', default: availableParallelism(), describe: 'Workers, for every contender' },
    tuned: {
      type: 'boolean',
      default: true,
      describe: 'Run tuned scikit-learn; --no-tuned leaves out every peer not asked for',
    },
    spark: { type: 'boolean', defaultDescription: 'if installed', describe: "Run Spark's CrossValidator" },
    fasttext: { type: 'boolean', defaultDescription: 'if installed', describe: 'Run fastText' },
    pipeline: { type: 'boolean', describe: 'Run Pipeline + GridSearchCV too, which takes many minutes' },
    scaling: { type: 'boolean', describe: 'Run textsweep on one worker too' },
    prediction: {
      type: 'boolean',
      describe: 'Race only predict, export and start-up; --no-prediction races only sweeps',
      defaultDescription: 'both, unless workloads are named',
    },
    against: { type: 'string', describe: "Another build's dist/cli.js, to race in predict and start-up" },
    python: { type: 'string', describe: 'A Python with the packages of bench/requirements.txt' },
  })
  .check(
    ({ repeats, workers }) =>
      [repeats, workers].every((count) => Number.isInteger(count) && count > 0) ||
      '--repeats and --workers take whole numbers from 1',
  )
  .version(false)
  .strict()
  .parseSync();

/** Whose rows are predicted, unless another workload is named. */
const PREDICTED = 'imdb-grid';

const SKLEARN = {
  packages: ['scikit-learn', 'pandas', 'imbalanced-learn'],
  suits: ({ conventions }) => conventions === 'sklearn',
};

/** `asked` is a peer's flag. Left undefined, the peer runs if it is installed, unless --no-tuned is given. */
const PEERS = [
  {
    ...SKLEARN,
    name: 'tuned scikit-learn',
    script: 'tuned.py',
    asked: flags.tuned,
    predicts: { id: 'sklearn', name: 'scikit-learn' },
  },
  { ...SKLEARN, name: 'Pipeline + GridSearchCV', script: 'pipeline.py', asked: flags.pipeline ?? false },
  {
    name: 'Spark CrossValidator',
    script: 'spark.py',
    asked: flags.spark,
    packages: ['pyspark'],
    suits: ({ conventions }) => conventions === 'spark',
  },
  {
    name: 'fastText',
    script: 'fast_text.py',
    asked: flags.fasttext,
    packages: ['fasttext', 'pandas'],
    suits: ({ fastText }) => fastText.length > 0,
    ownModel: true,
    predicts: { id: 'fasttext', name: 'fastText' },
    // On one thread 0.9.3 leaves weights uninitialised, and reused memory ends in NaN. This has glibc zero it.
    env: { MALLOC_PERTURB_: '255' },
  },
];

/** The peer with a Python that has its packages, and the first one's version; or nothing, if it can be left out. */
function located(peer) {
  const probe = 'import sys, importlib.metadata as m; print([m.version(name) for name in sys.argv[1:]][0])';
  for (const python of flags.python ? [flags.python] : ['python3', '/usr/bin/python3']) {
    const { status, stdout } = spawnSync(python, ['-c', probe, ...peer.packages], { encoding: 'utf8' });
    if (status === 0) return [{ ...peer, python, version: `${peer.packages[0]} ${stdout.trim()}` }];
  }
  const missing = `No Python with ${peer.packages.join(', ')} was found`;
  const remedy = 'Install bench/requirements.txt, and name that Python with --python.';
  if (peer.asked) throw new Error(`${missing} for ${peer.name}. ${remedy} --no-tuned runs textsweep alone.`);
  console.error(`${missing}, so ${peer.name} is left out. ${remedy}`);
  return [];
}

async function runTextsweep(file, workers) {
  const results = mkdtempSync(join(tmpdir(), 'textsweep-bench-'));
  const places = ['--data-dir', flags.dataDir, '--results', results, '--workers', String(workers)];
  try {
    return await measure(process.execPath, [
      beside('../dist/cli.js'),
      'run',
      file,
      '--no-report',
      '--no-cache',
      '--json',
      ...places,
    ]);
  } finally {
    rmSync(results, { recursive: true, force: true });
  }
}

function contenders(file, workload, peers) {
  const runPeer = ({ python, script, env }) =>
    measure(python, [beside(`peers/${script}`)], {
      input: JSON.stringify({ ...workload, workers: flags.workers }),
      // The workers already fill the cores.
      env: { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', ...env },
    });
  return [
    { name: 'textsweep', run: () => runTextsweep(file, flags.workers) },
    ...(flags.scaling ? [{ name: 'textsweep, one worker', run: () => runTextsweep(file, 1) }] : []),
    ...peers.filter((peer) => peer.suits(workload)).map((peer) => ({ ...peer, run: () => runPeer(peer) })),
  ];
}

/** A row of the table for each contender. */
async function race(file, workload, peers) {
  const entrants = contenders(file, workload, peers).map((contender) => ({ ...contender, runs: [] }));
  // Taking turns spreads any drift in the machine's speed over all of them.
  for (let repeat = 0; repeat < flags.repeats; repeat++) {
    for (const { name, run, runs } of entrants) {
      runs.push(await run());
      console.error(`${basename(file)}: ${name} took ${runs[repeat].seconds.toFixed(2)} s`);
    }
  }

  const seconds = ({ runs }) => median(runs.map((run) => run.seconds));
  const summary = ({ runs }) => JSON.parse(runs[0].stdout);
  const [ours] = entrants;
  return entrants.map((entrant) => {
    const peak = median(entrant.runs.map((run) => run.peakBytes));
    const gaps = entrant === ours || entrant.ownModel ? {} : largestDifferences(summary(ours), summary(entrant));
    return {
      Workload: entrant === ours ? basename(file, '.yaml') : '',
      Contender: entrant.name,
      Fits: String(summary(entrant).trials.length * workload.folds),
      Time: `${seconds(entrant).toFixed(1)} s`,
      Ratio: entrant === ours ? '-' : `${(seconds(entrant) / seconds(ours)).toFixed(1)}x`,
      'Peak memory': peak ? `${Math.round(peak / 1e6)} MB` : '-',
      'Best accuracy': bestAccuracy(summary(entrant)).toFixed(4),
      'Score gap': gaps.plain?.toFixed(4) ?? '-',
      Resampled: gaps.resampled?.toFixed(4) ?? '-',
    };
  });
}

function markdownTable(rows) {
  const titles = Object.keys(rows[0]);
  const widths = titles.map((title) => Math.max(title.length, ...rows.map((row) => row[title].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [titles, widths.map((width) => '-'.repeat(width)), ...rows.map(Object.values)].map(line).join('\n');
}

try {
  const known = readdirSync(flags.workloads)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => basename(name, '.yaml'));
  const names = flags.names?.length ? flags.names : flags.prediction ? [PREDICTED] : known;
  const workloads = names.map((name) => {
    if (!known.includes(name)) throw new Error(`There is no workload ${name}. There are: ${known.join(', ')}.`);
    const file = join(flags.workloads, `${name}.yaml`);
    return [file, readWorkload(file, flags.dataDir)];
  });
  if (workloads.length === 0) throw new Error(`${flags.workloads} has no .yaml file.`);
  const peers = PEERS.filter(
    ({ asked, suits }) => (asked ?? flags.tuned) && workloads.some(([, workload]) => suits(workload)),
  ).flatMap(located);
  const predicted = flags.prediction
    ? workloads
    : flags.prediction === false || names !== known
      ? []
      : workloads.filter(([file]) => basename(file, '.yaml') === PREDICTED);
  const tables = [[], []];
  try {
    for (const [file, workload] of flags.prediction ? [] : workloads)
      tables[0].push(...(await race(file, workload, peers)));
    const predictors = peers.filter(({ predicts }) => predicts);
    for (const [, { data }] of predicted) {
      for await (const rows of predictionRaces(data, predictors, flags)) tables[1].push(...rows);
    }
  } finally {
    // A late failure should not cost the races that were finished.
    const versions = new Set([`Node ${process.versions.node}`, ...peers.map(({ version }) => version)]);
    const setting = `${cpus()[0]?.model}, ${flags.workers} workers, median of ${flags.repeats}`;
    const finished = tables.filter((rows) => rows.length > 0).map(markdownTable);
    if (finished.length > 0) console.log([`${setting}. ${[...versions].join(', ')}.`, ...finished].join('\n\n'));
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
