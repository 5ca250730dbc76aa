import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Predictions } from '../metrics/types.js';
import { classScores } from '../predict/class-scores.js';
import { csvLine } from '../support/escape.js';
import { longestRow } from '../support/longest-row.js';
import { pack, unpack } from '../support/pack.js';
import { type Strings, stringAt } from '../support/strings.js';
import { checkVersion, DamagedError, readIfThere, writeAtomically } from './files.js';

const PREDICTIONS_FORMAT_VERSION = 1;
const FOLDER = 'predictions';

/** A trial's answers for rows that it was not fitted to. */
export interface TrialPredictions {
  readonly trial: string;
  /** The test set, or each row from the fold that held it out (in the first repeat). */
  readonly source: 'test' | 'folds';
  /** Indices into the data set, ascending, and their true classes. */
  readonly rows: Int32Array;
  readonly labels: Int32Array;
  readonly predictions: Predictions;
}

export interface RowNames {
  readonly ids: Strings;
  readonly classes: readonly string[];
}

const [COMMA, MINUS, POINT, ZERO, NEWLINE] = Buffer.from(',-.0\n');
const DECIMALS = 6;
const DECIMAL_SCALE = 10 ** DECIMALS;
/** A comma, a sign, the 39 digits of the largest float32, a point and the decimals. */
const LONGEST_SCORE = 48;
const CHUNK_BYTES = 1 << 17;

/** 1 for the bytes that never make a cell need quoting or guarding. */
const PLAIN = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w./]/.test(String.fromCharCode(byte))));

const cellBytes = (text: string): Buffer => Buffer.from(csvLine([text]).slice(0, -1));

function copy(from: Uint8Array, start: number, end: number, to: Buffer, at: number): number {
  for (let index = start; index < end; index++) to[at++] = from[index];
  return at;
}

function writeId(ids: Strings, row: number, to: Buffer, at: number): number {
  const start = ids.offsets[row];
  const end = ids.offsets[row + 1];
  for (let index = start; index < end; index++) {
    if (!PLAIN[ids.bytes[index]]) return at + cellBytes(stringAt(ids, row)).copy(to, at);
  }
  return copy(ids.bytes, start, end, to, at);
}

function writeScore(score: number, to: Buffer, at: number): number {
  const scaled = Math.round(Math.abs(score) * DECIMAL_SCALE);
  if (!(scaled < 10 * DECIMAL_SCALE)) return at + to.write(score.toFixed(DECIMALS), at, 'latin1');
  // No branch: one that is first taken late makes Node compile the loop again.
  to[at] = MINUS;
  at += Number(Math.sign(score) * scaled < 0);
  let digits = scaled | 0;
  for (let place = DECIMALS + 1; place > 1; place--) {
    to[at + place] = ZERO + (digits % 10);
    digits = (digits / 10) | 0;
  }
  to[at] = ZERO + digits;
  to[at + 1] = POINT;
  return at + DECIMALS + 2;
}

export function scoreColumns(classes: readonly string[], probabilistic: boolean): string[] {
  return classes.map((name) => `${probabilistic ? 'probability' : 'margin'}_${name}`);
}

/** What the lines of one CSV are made of. */
interface Lines {
  readonly ids: Strings;
  /** Each class's cell, after a comma. */
  readonly names: readonly Buffer[];
  readonly rows: Int32Array;
  readonly labels: Int32Array;
  readonly predicted: Uint16Array;
  readonly scores: Float64Array;
  next: number;
}

function writeLine(
  { ids, names, rows, labels, predicted, scores }: Lines,
  index: number,
  to: Buffer,
  start: number,
): number {
  const label = names[labels[index]];
  const answer = names[predicted[index]];
  let at = writeId(ids, rows[index], to, start);
  at = copy(label, 0, label.length, to, at);
  at = copy(answer, 0, answer.length, to, at);
  for (let place = index * names.length, end = place + names.length; place < end; place++) {
    to[at] = COMMA;
    at = writeScore(scores[place], to, at + 1);
  }
  to[at] = NEWLINE;
  return at + 1;
}

/** Writes lines until they come to CHUNK_BYTES, and returns their length. */
function writeChunk(lines: Lines, to: Buffer): number {
  let at = 0;
  while (lines.next < lines.rows.length && at < CHUNK_BYTES) at = writeLine(lines, lines.next++, to, at);
  return at;
}

/**
 * Written as bytes: through strings, a large run would spend a tenth of its time here. The chunks share one buffer,
 * so each is valid until the next is asked for.
 */
export function* predictionsCsv(answers: TrialPredictions, { ids, classes }: RowNames): Generator<Buffer> {
  const { rows, labels, predictions } = answers;
  const { predicted, probabilistic } = predictions;
  const scores = classScores(predictions, classes.length);
  const names = classes.map((name) => Buffer.concat([Buffer.of(COMMA), cellBytes(name)]));
  const longestLine =
    2 * (longestRow(ids.offsets) + Math.max(...names.map(({ length }) => length))) + classes.length * LONGEST_SCORE + 4;
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES + longestLine);
  yield Buffer.from(csvLine(['id', 'label', 'prediction', ...scoreColumns(classes, probabilistic)]));
  const lines = { ids, names, rows, labels, predicted, scores, next: 0 };
  while (lines.next < rows.length) yield chunk.subarray(0, writeChunk(lines, chunk));
}

/** A CSV for people, and a packed copy that keeps every digit. */
export function writePredictions(dir: string, names: RowNames, answers: TrialPredictions): void {
  mkdirSync(join(dir, FOLDER), { recursive: true });
  const path = join(dir, FOLDER, answers.trial);
  writeAtomically(`${path}.bin`, pack({ formatVersion: PREDICTIONS_FORMAT_VERSION, ...answers }));
  writeAtomically(`${path}.csv`, predictionsCsv(answers, names));
}

/** Exactly what was saved; undefined for a trial that is no finalist. Throws InputError if the file is damaged. */
export function readPredictions(dir: string, trial: string): TrialPredictions | undefined {
  const path = join(dir, FOLDER, `${trial}.bin`);
  const bytes = readIfThere(path);
  if (!bytes) return undefined;
  const stored = unpack<TrialPredictions & { formatVersion: number }>(bytes);
  if (!stored) throw new DamagedError(path, 'its checksum is wrong');
  const { formatVersion, ...answers } = stored;
  checkVersion(path, formatVersion, PREDICTIONS_FORMAT_VERSION);
  return answers;
}
