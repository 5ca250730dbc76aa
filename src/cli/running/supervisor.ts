// A signal's handler cannot run while its thread computes. So a command that may compute for long runs on a thread of
// its own, and the main thread only waits to stop it.
import { rmSync } from 'node:fs';
import { parentPort, Worker } from 'node:worker_threads';
import { messageOf } from '../../support/errors.js';
import { killGroup } from '../../support/kill-group.js';
import { type Leftover, watchTemporaryFiles } from '../../support/temporary-files.js';
import { THREAD_LIMITS } from '../../support/thread-limits.js';

/** As shells report them: 128 and the signal's number. */
export const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/** How long a command may take to store what it has finished. */
const GRACE_MS = 1500;
/** A thread inside a system call cannot be ended until that returns. */
const TERMINATION_MS = 200;

type Notice = { readonly temporary: Leftover; readonly isInUse: boolean } | 'wantsGrace';

const notify = (notice: Notice): void => parentPort?.postMessage(notice);

/** On the command's thread: has its temporary files removed if it is stopped. */
export function reportTemporaryFiles(): void {
  watchTemporaryFiles((temporary, isInUse) => notify({ temporary, isInUse }));
}

/** On the command's thread: from now on a signal calls `stop`, and the command has a moment to finish by itself. */
export function onInterrupt(stop: () => void): void {
  parentPort?.once('message', stop).unref();
  notify('wantsGrace');
}

/** Runs the module on a thread, with this process's arguments, and exits when that does. */
export function supervise(entry: URL): void {
  const thread = new Worker(entry, { argv: process.argv.slice(2), resourceLimits: THREAD_LIMITS });
  const temporaryFiles = new Set<Leftover>();
  let grace = 0;
  let signalCode: number | undefined;

  function tidy(): void {
    for (const leftover of [...temporaryFiles].reverse()) {
      try {
        if (typeof leftover === 'number') killGroup(leftover);
        else rmSync(leftover, { recursive: true, force: true });
      } catch {
        // Stopping matters more.
      }
    }
  }

  function stopByForce(signal: string): void {
    void thread.terminate();
    setTimeout(() => {
      tidy();
      // process.exit would wait for the thread.
      process.removeAllListeners(signal).kill(process.pid, signal);
    }, TERMINATION_MS);
  }

  for (const [signal, code] of Object.entries(EXIT_CODES)) {
    process.on(signal, () => {
      // A terminal and npm may each pass on one Ctrl-C.
      if (signalCode !== undefined) return;
      signalCode = code;
      thread.postMessage('stop');
      setTimeout(stopByForce, grace, signal);
    });
  }
  thread.on('message', (notice: Notice) => {
    if (notice === 'wantsGrace') grace = GRACE_MS;
    else if (notice.isInUse) temporaryFiles.add(notice.temporary);
    else temporaryFiles.delete(notice.temporary);
  });
  thread.on('error', (error) => console.error(process.env.TEXTSWEEP_DEBUG ? error : `error: ${messageOf(error)}`));
  thread.on('exit', (code) => {
    tidy();
    process.exitCode = signalCode ?? code;
    if (signalCode !== undefined) process.exit();
  });
}
