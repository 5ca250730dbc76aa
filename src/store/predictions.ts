import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { classScores } from '../metrics/class-scores.js';
import type { Predictions } from '../metrics/types.js';
import { csvLine } from '../support/escape.js';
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
  if (score < 0 && scaled > 0) to[at++] = MINUS;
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

function writeScores(scores: ArrayLike<number>, from: number, count: number, to: Buffer, start: number): number {
  let at = start;
  for (let label = 0; label < count; label++) {
    to[at] = COMMA;
    at = writeScore(scores[from + label], to, at + 1);
  }
  return at;
}

/**
 * Written as bytes: through strings, a large run would spend a tenth of its time here. The chunks share one buffer,
 * so each is valid until the next is asked for.
 */
export function* predictionsCsv(answers: TrialPredictions, { ids, classes }: RowNames): Generator<Buffer> {
  const { rows, labels, predictions } = answers;
  const { predicted, probabilistic } = predictions;
  const count = classes.length;
  const scores = classScores(predictions, count);
  const names = classes.map((name) => Buffer.concat([Buffer.of(COMMA), cellBytes(name)]));
  const roomBesideId = 2 * Math.max(...names.map((name) => name.length)) + count * LONGEST_SCORE + 4;
  const roomFor = (index: number): number =>
    2 * (ids.offsets[rows[index] + 1] - ids.offsets[rows[index]]) + roomBesideId;
  yield Buffer.from(csvLine(['id', 'label', 'prediction', ...scoreColumns(classes, probabilistic)]));
  let chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let index = 0; index < rows.length; ) {
    if (roomFor(index) > chunk.length) chunk = Buffer.allocUnsafe(roomFor(index));
    let at = 0;
    for (; index < rows.length && at + roomFor(index) <= chunk.length; index++) {
      at = writeId(ids, rows[index], chunk, at);
      at = copy(names[labels[index]], 0, names[labels[index]].length, chunk, at);
      at = copy(names[predicted[index]], 0, names[predicted[index]].length, chunk, at);
      at = writeScores(scores, index * count, count, chunk, at);
      chunk[at++] = NEWLINE;
    }
    yield chunk.subarray(0, at);
  }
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
