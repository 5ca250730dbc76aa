// The files of the fit cache and the vector cache.
import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Attempts, namesIn, readIfThere, removing, writeAtomically } from './files.js';
import { hashOf } from './hash.js';
import type { Warn } from './messages.js';
import { pack, unpack } from './pack.js';

export const cacheDirOf = (resultsDir: string): string => join(resultsDir, '.cache');

/** Sentence embeddings are cached beside the fits, and are measured and cleared with them. */
export const vectorCacheDir = (resultsDir: string): string => join(cacheDirOf(resultsDir), 'vectors');

/** Each kind's file extension, and the words of its warnings. */
const KINDS = {
  fit: { extension: '.fits', contents: 'fits', redone: 'fits are computed again' },
  vector: { extension: '.vectors', contents: 'vectors', redone: 'texts are embedded again' },
};

/**
 * Cached entries, in groups. Each write adds a file to its group and changes no other, so runs need no lock.
 * A file that cannot be read or written is a warning, never an error.
 */
export class CacheFolder<Entry> {
  private readonly attempts: Attempts;

  constructor(
    private readonly kind: keyof typeof KINDS,
    private readonly dir: string,
    warn: Warn,
  ) {
    this.attempts = new Attempts(warn);
  }

  *read(group: string): Generator<Entry> {
    const { extension, redone } = KINDS[this.kind];
    const folder = join(this.dir, group);
    const failure = `The ${this.kind} cache could not be read, so ${redone}`;
    for (const name of this.attempts.run(failure, () => namesIn(folder)) ?? []) {
      const entry = name.endsWith(extension) && this.attempts.run(failure, () => this.readFile(join(folder, name)));
      if (entry) yield entry;
    }
  }

  /** `keys` say what the entry holds, and name its file. */
  write(group: string, keys: readonly string[], entry: Entry): void {
    const { extension, contents } = KINDS[this.kind];
    const folder = join(this.dir, group);
    this.attempts.run(`Some ${contents} could not be cached, so a later run will compute them again`, () => {
      mkdirSync(folder, { recursive: true });
      writeAtomically(join(folder, hashOf(keys).slice(0, 24) + extension), pack(entry));
    });
  }

  private readFile(path: string): Entry | undefined {
    const bytes = readIfThere(path);
    const entry = bytes && unpack<Entry>(bytes);
    if (bytes && !entry) {
      const message = `The ${this.kind} cache had damaged files, such as ${path}. Their ${KINDS[this.kind].redone}.`;
      this.attempts.warnOnce('damaged', message);
      rmSync(path, { force: true });
    }
    return entry;
  }
}

interface CacheSize {
  readonly dir: string;
  readonly files: number;
  readonly bytes: number;
}

export function measureCache(resultsDir: string): CacheSize {
  const size = { dir: cacheDirOf(resultsDir), files: 0, bytes: 0 };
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
