// textsweep/predict as an app meets it: installed, with no other package beside it unless the app names one.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { exportedTrial, released } from '../support/models.js';
import { needChromium, projectRoot } from '../support/requirements.js';
import { taggedRows } from '../support/texts.js';
import { typeErrors } from '../support/typescript.js';

function app(files, installed = []) {
  const folder = scratch(files);
  for (const path of ['package.json', 'dist/predict.js', ...installed]) {
    cpSync(join(projectRoot, path), join(folder, 'node_modules/textsweep', path), { recursive: true });
  }
  return folder;
}

function bundle(folder, options) {
  const entryPoints = [join(folder, 'app.mjs')];
  return buildSync({ entryPoints, bundle: true, minify: true, write: false, ...options }).outputFiles[0].contents;
}

test('bundled for a browser, it is under 60 kB', () => {
  const folder = app({ 'app.mjs': "export * from 'textsweep/predict';" });
  expect(bundle(folder, { format: 'esm', platform: 'browser' }).length).toBeLessThan(60_000);
});

test.for([
  ['esm', 'out.mjs'],
  ['cjs', 'out.cjs'],
])('an app bundled for Node as %s runs with nothing beside it', ([format, name]) => {
  const folder = app({
    'app.mjs': `
      import { readFileSync } from 'node:fs';
      import { openModel } from 'textsweep/predict';
      console.log(JSON.stringify(openModel(readFileSync(0)).predict(${JSON.stringify(released.tested)})));`,
  });
  writeFileSync(join(folder, name), bundle(folder, { format, platform: 'node' }));
  rmSync(join(folder, 'node_modules'), { recursive: true });
  const printed = execFileSync(process.execPath, [name], { cwd: folder, input: readFileSync(released.path) });
  expect(JSON.parse(printed)).toMatchObject(released.expected);
});

test("in Chromium, without shared memory or crypto.subtle, it gives the run's own predictions", async (context) => {
  const executablePath = needChromium(context);
  const rows = taggedRows({ rows: 120 }).map((row, index) => ({
    ...row,
    text: `${row.text} ${['mice ran', 'mouse runs', 'caf&eacute;'][index % 3]}`,
  }));
  const lemmatized = await exportedTrial(rows, { features: { stem: 'lemma', stripHtml: true } });
  const stemmed = await exportedTrial(rows, { features: { stem: 'english' } });
  const folder = app({
    'app.mjs': `
      import snowball from 'snowball-stemmers';
      import { openModel } from 'textsweep/predict';
      import lemmatizer from 'wink-lemmatizer';
      globalThis.predict = async (url, rows) =>
        openModel(await (await fetch(url)).arrayBuffer(), { lemmatizer, snowball }).predict(rows);`,
  });
  const script = bundle(folder, { platform: 'browser', nodePaths: [join(projectRoot, 'node_modules')] });
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: Buffer.from(script).toString() });
  expect(await page.evaluate('[typeof SharedArrayBuffer, typeof crypto.subtle]')).toEqual(['undefined', 'undefined']);
  for (const { path, tested, expected } of [released, lemmatized, stemmed]) {
    const url = `data:application/octet-stream;base64,${readFileSync(path, 'base64')}`;
    expect(await page.evaluate((args) => globalThis.predict(...args), [url, tested])).toMatchObject(expected);
  }
});

test("its types compile without Node's, or any other package's", () => {
  const program = `
    import { InputError, openModel } from 'textsweep/predict';
    import type { EncoderSpec, Model, ModelParts, Prediction, PredictOptions, Row, WeightedWord } from 'textsweep/predict';

    const parts: ModelParts = { embed: (texts, { maxTokens }: EncoderSpec) => texts.map(() => [Number(maxTokens)]) };
    const model: Model = openModel(await (await fetch('best.model')).arrayBuffer(), parts);
    const rows: Row[] = ['a text', { text: 'another', price: null }];
    const options: PredictOptions = { confidence: true, words: 3 };
    const [prediction]: Prediction[] = model.predict(rows, options);
    export const words: readonly WeightedWord[] | undefined = prediction.words;
    export const error: Error = new InputError('a');
    // @ts-expect-error
    openModel('best.model');`;
  expect(typeErrors(app({ 'app.mts': program }, ['dist/types']), 'app.mts')).toEqual([]);
});
