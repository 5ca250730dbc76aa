import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEncoder } from '../../src/embedding/encoder.js';
import { scratch } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';

const fixtures = join(projectRoot, 'test/fixtures/embeddings');
export const tiny = join(fixtures, 'tiny');
export const expected = JSON.parse(readFileSync(join(fixtures, 'expected.json'), 'utf8'));
export const AUTO = { pooling: 'auto', maxTokens: 'auto', normalize: 'auto', prefix: 'auto', longTexts: 'cut' };

/** An encoder that is closed when the test ends. */
export async function open(model, spec = {}, options = {}) {
  const encoder = await openEncoder({ ...AUTO, model, ...spec }, { folders: [], threads: 2, status() {}, ...options });
  onTestFinished(() => encoder.close());
  return encoder;
}

/** A copy of the tiny encoder with some files replaced, or removed by null. */
export function tinyWith(files) {
  const folder = scratch();
  cpSync(tiny, folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    if (content === null) rmSync(join(folder, name));
    else
      writeFileSync(
        join(folder, name),
        typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
      );
  }
  return folder;
}

/** The rows whose direction or length is not that of the packed vectors. */
export function mismatches(vectors, packed, dimensions) {
  const wanted = new Float32Array(new Uint8Array(Buffer.from(packed, 'base64')).buffer);
  return Array.from({ length: wanted.length / dimensions }, (_, row) => {
    const [a, b] = [vectors, wanted].map((all) => all.subarray(row * dimensions, (row + 1) * dimensions));
    const cosine = a.reduce((sum, value, at) => sum + value * b[at], 0) / Math.hypot(...a) / Math.hypot(...b);
    return { row, cosine, ratio: Math.hypot(...a) / Math.hypot(...b) };
  }).filter(({ cosine, ratio }) => !(cosine >= 0.9999 && Math.abs(ratio - 1) < 1e-3));
}

/** An ONNX graph whose sentence_embedding is one number: the sum of an input. The field numbers are onnx.proto's. */
export function countingGraph(input = 'attention_mask') {
  const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)]);
  const message = (...fields) =>
    Buffer.concat(
      fields.map(([id, value]) =>
        typeof value === 'number'
          ? Buffer.from([...varint(8 * id), ...varint(value)])
          : Buffer.from([...varint(8 * id + 2), ...varint(value.length), ...Buffer.from(value)]),
      ),
    );
  const [FLOAT, INT64] = [1, 7];
  const tensor = (name, type, last) => {
    const shape = message([1, message([2, 'batch'])], [1, message(last)]);
    return message([1, name], [2, message([1, message([1, type], [2, shape])])]);
  };
  const graph = message(
    [1, message([1, input], [2, 'floats'], [4, 'Cast'], [5, message([1, 'to'], [3, FLOAT], [20, 2])])],
    [
      1,
      message([1, 'floats'], [2, 'sentence_embedding'], [4, 'ReduceSum'], [5, message([1, 'axes'], [8, 1], [20, 7])]),
    ],
    [2, 'counting'],
    [11, tensor(input, INT64, [2, 'tokens'])],
    [12, tensor('sentence_embedding', FLOAT, [1, 1])],
  );
  return message([1, 7], [7, graph], [8, message([2, 11])]);
}
