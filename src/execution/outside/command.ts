// Runs a program for one fit. docs/outside-models.md gives the protocol.

import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { onExit } from 'signal-exit';
import type { OutsideRow, Training } from '../../models/outside.js';
import { codeOf, messageOf } from '../../support/errors.js';
import { killGroup, killGroupIfOrphaned } from '../../support/kill-group.js';
import { messageFrom, SplitError, safe, say } from '../../support/messages.js';
import { trackTemporaryFile } from '../../support/temporary-files.js';

const STDERR_BYTES = 2000;
const STDERR_LINES = 8;
const ROWS_PER_WRITE = 2000;
const IS_WINDOWS = process.platform === 'win32';

export interface Program {
  readonly run: readonly string[];
  readonly folder: string;
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

function writeLines<T>(path: string, items: readonly T[], recordOf: (item: T, index: number) => object): void {
  const file = openSync(path, 'w');
  try {
    for (let first = 0; first < items.length; first += ROWS_PER_WRITE) {
      const lines = items
        .slice(first, first + ROWS_PER_WRITE)
        .map((item, at) => JSON.stringify(recordOf(item, first + at)));
      // As ASCII, which a program reads rightly in any locale, and splits only at line feeds.
      writeFileSync(
        file,
        `${lines.join('\n').replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`,
      );
    }
  } finally {
    closeSync(file);
  }
}

function readLines(path: string): unknown[] {
  if (!existsSync(path)) throw new SplitError(say`it wrote nothing to the file that TEXTSWEEP_OUTPUT names`);
  return readFileSync(path, 'utf8')
    .split('\n')
    .flatMap((line, index) => {
      try {
        return line.trim() === '' ? [] : [JSON.parse(line.trim())];
      } catch {
        throw new SplitError(safe(`line ${index + 1} of its output is not JSON`));
      }
    });
}

/** The system says the same of a missing program as of a script whose interpreter is missing. */
function whatIsMissing({ run: [name], folder }: Program): string {
  if (!existsSync(folder)) return `there is no folder ${folder} to run it in`;
  const folders = name.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter);
  const path = folders.map((own) => resolve(folder, own, name)).find((own) => existsSync(own));
  const [, interpreter, carriageReturn] = (path && /^#![ \t]*(\S+)(\r?)/.exec(readFileSync(path, 'latin1'))) || [];
  if (!interpreter) return `there is no program ${name}`;
  return carriageReturn
    ? `the first line of ${name} ends as on Windows, so its interpreter is not found. Save it with LF line endings`
    : `the first line of ${name} names the interpreter ${interpreter}, which is missing. Correct that line, or put an interpreter first in run`;
}

/** Resolves to why it failed, if it did. */
function ending(child: ChildProcess, program: Program): Promise<string | undefined> {
  const { timeout, signal } = program;
  return new Promise((resolve) => {
    let problem: string | undefined;
    const stop = (why: string): void => {
      problem ??= why;
      killGroup(child.pid);
    };
    const interrupt = (): void => stop('it was interrupted');
    const timer =
      timeout === undefined ? undefined : setTimeout(stop, 1000 * timeout, `it passed its timeout of ${timeout} s`);
    signal?.addEventListener('abort', interrupt);
    child.on('error', (error) =>
      stop(codeOf(error) === 'ENOENT' ? whatIsMissing(program) : `it could not be started: ${messageOf(error)}`),
    );
    child.on('exit', (code, killer) => {
      if (code !== 0) problem ??= code === null ? `it was killed by ${killer}` : `it exited with code ${code}`;
      if (!IS_WINDOWS) killGroup(child.pid);
      // A process that has left the group may hold the pipe open for ever.
      setTimeout(() => child.stderr?.destroy(), 500).unref();
    });
    child.on('close', () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
      resolve(problem);
    });
  });
}

/** `read` checks the program's answers. Any failure is thrown with the end of its stderr. */
export async function runProgram<T>(
  program: Program,
  training: Training<unknown>,
  rows: readonly OutsideRow[],
  read: (answers: unknown[]) => T,
): Promise<T> {
  program.signal?.throwIfAborted();
  const scratch = mkdtempSync(join(tmpdir(), 'textsweep-fit-'));
  const [train, predict, output] = ['train', 'predict', 'output'].map((name) => join(scratch, `${name}.jsonl`));
  trackTemporaryFile(scratch, true);
  let child: ChildProcess | undefined;
  let stderr = '';
  const cleanUp = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  const forget = onExit(() => {
    if (child) killGroup(child.pid);
    cleanUp();
  });
  try {
    writeLines(train, training.rows, (row, index) => ({ ...row, label: training.labels[index] }));
    writeLines(predict, rows, (row) => row);
    const env = {
      ...process.env,
      ...{ TEXTSWEEP_TRAIN: train, TEXTSWEEP_PREDICT: predict, TEXTSWEEP_OUTPUT: output },
      ...{ TEXTSWEEP_OPTIONS: JSON.stringify(training.options), TEXTSWEEP_SEED: String(training.seed) },
    };
    const [file, ...words] = program.run;
    // In a process group of its own, so that its children can be ended with it.
    child = spawn(file, words, {
      cwd: program.folder,
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
      detached: !IS_WINDOWS,
    });
    if (child.pid) trackTemporaryFile(child.pid, true);
    child.stderr?.setEncoding('utf8').on('data', (chunk: string) => {
      stderr = (stderr + chunk).slice(-STDERR_BYTES);
    });
    const callOff = child.pid ? killGroupIfOrphaned(child.pid, scratch) : undefined;
    const problem = await ending(child, program).finally(callOff);
    if (problem) throw new SplitError(safe(problem));
    return read(readLines(output));
  } catch (error) {
    const last = stderr
      .split(/[\r\n]+/)
      .map((line) => line.trim())
      .filter(Boolean)
      .slice(-STDERR_LINES);
    const reason = say`${messageFrom(error)}.`;
    throw new SplitError(last.length > 0 ? say`${reason} Its stderr ends: ${last.join(' | ')}` : reason);
  } finally {
    forget();
    cleanUp();
    for (const leftover of [child?.pid ?? scratch, scratch]) trackTemporaryFile(leftover, false);
  }
}
