// Standard output and error. Node's own streams drop the rest of a short write to a file, and lag behind on a thread.
import { writeSync } from 'node:fs';
import { isatty, WriteStream } from 'node:tty';
import { codeOf, messageOf, RunError } from '../../support/errors.js';
import { sleep } from '../../support/sleep.js';

export interface Stream {
  readonly isTTY: boolean;
  readonly columns?: number;
  /** False if the text did not arrive, and the work should go on all the same. */
  write(text: string): boolean;
}

function writeWhole(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // A pipe is full until its reader catches up.
      if (codeOf(error) !== 'EAGAIN') throw error;
      sleep(1);
    }
  }
}

function streamOf(descriptor: number, onFailure: (error: unknown) => void): Stream {
  const terminal = isatty(descriptor) ? new WriteStream(descriptor).on('error', () => {}) : undefined;
  return {
    isTTY: terminal !== undefined,
    columns: terminal?.columns,
    write(text) {
      try {
        if (terminal) terminal.write(text);
        else writeWhole(descriptor, text);
        return true;
      } catch (error) {
        // A reader such as `head` may leave early. The work goes on, so that a run is still stored whole.
        if (!['EPIPE', 'ECONNRESET', 'EOF'].includes(codeOf(error) ?? '')) onFailure(error);
        return false;
      }
    },
  };
}

export const stdout = streamOf(1, (error) => {
  throw new RunError(`The output is incomplete: ${messageOf(error)}. Make room for it, or send it elsewhere.`);
});

export const stderr = streamOf(2, () => {
  process.exitCode ||= 1;
});
