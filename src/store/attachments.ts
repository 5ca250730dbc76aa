import { join } from 'node:path';
import { checkVersion, jsonText, readJson, writeAtomically } from '../support/files.js';
import { checkShape } from './shapes.js';

export type AttachmentName = 'bench' | 'details' | 'ensemble';

/** Stores `<name>.json` in a run's folder. */
export function writeAttachment<T extends { readonly formatVersion: number }>(
  dir: string,
  name: AttachmentName,
  value: T,
): void {
  writeAtomically(join(dir, `${name}.json`), jsonText(value));
}

/** Undefined if the run has none. Throws InputError if it is damaged, or newer than `knownVersion`. */
export function readAttachment<T extends { readonly formatVersion: number }>(
  dir: string,
  name: AttachmentName,
  knownVersion = 1,
): T | undefined {
  const path = join(dir, `${name}.json`);
  const value = readJson<T>(path);
  if (!value) return undefined;
  checkVersion(path, value.formatVersion, knownVersion);
  checkShape(path, name, value);
  return value;
}
