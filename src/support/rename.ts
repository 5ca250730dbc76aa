import { renameSync } from 'node:fs';
import { codeOf } from './errors.js';
import { sleep } from './sleep.js';

const MAX_RETRY_MILLISECONDS = 512;

/** How Windows refuses to rename or replace a file that a viewer, an indexer or a virus scanner has open. */
export function isHeldOpen(error: unknown): boolean {
  return ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error) ?? '');
}

/** Most programs that hold a file open let go of it within a second. */
export function renameWithRetries(from: string, to: string): void {
  for (let wait = 1; ; wait *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!isHeldOpen(error) || wait > MAX_RETRY_MILLISECONDS) throw error;
      sleep(wait);
    }
  }
}
