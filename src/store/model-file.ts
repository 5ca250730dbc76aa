import { readFileSync } from 'node:fs';
import type { StoredModel } from '../predict/file/format.js';
import { parseModel } from '../predict/file/read.js';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { nativeDigest } from '../support/pack.js';

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'ENOENT' ? `There is no model file ${path}.` : `${path}: ${messageOf(error)}`,
    );
  }
}

export function readModel(path: string): StoredModel {
  return parseModel(readBytes(path), path, nativeDigest);
}
