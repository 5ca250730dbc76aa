import { closeSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type * as z from 'zod';
import { codeOf, InputError, messageOf } from './errors.js';
import type { Warn } from './messages.js';
import { renameWithRetries } from './rename.js';
import { trackTemporaryFile } from './temporary-files.js';

/** A stored file that cannot be read as what it should be. */
export class DamagedError extends InputError {
  constructor(path: string, reason: string) {
    super(`${path} is damaged: ${reason}`);
  }
}

function writeEach(path: string, chunks: Iterable<string>): void {
  const file = openSync(path, 'w');
  try {
    for (const chunk of chunks) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}

/** A temporary name beside `path`. Pass it to `discardDraft` afterwards, whatever happened. */
export function draftFor(path: string): string {
  // Containers that share a folder can share a process id too.
  const draft = `${path}.${hostname().replace(/\W/g, '')}-${process.pid}.tmp`;
  trackTemporaryFile(draft, true);
  return draft;
}

export function discardDraft(draft: string): void {
  try {
    rmSync(draft, { force: true });
  } catch {
    // The error that left it behind is the one that explains.
  }
  trackTemporaryFile(draft, false);
}

/** Readers see the old file or the whole new one, never a part. */
export function writeAtomically(path: string, content: string | Uint8Array | Generator<string>): void {
  const draft = draftFor(path);
  try {
    if (typeof content === 'string' || ArrayBuffer.isView(content)) writeFileSync(draft, content);
    else writeEach(draft, content);
    renameWithRetries(draft, path);
  } finally {
    discardDraft(draft);
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function readIfThere(path: string): Buffer | undefined {
  return unlessMissing(() => readFileSync(path));
}

/** Sorted; none if the folder is missing. */
export function namesIn(folder: string): string[] {
  return unlessMissing(() => readdirSync(folder).sort()) ?? [];
}

/** A JSON object; undefined if the file is missing. */
export function readJson<T>(path: string): T | undefined {
  const bytes = readIfThere(path);
  if (!bytes) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(bytes.toString());
  } catch {
    throw new DamagedError(path, 'it is not valid JSON');
  }
  if (typeof value !== 'object' || value === null) throw new DamagedError(path, 'it is not a JSON object');
  return value as T;
}

export function checkVersion(path: string, found: unknown, known: number): void {
  if (typeof found !== 'number') throw new DamagedError(path, 'it has no formatVersion');
  if (found > known) {
    throw new InputError(`${path} has format ${found}, and this textsweep reads up to ${known}. Upgrade textsweep.`);
  }
}

/** As in `trials[0].cv`. zod has this in `z.core`, but that would bring all its translations into the bundle. */
export const dotPath = (path: readonly PropertyKey[]): string =>
  path.map((step, at) => (typeof step === 'number' ? `[${step}]` : `${at > 0 ? '.' : ''}${String(step)}`)).join('');

/** Throws DamagedError, naming the first field that is missing or of the wrong type. */
export function checkShape(path: string, schema: z.ZodType, value: unknown): void {
  // Compiling a check takes longer than running it once.
  const [issue] = schema.safeParse(value, { jitless: true }).error?.issues ?? [];
  if (!issue) return;
  const field = dotPath(issue.path);
  throw new DamagedError(path, `its ${field} is missing or invalid. Restore the file, or make it again.`);
}

/** A stored JSON file, checked. Undefined if it is missing. Throws InputError if it is damaged, or past `version`. */
export function readVersioned<T extends { readonly formatVersion: number }>(
  path: string,
  schema: z.ZodType<T>,
  version: number,
): T | undefined {
  const value = readJson<T>(path);
  if (!value) return undefined;
  checkVersion(path, value.formatVersion, version);
  checkShape(path, schema, value);
  return value;
}

export function isDiskFull(error: unknown): boolean {
  return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
}

export function reasonOf(error: unknown): string {
  return isDiskFull(error) ? 'the disk is full' : messageOf(error);
}

/** File work that a run can do without. Each kind of failure gives one warning. */
export class Attempts {
  private readonly reported = new Set<string>();

  constructor(private readonly warn: Warn) {}

  /** Undefined if the action throws. The warning is `failure` and the reason. */
  run<T>(failure: string, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.warnOnce(failure, `${failure}: ${reasonOf(error)}.`);
      return undefined;
    }
  }

  warnOnce(kind: string, message: string): void {
    if (!this.reported.has(kind)) this.warn(message);
    this.reported.add(kind);
  }
}

/** Does the removing, and says what to do about a refusal. */
export function removing(path: string, remove: () => void): void {
  try {
    remove();
  } catch (error) {
    if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error) ?? '')) throw error;
    throw new InputError(`Cannot remove ${path}: its folder is read-only for you. Check the permissions.`);
  }
}
