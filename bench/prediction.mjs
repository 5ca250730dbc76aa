// The races of using a model: predict against its peers, export against run, and start-up against another build.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { measure, median } from './measure.mjs';

const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
const OURS = beside('../dist/cli.js');
const COPIES = 10;
/** A start is short and noisy, so it is timed this many times as often. */
const STARTS = 5;

/** Writes the rows once, ten times and just the first, as plain CSV. Returns how many there are. */
function writeRows({ path, text, label }, at) {
  const bytes = readFileSync(path);
  const lines = parse(path.endsWith('.gz') ? gunzipSync(bytes) : bytes, { columns: true, bom: true })
    .filter((row) => row[text] && row[label])
    .map((row) => `${[row[text], row[label]].map((cell) => `"${cell.replaceAll('"', '""')}"`)}\n`);
  const [header, body] = ['text,label\n', lines.join('')];
  writeFileSync(at('one.csv'), header + lines[0]);
  for (const name of ['rows.csv', 'many.csv']) writeFileSync(at(name), header + body);
  for (let copy = 1; copy < COPIES; copy++) appendFileSync(at('many.csv'), body);
  return lines.length;
}

/** A row of the table for each entrant. They take turns, and each ratio is to the first. */
async function heat(task, entrants, repeats) {
  const runs = entrants.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [place, [, run]] of entrants.entries()) runs[place].push(await run());
  }
  const seconds = runs.map((own) => median(own.map((run) => run.seconds)));
  console.error(
    `${task}: ${entrants.map(([name], place) => `${name} took ${seconds[place].toFixed(2)} s`).join(', ')}`,
  );
  return entrants.map(([name], place) => {
    const peak = median(runs[place].map((run) => run.peakBytes));
    return {
      Task: place === 0 ? task : '',
      Contender: name,
      Time: `${seconds[place].toFixed(2)} s`,
      Ratio: place === 0 ? '-' : `${(seconds[place] / seconds[0]).toFixed(2)}x`,
      // Samples miss the peak of a short process.
      'Peak memory': peak && seconds[place] > 1 ? `${Math.round(peak / 1e6)} MB` : '-',
    };
  });
}

/** Yields the rows of each heat. `against` is another build's dist/cli.js. */
export async function* predictionRaces(data, peers, { repeats, against }) {
  const folder = mkdtempSync(join(tmpdir(), 'textsweep-bench-'));
  const at = (name) => join(folder, name);
  const command = (cli, ...args) => measure(process.execPath, [cli, ...args]);
  const results = ['--results', at('results')];
  const model = at('best.model');
  /** A contender that left rows out would win unfairly. */
  const checked = (lines, run) => async () => {
    const measured = await run();
    const written = readFileSync(at('out.txt'), 'utf8').split('\n').length - 1;
    if (written !== lines) throw new Error(`A contender wrote ${written} lines, and not ${lines}.`);
    rmSync(at('out.txt'));
    return measured;
  };
  const predict = (cli, file, rows) =>
    checked(rows + 1, () => command(cli, 'predict', model, at(file), '--out', at('out.txt'), '--format', 'csv'));
  const builds = [['textsweep', OURS], ...(against ? [['the other build', against]] : [])];
  try {
    const rows = writeRows(data, at);
    for (const [task, folds] of [
      ['Fit: five folds and a test set', 5],
      ['Fit: a test set only', 'none'],
    ]) {
      const experiment = {
        data: { path: 'rows.csv', text: 'text', label: 'label' },
        split: { test: 0.2, folds },
        features: { ngrams: '1-2' },
        models: 'linearSvc',
      };
      writeFileSync(at('fit.json'), JSON.stringify(experiment));
      const run = () => {
        rmSync(at('results'), { recursive: true, force: true });
        return command(OURS, 'run', at('fit.json'), '--no-report', ...results);
      };
      yield heat(
        task,
        [
          ['run', run],
          ['export', () => command(OURS, 'export', 'latest', '--out', model, ...results)],
        ],
        repeats,
      );
    }

    const entrants = builds.map(([name, cli]) => [name, predict(cli, 'rows.csv', rows)]);
    for (const { predicts, python, env } of peers) {
      const options = { env: { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' } };
      const step = (name, more) =>
        measure(python, [beside('peers/predicting.py'), predicts.id, name, folder], {
          env: { ...options.env, ...more },
        });
      await step('train', env);
      entrants.push([predicts.name, checked(rows, () => step('predict'))]);
    }
    entrants.push(
      ['textsweep evaluate', () => command(OURS, 'evaluate', model, at('rows.csv'))],
      [`textsweep, ${COPIES} times the rows`, predict(OURS, 'many.csv', COPIES * rows)],
    );
    yield heat(`Predict ${rows.toLocaleString('en-US')} rows`, entrants, repeats);

    yield heat(
      'Predict one row',
      builds.map(([name, cli]) => [name, predict(cli, 'one.csv', 1)]),
      STARTS * repeats,
    );
    for (const args of [['--version'], ['--help'], ['list', ...results]]) {
      yield heat(
        args[0],
        builds.map(([name, cli]) => [name, () => command(cli, ...args)]),
        STARTS * repeats,
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
