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
    else writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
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
