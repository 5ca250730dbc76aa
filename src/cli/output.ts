import { printable } from '../support/escape.js';
import type { Listeners } from '../support/messages.js';

/** As shells report them: 128 and the signal's number. */
export const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

/** Results go to stdout. The caller makes users' text `printable`. */
export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** Waits for a slow reader, and stops when the reader has gone. */
export async function printStream(chunks: AsyncIterable<string>): Promise<void> {
  for await (const chunk of chunks) {
    // Data for a program goes as it is, but a terminal must not obey it.
    const text = process.stdout.isTTY ? chunk.split('\n').map(printable).join('\n') : chunk;
    if (await new Promise((resolve) => process.stdout.write(text, resolve))) return;
  }
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Breaks only at spaces, so that a path or a number stays whole. */
export function wrapWords(line: string, width: number): string {
  return line.replace(new RegExp(`(?=.{${width + 1}})(.{0,${width - 1}}\\S|\\S+) +`, 'gy'), '$1\n');
}

export function printNote(message: string): void {
  const { columns } = process.stderr;
  process.stderr.write(`${columns ? wrapWords(printable(message), columns) : printable(message)}\n`);
}

export function printWarning(message: string): void {
  printNote(`warning: ${message}`);
}

/** An error's message may have several lines. */
export function printError(message: string): void {
  for (const line of `error: ${message}`.split('\n')) printNote(line);
}

/** Spread this into a verb's request. */
export const PRINTING: Listeners = { onNote: printNote, onWarning: printWarning };
