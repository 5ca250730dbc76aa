import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { FitResult } from '../fit/result.js';
import { namesIn, readIfThere, reasonOf, removing, writeAtomically } from '../support/files.js';
import { hashOf } from '../support/hash.js';
import type { Warn } from '../support/messages.js';
import { pack, unpack } from '../support/pack.js';

const CACHE_FOLDER = '.cache';
/** Each version of the format has a folder, so that two versions of textsweep can share their results folder. */
const FORMAT_FOLDER = 'v2';
const EXTENSION = '.fits';

export interface CacheSize {
  readonly dir: string;
  readonly files: number;
  readonly bytes: number;
}

/**
 * Finished fits, in groups that share their data, partition, features and seed. Each write adds a file to its group
 * and changes no other, so runs need no lock.
 */
export class FitCache {
  private readonly folder: string;
  private readonly warn: Warn;
  private readonly reported = new Set<string>();

  constructor(resultsDir: string, warn: Warn) {
    this.folder = join(resultsDir, CACHE_FOLDER, FORMAT_FOLDER);
    this.warn = warn;
  }

  read(groupKey: string): Map<string, FitResult> {
    const fits = new Map<string, FitResult>();
    const group = join(this.folder, groupKey);
    const attempt = (action: () => void): void =>
      this.attempt('The fit cache could not be read, so fits are computed again', action);
    attempt(() => {
      for (const name of namesIn(group).filter((name) => name.endsWith(EXTENSION))) {
        attempt(() => this.readFile(join(group, name), fits));
      }
    });
    return fits;
  }

  write(groupKey: string, fits: ReadonlyMap<string, FitResult>): void {
    if (fits.size === 0) return;
    const group = join(this.folder, groupKey);
    this.attempt('Some fits could not be cached, so a later run will compute them again', () => {
      mkdirSync(group, { recursive: true });
      writeAtomically(join(group, hashOf([...fits.keys()]).slice(0, 24) + EXTENSION), pack([...fits]));
    });
  }

  private readFile(path: string, into: Map<string, FitResult>): void {
    const bytes = readIfThere(path);
    if (!bytes) return;
    const entries = unpack<[string, FitResult][]>(bytes);
    for (const [key, fit] of entries ?? []) into.set(key, fit);
    if (entries) return;
    this.warnOnce('damaged', `The fit cache had damaged files, such as ${path}. Their fits are computed again.`);
    rmSync(path, { force: true });
  }

  private attempt(consequence: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.warnOnce(consequence, `${consequence}: ${reasonOf(error)}.`);
    }
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.reported.has(kind)) this.warn(message);
    this.reported.add(kind);
  }
}

/** Sentence embeddings are cached beside the fits, and are measured and cleared with them. */
export const vectorCacheDir = (resultsDir: string): string => join(resultsDir, CACHE_FOLDER, 'vectors');

export function measureCache(resultsDir: string): CacheSize {
  const size = { dir: join(resultsDir, CACHE_FOLDER), files: 0, bytes: 0 };
  const visit = (folder: string): void => {
    for (const name of namesIn(folder)) {
      const stats = lstatSync(join(folder, name), { throwIfNoEntry: false });
      if (stats?.isDirectory()) visit(join(folder, name));
      else if (stats) {
        size.files++;
        size.bytes += stats.size;
      }
    }
  };
  visit(size.dir);
  return size;
}

/** Returns what was removed. Stored runs are not touched. */
export function clearCache(resultsDir: string): CacheSize {
  const size = measureCache(resultsDir);
  removing(size.dir, () => rmSync(size.dir, { recursive: true, force: true, maxRetries: 3 }));
  return size;
}
