import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import type { StoredModel } from '../predict/file/format.js';
import { parseModel } from '../predict/file/read.js';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { nativeDigest } from '../support/pack.js';
import { sharedArray } from '../support/shared-arrays.js';

function readShared(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const bytes = sharedArray(Uint8Array, fstatSync(file).size);
    const read = readSync(file, bytes, 0, Math.min(bytes.length, 2 ** 30), 0);
    // A pipe has no size, and a read may fall short.
    return read > 0 && read === bytes.length ? bytes : readFileSync(file);
  } finally {
    closeSync(file);
  }
}

function readBytes(path: string, isShared: boolean): Uint8Array {
  try {
    return isShared ? readShared(path) : readFileSync(path);
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'ENOENT' ? `There is no model file ${path}.` : `${path}: ${messageOf(error)}`,
    );
  }
}

/** A shared model's arrays are never copied, even for threads, but the garbage collector is slow to free them. */
export function readModel(path: string, isShared = false): StoredModel {
  return parseModel(readBytes(path, isShared), path, nativeDigest);
}
