import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { embedAll } from '../../src/embedding/vectors.js';
import { toStrings } from '../../src/support/strings.js';
import { scratch } from '../support/cli.js';
import { needEncoderRuntime } from '../support/requirements.js';
import { AUTO, expected, mismatches, open, tiny } from './encoders.js';

/** Gives a text its length and its first character, cuts it above three characters, and lists what it was asked. */
function recorder(changes = {}) {
  const seen = [];
  async function embed(texts) {
    seen.push(...texts);
    const vectors = Float32Array.from(texts.flatMap((text) => [text.length, text.charCodeAt(0) || 0]));
    return { vectors, isCut: Uint8Array.from(texts, (text) => text.length > 3) };
  }
  return { spec: { ...AUTO, model: 'a/b' }, hash: 'one', dimensions: 2, embed, seen, ...changes };
}

const all = (encoder, texts, cacheDir, options = {}) =>
  embedAll(encoder, toStrings(texts), { cacheDir, warn: (message) => expect.fail(message), ...options });

test('each distinct text is embedded once, and every row gets its vector', async () => {
  const encoder = recorder();
  const result = await all(encoder, ['a', 'bbbb', '', 'a', 'bbbb'], null);
  expect([...result.vectors]).toEqual([1, 97, 4, 98, 0, 0, 1, 97, 4, 98]);
  expect(result.vectors.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(result).toMatchObject({ cutRows: 2, computed: 3, cached: 0 });
  expect(encoder.seen.sort()).toEqual(['', 'a', 'bbbb']);
});

test('added rows are all that is embedded', async () => {
  const [folder, encoder] = [scratch(), recorder()];
  await all(recorder(), ['a', 'bbbb'], folder);
  const result = await all(encoder, ['cc', 'bbbb', 'a'], folder);
  expect([...result.vectors]).toEqual([2, 99, 4, 98, 1, 97]);
  expect(result).toMatchObject({ cutRows: 1, computed: 1, cached: 2 });
  expect(encoder.seen).toEqual(['cc']);
});

test('a full cache needs no runtime, and remembers the cost', async (context) => {
  needEncoderRuntime(context);
  const [folder, encoder] = [scratch(), await open(tiny)];
  const first = await all(encoder, expected.texts, folder);
  const again = await all({ ...encoder, embed: () => expect.fail('the runtime started') }, expected.texts, folder);
  expect(mismatches(again.vectors, expected.tiny.auto, 8)).toEqual([]);
  expect(again.secondsPerText).toBe(first.secondsPerText);
});

test.for([
  [{ hash: 'two' }, 0],
  [{ spec: { ...AUTO, model: 'a/b', prefix: 'x' } }, 0],
  [{ spec: { ...AUTO, model: '/moved' } }, 1],
])('an encoder with %j finds %i vectors of the first', async ([changes, cached]) => {
  const folder = scratch();
  await all(recorder(), ['a'], folder);
  expect((await all(recorder(changes), ['a'], folder)).cached).toBe(cached);
});

test('an interrupt keeps what was finished', async () => {
  const [folder, stop] = [scratch(), new AbortController()];
  const texts = Array.from({ length: 100 }, (_, index) => `${index}`);
  let finished = 0;
  function onProgress(done) {
    finished = done;
    if (done > 0) stop.abort(new Error('stop now'));
  }
  await expect(all(recorder(), texts, folder, { signal: stop.signal, onProgress })).rejects.toThrow('stop now');
  expect(finished).toBeLessThan(100);
  expect(await all(recorder(), texts, folder)).toMatchObject({ cached: finished, computed: 100 - finished });
});

test('a damaged piece is reported, and computed again', async () => {
  const [folder, warnings] = [scratch(), []];
  await all(recorder(), ['a'], folder);
  const piece = readdirSync(folder, { recursive: true }).find((name) => name.endsWith('.vectors'));
  truncateSync(join(folder, piece), 60);
  const result = await all(recorder(), ['a'], folder, { warn: (message) => warnings.push(message) });
  expect([...result.vectors]).toEqual([1, 97]);
  expect(warnings).toEqual([expect.stringContaining(piece)]);
  expect((await all(recorder(), ['a'], folder)).cached).toBe(1);
});

test('a cache that cannot be written costs only a warning', async () => {
  const warnings = [];
  const file = join(scratch({ file: '' }), 'file');
  const result = await all(recorder(), ['a'], file, { warn: (message) => warnings.push(message) });
  expect([...result.vectors]).toEqual([1, 97]);
  expect(warnings).toEqual([expect.stringContaining('could not be cached')]);
});
