import { join } from 'node:path';
import type { FitResult } from '../fit/result.js';
import { CacheFolder, cacheDirOf } from '../support/cache-folder.js';
import type { Warn } from '../support/messages.js';

/** Each version of the format has a folder, so that two versions of textsweep can share their results folder. */
const FORMAT_FOLDER = 'v2';

/** Finished fits, in groups that share their data, partition, features and seed. */
export class FitCache {
  private readonly folder: CacheFolder<[string, FitResult][]>;

  constructor(resultsDir: string, warn: Warn) {
    this.folder = new CacheFolder('fit', join(cacheDirOf(resultsDir), FORMAT_FOLDER), warn);
  }

  read(groupKey: string): Map<string, FitResult> {
    return new Map([...this.folder.read(groupKey)].flat());
  }

  write(groupKey: string, fits: ReadonlyMap<string, FitResult>): void {
    if (fits.size > 0) this.folder.write(groupKey, [...fits.keys()], [...fits]);
  }
}
