import { printable } from '../../support/escape.js';
import type { Listeners, Warn, WorkListeners } from '../../support/messages.js';
import { styled } from './colour.js';
import { progressDisplay } from './progress.js';
import { stderr, stdout } from './streams.js';

/** Results go to stdout. The caller makes users' text `printable`. */
export function print(text: string): void {
  stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');

/** Waits for a slow reader, and stops when the reader has gone. */
export async function printStream(chunks: AsyncIterable<string>): Promise<void> {
  for await (const chunk of chunks) {
    // Data for a program goes as it is, but a terminal must not obey it.
    if (!stdout.write(stdout.isTTY ? printableLines(chunk) : chunk)) return;
  }
}

function jsonText(value: unknown): string {
  try {
    return JSON.stringify(value, null, 2);
  } catch {
    // Indented, it is longer than a string can be.
    return JSON.stringify(value);
  }
}

export function printJson(value: unknown): void {
  // JSON itself escapes only the first 32 control characters.
  print(jsonText(value).replace(/[\x7f-\x9f]/g, printable));
}

/** Breaks only at spaces, so that a path or a number stays whole. */
export function wrapWords(line: string, width: number): string {
  return line.replace(new RegExp(`(?=.{${width + 1}})(.{0,${width - 1}}\\S|\\S+) +`, 'gy'), '$1\n');
}

function noteText(message: string): string {
  const { columns } = stderr;
  return `${columns ? wrapWords(printable(message), columns) : printable(message)}\n`;
}

export function printNote(message: string): void {
  stderr.write(noteText(message));
}

function printPrefixed(prefix: string, colour: 'red' | 'yellow', [first, ...rest]: readonly string[]): void {
  const text = [`${prefix} ${first}`, ...rest].map(noteText).join('');
  stderr.write(styled(stderr, colour, prefix) + text.slice(prefix.length));
}

export function printWarning(message: string): void {
  printPrefixed('warning:', 'yellow', [message]);
}

/** An error's message may have several lines. */
export function printError(message: string): void {
  printPrefixed('error:', 'red', message.split('\n'));
}

/** Spread this into a verb's request. */
export const PRINTING: Listeners = { onNote: printNote, onWarning: printWarning };

/** As PRINTING, and long work shows its progress until it ends. */
export async function withProgress<T>(work: (listeners: WorkListeners) => Promise<T>): Promise<T> {
  const display = progressDisplay(stderr, undefined, true);
  const above = (printLine: Warn) => (message: string) => {
    display.clear();
    printLine(message);
  };
  return work({ onNote: above(printNote), onWarning: above(printWarning), onWork: display.update }).finally(
    display.clear,
  );
}
