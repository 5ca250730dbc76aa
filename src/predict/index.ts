// textsweep/predict: a model in any JavaScript runtime.
import { sha256 } from '@noble/hashes/sha2.js';
import { InputError } from '../support/errors.js';
import { parseModel } from './file/read.js';
import { type Model, toModel } from './model.js';
import { embedFrom, lexiconFrom, type ModelParts } from './parts.js';

export type { EncoderSpec } from './features/encoding.js';
export type { Prediction, PredictOptions, Row } from './model.js';
export type { WeightedWord } from './words.js';
export type { Model, ModelParts };
export { InputError };

const PARTS = ['lemmatizer', 'snowball', 'stopwords', 'embed'] satisfies (keyof ModelParts)[];

/** Not by instanceof: the buffer may come from another frame or sandbox. */
const isArrayBuffer = (given: unknown): given is ArrayBuffer =>
  Object.prototype.toString.call(given) === '[object ArrayBuffer]';

function bytesOf(given: unknown): Uint8Array {
  if (isArrayBuffer(given)) return new Uint8Array(given);
  if (ArrayBuffer.isView(given)) {
    const bytes = new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
    // The model would be read in place from shared memory, which may be unaligned, and may change.
    return isArrayBuffer(given.buffer) ? bytes : bytes.slice();
  }
  throw new InputError(
    "openModel takes a model file's bytes, as a Uint8Array or an ArrayBuffer: " +
      'await (await fetch(url)).arrayBuffer(), or await readFile(path).',
  );
}

/** Opens a model file's bytes. Throws an InputError if they are damaged or too new, or if it needs one of `parts`. */
export function openModel(bytes: Uint8Array | ArrayBuffer, parts: ModelParts = {}): Model {
  const unknown = Object.keys(parts ?? {}).find((name) => !(PARTS as string[]).includes(name));
  if (unknown !== undefined || parts === null) {
    throw new InputError(`openModel: the second argument is an object that holds only ${PARTS.join(', ')}.`);
  }
  // Not crypto.subtle: a page that is served over plain http has none.
  const stored = parseModel(bytesOf(bytes), 'What openModel was given', sha256);
  return toModel(stored, lexiconFrom(parts), embedFrom(parts, stored));
}
