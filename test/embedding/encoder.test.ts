import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { checkRuntime, installCommand } from '../../src/embedding/runtime.js';
import { InputError } from '../../src/support/errors.js';
import { scratch } from '../support/cli.js';
import { needEncoder, needEncoderRuntime, projectRoot } from '../support/requirements.js';
import { AUTO, countingGraph, expected, mismatches, open, tiny, tinyWith } from './encoders.js';

const { texts } = expected;

describe('vectors match sentence-transformers', () => {
  test('for MiniLM, which cuts the one long text', async (context) => {
    const encoder = await open(needEncoder(context));
    expect(encoder.spec).toMatchObject({ pooling: 'mean', maxTokens: 256, normalize: true, prefix: '' });
    const { vectors, isCut } = await encoder.embed(texts);
    expect(mismatches(vectors, expected.minilm, 384)).toEqual([]);
    expect([...isCut]).toEqual(texts.map((text) => Number(text.length > 1000)));
  });

  test('for a multilingual encoder in a folder', async (context) => {
    const folder = process.env.TEXTSWEEP_SECOND_ENCODER;
    if (!folder) context.skip('TEXTSWEEP_SECOND_ENCODER is not set: see test/fixtures/embeddings/make.py');
    const { vectors } = await (await open(folder)).embed(texts);
    expect(mismatches(vectors, expected.multilingual, 384)).toEqual([]);
  });

  test.for(['auto', 'mean', 'max', 'last'])(
    'for a BPE encoder with a prompt, pooled by %s',
    async (pooling, context) => {
      needEncoderRuntime(context);
      const { vectors, isCut } = await (await open(tiny, { pooling })).embed(texts);
      expect(mismatches(vectors, expected.tiny[pooling], 8)).toEqual([]);
      expect([...isCut]).toEqual(expected.tinyIsCut);
    },
  );

  test('for a long text pooled over chunks', async (context) => {
    needEncoderRuntime(context);
    const { vectors, isCut } = await (await open(tiny, { longTexts: 'chunks' })).embed([texts[3]]);
    expect(mismatches(vectors, expected.tinyChunks, 8)).toEqual([]);
    expect([...isCut]).toEqual([0]);
  });
});

test('a vector is the same to the bit in a batch, alone, and on other threads', async (context) => {
  const model = needEncoder(context);
  const many = [...texts, ...Array.from({ length: 90 }, (_, index) => `Gate ${index} is closed`)];
  const { vectors } = await (await open(model)).embed(many);
  const other = await open(model, {}, { threads: 1 });
  expect(many.flatMap((text) => [...other.embedSync([text])])).toEqual([...vectors]);
});

describe('settings', () => {
  test('come from the files, for a folder found by its relative path', async () => {
    const { spec, dimensions } = await open('tiny', {}, { folders: [scratch(), dirname(tiny)] });
    expect(spec).toEqual({ ...AUTO, model: tiny, pooling: 'cls', maxTokens: 48, normalize: false, prefix: 'query: ' });
    expect(dimensions).toBe(8);
  });

  test('give way to options', async () => {
    const given = { pooling: 'max', maxTokens: 20, normalize: true, prefix: '' };
    expect((await open(tiny, given)).spec).toMatchObject(given);
  });

  test('are warned of when they are defaults', async () => {
    const news = [];
    await open(tinyWith({ 'modules.json': null }), {}, { warn: ({ text }) => news.push(text) });
    expect(news).toEqual([expect.stringContaining('pooling: mean, maxTokens: 64, normalize: true')]);
  });
});

test('the hash follows the weights and the tokenizer, and not the folder', async () => {
  const folders = [tiny, tinyWith({}), tinyWith({ 'model.onnx': 'other' }), tinyWith({ 'tokenizer.json': {} })];
  const [own, ...others] = await Promise.all(folders.map(async (folder) => (await open(folder)).hash));
  expect(others.map((hash) => hash === own)).toEqual([true, false, false]);
});

