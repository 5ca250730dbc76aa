// textsweep/predict: a model in any JavaScript runtime.
import { InputError } from '../support/errors.js';
import { sha256 } from '../support/sha256.js';
import { type Model, toModel } from './model.js';
import { embedFrom, lexiconFrom, type ModelParts } from './parts.js';
import { parseModel } from './read.js';

export type { Prediction, PredictOptions, Row } from './model.js';
export type { Model, ModelParts };
export { InputError };

const PARTS = ['lemmatizer', 'snowball', 'stopwords', 'embed'] satisfies (keyof ModelParts)[];

function bytesOf(given: unknown): Uint8Array {
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  // Not by instanceof: the buffer may come from another frame or sandbox.
  if (Object.prototype.toString.call(given) === '[object ArrayBuffer]') return new Uint8Array(given as ArrayBuffer);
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
  const stored = parseModel(bytesOf(bytes), 'What openModel was given', sha256);
  return toModel(stored, lexiconFrom(parts), embedFrom(parts, stored));
}
