// Every model type is held to its run in api/export.test.ts, and multi-label ones in sweep/multi-label.test.ts.
import { readFileSync } from 'node:fs';
import { stopwords as slovenian } from '@orama/stopwords/slovenian';
import snowball from 'snowball-stemmers';
import { expect, test } from 'vitest';
import lemmatizer from 'wink-lemmatizer';
import { loadModel } from '../../src/api/index.js';
import { featureOptions } from '../../src/features/options.js';
import { InputError, openModel } from '../../src/predict/index.js';
import { pack, unpack } from '../../src/support/pack.js';
import { open, tiny } from '../embedding/encoders.js';
import { exportedTrial, fixturePath, released } from '../support/models.js';
import { needEncoderRuntime } from '../support/requirements.js';
import { FEATURES, rows } from './options.js';
import { expectSameAsPortable } from './portable.js';

const EMBEDDED = { embedding: tiny, embeddingWeight: 2 };
const PARTS = {
  lemma: [{ lemmatizer }, "import lemmatizer from 'wink-lemmatizer'"],
  german: [{ snowball }, "import snowball from 'snowball-stemmers'"],
};

test('these tests set every feature option', () => {
  const set = new Set([...FEATURES, EMBEDDED].flatMap(Object.keys));
  expect(Object.keys(featureOptions.shape).filter((option) => !set.has(option))).toEqual([]);
});

test.for(FEATURES)(
  "with %j it gives the run's own predictions, and asks only for the part it needs",
  async (features) => {
    const { path, tested, expected } = await exportedTrial(rows, { features: [features] });
    const [parts, advice] = PARTS[features.stem] ?? [];
    if (advice) expect(() => openModel(readFileSync(path))).toThrow(advice);
    const model = openModel(readFileSync(path), parts);
    expect(model.predict(tested)).toMatchObject(expected);
    const options = { confidence: true, words: 3 };
    expect(model.predict(tested, options)).toEqual((await loadModel(path)).predict(tested, options));
    await expectSameAsPortable(path, rows);
  },
);

test("with an encoder handed in it gives the run's own predictions, and refuses wrong vectors", async (context) => {
  needEncoderRuntime(context);
  const { path, tested, expected } = await exportedTrial(rows, { features: [EMBEDDED] });
  const bytes = readFileSync(path);
  const encoder = await open(tiny);
  const embed = (texts) => texts.map((text) => encoder.embedSync([text]));
  expect(openModel(bytes, { embed }).predict(tested)).toMatchObject(expected);
  expect(() => openModel(bytes)).toThrow(/needs the encoder .*\{ embed \}/);
  const spoilt = (texts) => embed(texts).map((vector) => vector.fill(Number.NaN));
  for (const wrong of [async (texts) => embed(texts), () => [], () => [[1]], () => [undefined], spoilt]) {
    expect(() => openModel(bytes, { embed: wrong }).predict(['w1'])).toThrow(/embed must give/);
  }
});

test('files of format 1 give the predictions that they gave when they were written', () => {
  expect(openModel(readFileSync(released.path)).predict(released.tested)).toMatchObject(released.expected);

  const answers = JSON.parse(readFileSync(fixturePath('model-v1/answers.json'), 'utf8'));
  const near = (scores) =>
    Object.fromEntries(Object.entries(scores).map(([label, score]) => [label, expect.closeTo(score, 6)]));
  expect(openModel(readFileSync(fixturePath('model-v1/ensemble.model'))).predict(answers.rows)).toEqual(
    answers.predictions.map(({ label, scores }) => ({ label, scores: near(scores) })),
  );
});

test('a file of format 1 asks for its stop words, unless they are English', () => {
  const bytes = readFileSync(fixturePath('release-0.1-stopwords/slovenian.model'));
  expect(() => openModel(bytes)).toThrow("import { stopwords } from '@orama/stopwords/slovenian'");
  const predictions = openModel(bytes, { stopwords: { slovenian } }).predict(['je in bo', 'ravni и slab']);
  // As release 0.1 scores them.
  expect(predictions.map(({ scores }) => scores.da)).toEqual([0.9851804835273981, 0.037294944700184386]);
});

test.for([
  ['an ArrayBuffer', (bytes) => new Uint8Array(bytes).buffer],
  ['a view at an odd place', (bytes) => new Uint8Array([0, ...bytes]).subarray(1)],
  [
    'a view at an odd place of shared memory',
    (bytes) => {
      const view = new Uint8Array(new SharedArrayBuffer(bytes.length + 1), 1);
      view.set(bytes);
      return view;
    },
  ],
])('it takes %s, and keeps no hold on it', ([, wrap]) => {
  const given = wrap(readFileSync(released.path));
  const model = openModel(given);
  new Uint8Array(given.buffer ?? given).fill(0);
  expect(model.predict(released.tested)).toMatchObject(released.expected);
});

test('what is no model, or a wrong call, is refused with the fix', () => {
  const bytes = readFileSync(released.path);
  for (const [args, message] of [
    [['best.model'], /takes a model file's bytes/],
    [[Promise.resolve(bytes)], /takes a model file's bytes/],
    [[new Uint8Array()], /not a model file/],
    [[Buffer.from('<!doctype html><title>Not found</title>')], /not a model file/],
    [[bytes.subarray(0, -1)], /damaged: its checksum/],
    [[pack({ ...unpack(bytes), classes: null })], /damaged: its classes/],
    [[pack({ ...unpack(bytes), formatVersion: 99 })], /Upgrade textsweep/],
    [[bytes, { lemmatiser: lemmatizer }], /only lemmatizer, snowball, stopwords, embed/],
  ]) {
    expect(() => openModel(...args)).toThrow(message);
    expect(() => openModel(...args)).toThrow(InputError);
  }
});
