// Times loading a CSV file against two CSV libraries that fill the same shared column and hash it.
// Usage: node bench/reading.mjs <file.csv[.gz]> <text column> <label column>
import { createReadStream, mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { createGunzip } from 'node:zlib';
import { parse } from 'csv-parse';
import { build } from 'esbuild';
import { inferSchema, initParser } from 'udsv';

const [path, text, label] = process.argv.slice(2);
const ROUNDS = 5;

// The loader is not public, so it is bundled here, where it can find its dependencies.
const root = fileURLToPath(new URL('..', import.meta.url));
const bundle = new URL('../node_modules/.cache/textsweep-reading.mjs', import.meta.url);
mkdirSync(new URL('.', bundle), { recursive: true });
const contents = ['io/load', 'support/strings', 'support/hash']
  .map((name) => `export * from './src/${name}.js';`)
  .join('');
await build({
  stdin: { contents, resolveDir: root },
  outfile: fileURLToPath(bundle),
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
});
const { loadDataset, toStrings, hashOf } = await import(bundle);

function bytes() {
  const file = createReadStream(path, { highWaterMark: 2 ** 20 });
  return path.endsWith('.gz') ? file.pipe(createGunzip({ chunkSize: 2 ** 20 })) : file;
}

function store(rows, column) {
  const texts = toStrings(rows.map((row) => row[column]));
  hashOf(texts.bytes, texts.offsets);
  return rows.length;
}

const readers = {
  async textsweep() {
    return (await loadDataset({ options: { path, text, label }, folders: ['.'], seed: 1 })).summary.rows;
  },
  async udsv() {
    let schema;
    let parser;
    for await (const chunk of bytes().setEncoding('utf8')) {
      schema ??= inferSchema(chunk, { encl: '"' });
      parser ??= initParser(schema);
      parser.chunk(chunk, parser.stringArrs);
    }
    return store(
      parser.end(),
      schema.cols.findIndex(({ name }) => name === text),
    );
  },
  async 'csv-parse'() {
    const [header, ...rows] = await bytes().pipe(parse()).toArray();
    return store(rows, header.indexOf(text));
  },
};

const results = Object.keys(readers).map((reader) => ({ reader, rows: 0, ms: Infinity }));
for (let round = 0; round < ROUNDS; round++) {
  for (const result of results) {
    const started = performance.now();
    result.rows = await readers[result.reader]();
    result.ms = Math.min(result.ms, Math.round(performance.now() - started));
  }
}
console.table(results.map((result) => ({ ...result, ratio: Number((result.ms / results[0].ms).toFixed(1)) })));
