// Times embedding a column's distinct texts against sentence-transformers, on the same cores. Build first.
// Usage: node bench/embedding.mjs <file.csv> [--text C] [--rows N] [--rounds N] [--threads N] [--model M]
//          [--python P] [--peer-model M] [--peer-batches 32,128]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { parse } from 'csv-parse/sync';
import { build } from 'esbuild';
import { measure, median } from './measure.mjs';

const option = (value) => ({ type: 'string', default: String(value) });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    text: option('text'),
    rows: option(Infinity),
    rounds: option(3),
    threads: option(availableParallelism()),
    model: option('Xenova/all-MiniLM-L6-v2'),
    python: option('python3'),
    'peer-model': option('sentence-transformers/all-MiniLM-L6-v2'),
    'peer-batches': option('32,128'),
    contender: { type: 'boolean' },
  },
});
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const bundle = new URL('../dist/scripts/embedding.js', import.meta.url);

/** Our side, in a process of its own. Its time includes starting the runtime and writing an empty cache. */
async function contend() {
  const { openEncoder, embedAll, toStrings } = await import(bundle);
  const texts = await json(process.stdin);
  const spec = { pooling: 'auto', maxTokens: 'auto', normalize: 'auto', prefix: 'auto', longTexts: 'cut' };
  const options = { folders: ['.'], threads: Number(values.threads), status: console.error };
  const encoder = await openEncoder({ ...spec, model: values.model }, options);
  const cacheDir = mkdtempSync(join(tmpdir(), 'textsweep-vectors-'));
  const started = performance.now();
  const { vectors } = await embedAll(encoder, toStrings(texts), { cacheDir, warn: console.error });
  const seconds = (performance.now() - started) / 1000;
  rmSync(cacheDir, { recursive: true });
  const vectorOf = (row) => [...vectors.subarray(row * encoder.dimensions, (row + 1) * encoder.dimensions)];
  console.log(JSON.stringify({ seconds, sample: texts.flatMap((_, row) => (row % 100 ? [] : [vectorOf(row)])) }));
}

const cosine = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0) / Math.hypot(...a) / Math.hypot(...b);

async function compare(path) {
  const rows = parse(readFileSync(path), { columns: true, bom: true }).slice(0, Number(values.rows));
  if (rows[0]?.[values.text] === undefined) throw new Error(`${path} has no column ${values.text}. Set --text.`);
  const texts = [...new Set(rows.map((row) => row[values.text]))];
  // The encoder is not public, so it is bundled here.
  const contents = ['embedding/encoder', 'embedding/vectors', 'support/strings']
    .map((name) => `export * from './src/${name}.js';`)
    .join('');
  const stdin = { contents, resolveDir: pathOf('..') };
  const outfile = fileURLToPath(bundle);
  await build({ stdin, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });

  const contenders = [
    { name: 'textsweep', command: process.execPath, args: [...process.argv.slice(1), '--contender'], runs: [] },
    ...values['peer-batches'].split(',').map((batch) => ({
      name: `sentence-transformers, batches of ${batch}`,
      command: values.python,
      args: [pathOf('peers/embedding.py'), values['peer-model'], values.threads, batch],
      runs: [],
    })),
  ];
  for (let round = 0; round < Number(values.rounds); round++) {
    for (const { command, args, runs } of contenders) {
      const env = { HF_HUB_DISABLE_TELEMETRY: '1' };
      const { seconds, peakBytes, stdout } = await measure(command, args, { input: JSON.stringify(texts), env });
      runs.push({ ...JSON.parse(stdout), whole: seconds, peakBytes });
    }
  }

  console.log(`${texts.length} distinct texts, ${values.threads} threads, the median of ${values.rounds}\n`);
  console.log('| Contender | Embedding (s) | Texts a second | Whole process (s) | Peak (MB) | Lowest cosine to ours |');
  console.log('| --- | ---: | ---: | ---: | ---: | ---: |');
  const ours = contenders[0].runs[0].sample;
  for (const { name, runs } of contenders) {
    const [seconds, whole, peak] = ['seconds', 'whole', 'peakBytes'].map((key) => median(runs.map((run) => run[key])));
    const lowest = Math.min(...runs[0].sample.map((vector, row) => cosine(vector, ours[row])));
    const speed = Math.round(texts.length / seconds);
    const cells = [name, seconds.toFixed(1), speed, whole.toFixed(1), Math.round(peak / 1e6) || '', lowest.toFixed(7)];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

if (values.contender) await contend();
else if (positionals.length === 1) await compare(positionals[0]);
else throw new Error('Name one CSV file: node bench/embedding.mjs <file.csv>');