test.for([
  [{ 'model.onnx': null }, {}, /has no onnx\/model.onnx or model.onnx.*optimum-cli/],
  [{ 'tokenizer.json': null }, {}, /has no tokenizer.json/],
  [{ 'config.json': '{' }, {}, /config.json is damaged/],
  [{ 'sentence_bert_config.json': { max_seq_length: 'long' } }, {}, /sentence_bert_config.json.*max_seq_length/],
  [{ 'modules.json': [{ path: '2_Dense', type: 'models.Dense' }] }, {}, /has a Dense step/],
  [{ '1_Pooling/config.json': { pooling_mode: 'weightedmean' } }, {}, /pools by weightedmean.*Set pooling/],
  [{ '1_Pooling/config.json': null }, {}, /1_Pooling.config.json .* is missing.*set pooling/],
  [{}, { pooling: 'graph' }, /has no output sentence_embedding/],
  [{ 'model.onnx': countingGraph('task_id') }, {}, /needs the input task_id/],
  [{}, { maxTokens: 65 }, /takes at most 64/],
  [{}, { model: './nowhere' }, /There is no folder/],
  [{}, { model: join(tiny, 'model.onnx') }, /is a file/],
])('opening refuses %j with %j', async ([files, spec, message]) => {
  const error = await open(tinyWith(files), spec).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.for([
  [{ 'model.onnx': 'not a model' }, {}, /Cannot use .*model.onnx/],
  [{ 'tokenizer.json': {} }, {}, /Cannot use .*tokenizer.json/],
  [{ 'config.json': { hidden_size: 9 } }, {}, /a vector for each token/],
  [{}, { maxTokens: 3 }, /maxTokens is 3.*Raise it/],
])('embedding refuses %j with %j', async ([files, spec, message], context) => {
  needEncoderRuntime(context);
  const encoder = await open(tinyWith(files), spec);
  await expect(encoder.embed(['a'])).rejects.toThrow(message);
  expect(() => encoder.embedSync(['a'])).toThrow(InputError);
});

test('a signal ends a call that is under way', async (context) => {
  needEncoderRuntime(context);
  const stop = new AbortController();
  const encoder = await open(tiny, {}, { signal: stop.signal });
  await encoder.embed([]);
  const call = encoder.embed(texts);
  stop.abort(new Error('stop now'));
  await expect(call).rejects.toThrow('stop now');
});

describe('in a program of its own', () => {
  /** Runs the code in a package that has only the encoder's bundles, and the runtime if it is asked for. */
  function run(code, hasRuntime) {
    const folder = scratch();
    cpSync(join(projectRoot, 'package.json'), join(folder, 'package.json'));
    cpSync(join(projectRoot, 'dist'), join(folder, 'dist'), { recursive: true });
    const contents = `import { openEncoder } from './src/embedding/encoder.js';
      const open = () => openEncoder(${JSON.stringify({ ...AUTO, model: tiny })}, { folders: [], status() {} });
      ${code}`;
    const outfile = join(folder, 'program.js');
    const external = ['http-proxy-agent', 'https-proxy-agent'];
    const stdin = { contents, resolveDir: projectRoot };
    buildSync({ stdin, outfile, external, bundle: true, format: 'esm', platform: 'node' });
    const env = { ...process.env, NODE_PATH: hasRuntime ? join(projectRoot, 'node_modules') : '' };
    const { status, stdout, stderr } = spawnSync(process.execPath, [outfile], {
      env,
      encoding: 'utf8',
      timeout: 60_000,
    });
    return { status, stdout, stderr };
  }

  test('encoders work in several threads, and need no closing for the program to end', (context) => {
    needEncoderRuntime(context);
    const code = `import { isMainThread, Worker } from 'node:worker_threads';
      for (const encoder of [await open(), await open()]) {
        console.log(encoder.embedSync(['a']).length + (await encoder.embed(['a', 'b'])).vectors.length + '');
      }
      if (isMainThread) for (const _ of [1, 2]) new Worker(new URL(import.meta.url));`;
    expect(run(code, true)).toEqual({ status: 0, stdout: '24\n'.repeat(6), stderr: '' });
  });

  test('a missing runtime matters only once a text is embedded, and the error says how to add it', () => {
    const code = `await (await open()).embed(['a']).catch((error) => console.log(error.name, error.message));`;
    expect(run(code, false).stdout).toMatch(
      /^InputError .*not installed.*\n {2}npm install --ignore-scripts --no-save/,
    );
  });
});

test('the runtime is installed in the project that depends on textsweep, or globally', () => {
  const [project, global] = [scratch({ 'package.json': '{}' }), scratch()];
  expect(installCommand(join(project, 'node_modules/textsweep'))).toContain(`scripts --prefix "${project}" onnx`);
  expect(installCommand(join(global, 'node_modules/textsweep'))).toContain('scripts --global onnx');
});

test('an Intel Mac is told of a release that is built for it, and a machine with no build is told so', (context) => {
  needEncoderRuntime(context);
  expect(() => checkRuntime('darwin x64')).toThrow(/no build for darwin x64.*\n.*onnxruntime-node@1\.23\.2 /);
  expect(() => checkRuntime('freebsd x64')).toThrow(/not built for freebsd x64\. Leave the embedding out/);
});

test.for([null, [{ path: '2_Dense', type: 'models.Dense' }]])(
  "a graph's own sentence_embedding is the vector, with the modules %j",
  async (modules, context) => {
    needEncoderRuntime(context);
    const folder = tinyWith({ 'model.onnx': countingGraph(), 'modules.json': modules });
    const encoder = await open(folder, { maxTokens: 9, normalize: false, prefix: '' });
    expect([encoder.spec.pooling, encoder.dimensions]).toEqual(['graph', 1]);
    // The two special tokens alone, and a text that fills the window.
    expect([...(await encoder.embed(['', 'ferry '.repeat(50)])).vectors]).toEqual([2, 9]);
  },
);
