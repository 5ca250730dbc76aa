// What the commands that serve have in common.

import type { Listening } from '../../support/http-server.js';
import { numberFlag } from '../flags/flags.js';
import { print, printNote } from '../terminal/output.js';
import { EXIT_CODES } from './supervisor.js';

export function portFlag(usual: number) {
  const flag = numberFlag('port', 'The port; 0 takes any free one', 0, 65535);
  const coerce = (given: string | string[]): number => {
    if (!Number.isInteger(flag.coerce(given))) throw new Error(`--port takes a whole number, not "${given}"`);
    return flag.coerce(given);
  };
  return { port: { ...flag, coerce, defaultDescription: String(usual) } };
}

/** Call it only once the server listens: a signal's handler could not run while a model is being fitted. */
export async function serveUntilStopped(server: Listening, advice: string): Promise<void> {
  const code = new Promise<number>((resolve) => {
    for (const [signal, code] of Object.entries(EXIT_CODES)) process.on(signal, () => resolve(code));
  });
  print(`Listening on ${server.url}`);
  printNote(`${advice} Ctrl-C stops the server.`);
  process.exitCode = await code;
  const closing = server.close();
  printNote('Stopping.');
  await closing;
}
