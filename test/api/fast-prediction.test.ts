// The commands and the library scan texts in a kernel, and on threads. The portable predictor does neither.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { loadModel } from '../../src/api/index.js';
import { predictBatches } from '../../src/api/models/batches.js';
import { modelNamed } from '../../src/api/models/open-model.js';
import { progressDisplay } from '../../src/cli/terminal/progress.js';
import { Pool } from '../../src/execution/threads/pool.js';
import { MODEL_TYPES } from '../../src/models/registry.js';
import { openModel } from '../../src/predict/index.js';
import { plainNumbering } from '../../src/predict/text/numbered.js';
import { readModel } from '../../src/store/model-file.js';
import { openSummary } from '../../src/store/runs.js';
import { Messages } from '../../src/support/messages.js';
import { pack } from '../../src/support/pack.js';
import { LEAST_SCANNED_LENGTH, scannedNumbering } from '../../src/text/scanned-numbering.js';
import { tiny } from '../embedding/encoders.js';
import { FEATURES, rows } from '../predict/options.js';
import { expectSameAsPortable } from '../predict/portable.js';
import { scratch, textsweep } from '../support/cli.js';
import { exportedTrial, fixturePath } from '../support/models.js';
import { needEncoderRuntime } from '../support/requirements.js';
import { ratedRows, taggedRows, toCsv } from '../support/texts.js';

vi.mock('../../src/support/cores.js', () => ({ usableCores: () => 2 }));

/** Whose tokens hang on their neighbours: a final sigma, marks that compose, and halves of an emoji. */
const AWKWARD = [
  ..."aAzZ09_ \n.'’=<Σσİßé\u0301\u0338\u030cJ😀我\u00a0\u2126",
  'Abcdefghijklmnopqrs',
  '<br>',
  '&eacute;',
];

test.for([
  {},
  { lowercase: false },
  { tokenizer: 'punctuation' },
  { tokenizer: 'punctuation', lowercase: false, stripHtml: true },
  { tokenizer: 'punctuation', replace: [{ pattern: '\\-?\\ud83d', with: 'X' }] },
  { stripUrls: true, stripMail: true },
])('with %j the scanner gives the plain tokens of any text', (own) => {
  const cleaning = { stripHtml: false, stripMail: false, stripUrls: false, lowercase: true, replace: [] };
  const options = { ...cleaning, tokenizer: 'word', tokenPattern: 'none', ...own };
  const spelt = ({ words, ids, starts }) => [Array.from(ids, (id) => words[id]).join('|'), [...starts]];
  const text = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 12 });
  fc.assert(
    fc.property(fc.array(text, { minLength: 50, maxLength: 50 }), (some) => {
      const texts = [...some, ' '.repeat(LEAST_SCANNED_LENGTH)];
      expect(spelt(scannedNumbering(options)(texts))).toEqual(spelt(plainNumbering(options)(texts)));
    }),
    { seed: 1, numRuns: 40 },
  );
});

// test/predict/index.test.ts does the same for every feature option.
test('every model, and a vote among them', async () => {
  const models = MODEL_TYPES.map((type) => ({ type }));
  const { folder } = await exportedTrial(
    rows,
    { models, ensemble: 'vote', split: { folds: 3 } },
    { ordered: ['a', 'b', 'c'] },
  );
  const results = join(folder, 'results');
  const { trials } = openSummary(results, 'latest');
  expect(trials).toHaveLength(models.length + 1);
  for (const { id } of trials) {
    writeFileSync(join(folder, 'own.model'), pack(await modelNamed('latest', { results, trial: id }, new Messages())));
    await expectSameAsPortable(join(folder, 'own.model'), rows);
  }
});

test.for([
  ['one class, with side columns', rows, { features: [FEATURES[0]] }],
  ['ordered classes', ratedRows({ rows: 150 }), { models: { type: 'naiveBayes', ordinal: true } }, { ordered: true }],
  ['several labels', taggedRows({ rows: 150 }), {}],
])('on threads, and in order: %s', async ([, some, experiment, data]) => {
  const { path } = await exportedTrial(some, experiment, data);
  const run = vi.spyOn(Pool.prototype, 'run');
  await expectSameAsPortable(path, [...some, ...some, ...some], { onThreads: true });
  expect(run.mock.calls.filter(([name]) => name === 'predictBatch').length).toBeGreaterThan(2);
  run.mockRestore();
  const options = { confidence: true };
  expect((await loadModel(path)).predict(some, options)).toEqual(openModel(readFileSync(path)).predict(some, options));
});

const released = readdirSync(fixturePath(''), { recursive: true }).filter((name) => name.endsWith('.model'));

test.for(released)('the released file %s', async (name) => {
  const known = readModel(fixturePath(name)).features.flatMap(({ terms }) => terms.flatMap(({ words }) => words));
  const some = rows.map((row, at) => ({ text: `${row.text} ${known.slice(at, at + 9).join(' ')}` }));
  await expectSameAsPortable(fixturePath(name), some);
});

test('only a few batches are read ahead of the one that is being written', async () => {
  const model = readModel((await exportedTrial(rows, {})).path);
  let read = 0;
  function* endless() {
    for (; ; read += 100) yield { texts: rows.map(({ text }) => text) };
  }
  const stream = { batches: endless(), expected: { rows: 0, bytes: 1e9 } };
  let written = 0;
  for await (const { texts } of await predictBatches(model, stream, {}, new Messages())) {
    written += texts.length;
    expect(read - written).toBeLessThanOrEqual(5 * 5000);
    if (written > 50_000) break;
  }
});

test('predict keeps its vectors in the cache, and evaluate finds them there', async (context) => {
  needEncoderRuntime(context);
  const { path, tested, expected } = await exportedTrial(rows, { features: { embedding: tiny } });
  const folder = scratch({ 'new.csv': toCsv(tested) });
  const cached = () => readdirSync(join(folder, 'results'), { recursive: true }).sort();
  const { stdout } = await textsweep(['predict', path, 'new.csv'], folder);
  expect(stdout.trim().split('\n').slice(1)).toEqual(tested.map(({ id }, at) => `${id},${expected[at].label}`));
  const before = cached();
  expect(before.join()).toContain('vectors-v1');
  const embed = vi.spyOn(await import('../../src/embedding/vectors.js'), 'embedAll');
  expect((await textsweep(['evaluate', path, 'new.csv'], folder)).status).toBe(0);
  expect(await embed.mock.results[0].value).toMatchObject({ computed: 0, cached: tested.length });
  embed.mockRestore();
});

test('progress starts once the work is long, and outlasts a wrong estimate', () => {
  const lines = [];
  let time = 0;
  const display = progressDisplay({ write: (line) => lines.push(line) }, () => time, true);
  for (const [seconds, done] of [
    [0, 10],
    [1, 100],
    [20, 2000],
    [60, 6000],
  ]) {
    time = 1000 * seconds;
    display.update({ unit: 'rows predicted', done, total: 4020.5, isEstimate: true });
  }
  expect(lines).toEqual(['2,000 of about 4,000 rows predicted, about 20 s left\n', '6,000 rows predicted\n']);
});
