import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { isatty } from 'node:tty';
import { InputError, messageOf } from '../../../support/errors.js';

/** All of it: guessing a layout reads the start twice. A thread has no process.stdin of its own. */
export async function standardInput(): Promise<Buffer> {
  if (isatty(0))
    throw new InputError('- reads standard input, and nothing is piped to it. Pipe the rows in, or name a file.');
  return buffer(createReadStream('', { fd: 0, autoClose: false })).catch((error: unknown) => {
    throw new InputError(`Cannot read standard input: ${messageOf(error)}.`);
  });
}
