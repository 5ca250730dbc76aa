// Tells a run that is going on from one whose process died.
import { rmSync, statSync, utimes } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../support/errors.js';
import { jsonText, readJson, writeAtomically } from '../support/files.js';
import { trackTemporaryFile } from '../support/temporary-files.js';

const OWNER_FILE = 'running.json';
const HEARTBEAT_MILLISECONDS = 15_000;
/** Catches an owner on another machine, and a process id that has since been given to another program. */
const SILENCE_MILLISECONDS = 10 * 60_000;

interface Owner {
  readonly host: string;
  readonly pid: number;
  /** In fits. */
  readonly progress?: { readonly done: number; readonly total: number };
}

/** Marks the run as this process's until the returned function is called. */
export function claim(dir: string): () => void {
  const path = join(dir, OWNER_FILE);
  trackTemporaryFile(path, true);
  writeAtomically(path, jsonText({ host: hostname(), pid: process.pid } satisfies Owner));
  const heartbeat = setInterval(() => utimes(path, new Date(), new Date(), () => {}), HEARTBEAT_MILLISECONDS).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
    trackTemporaryFile(path, false);
  };
}

/** For a claimed run. */
export function writeProgress(dir: string, progress: Owner['progress']): void {
  writeAtomically(join(dir, OWNER_FILE), jsonText({ host: hostname(), pid: process.pid, progress } satisfies Owner));
}

export function readProgress(dir: string): Owner['progress'] {
  try {
    const { done, total } = readJson<Owner>(join(dir, OWNER_FILE))?.progress ?? {};
    return typeof done === 'number' && typeof total === 'number' ? { done, total } : undefined;
  } catch {
    return undefined;
  }
}

export function isAlive(dir: string): boolean {
  const path = join(dir, OWNER_FILE);
  try {
    const owner = readJson<Owner>(path);
    if (!owner || Date.now() - statSync(path).mtimeMs > SILENCE_MILLISECONDS) return false;
    // Signal 0 only asks whether the process exists.
    return owner.host !== hostname() || process.kill(owner.pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
