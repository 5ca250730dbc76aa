import { closeSync, openSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../support/errors.js';
import { sleep } from '../support/sleep.js';
import { trackTemporaryFile } from '../support/temporary-files.js';

const LOCK_FILE = '.lock';
/** No change takes this long, so an older lock is that of a process that died. */
const STALE_MILLISECONDS = 15_000;
const POLL_MILLISECONDS = 10;

/** Reads and rewrites a record while no other process does. Readers need no lock, as files are replaced whole. */
export function whileLocked<T>(dir: string, change: () => T): T {
  const path = join(dir, LOCK_FILE);
  for (;;) {
    try {
      closeSync(openSync(path, 'wx'));
      break;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      const held = statSync(path, { throwIfNoEntry: false });
      if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_MILLISECONDS) rmSync(path, { force: true });
      // Each at its own pace, so that those who wait do not all find a stale lock at once.
      else sleep(POLL_MILLISECONDS * (1 + (process.pid % 7)));
    }
  }
  trackTemporaryFile(path, true);
  try {
    return change();
  } finally {
    trackTemporaryFile(path, false);
    rmSync(path, { force: true });
  }
}
