import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type * as z from 'zod';
import type { SliceRows } from '../analysis/run/predictions.js';
import { sliceRows, type TrialPredictions, trialPredictions } from '../analysis/run/predictions.js';
import { labelCell, labelValue } from '../data/labels.js';
import { MAX_LABELS_IN_FULL } from '../predict/decisions/label-lists.js';
import { classScores, predictedValue } from '../predict/decisions/predictions.js';
import { csvLine } from '../support/escape.js';
import { checkShape, checkVersion, DamagedError, readIfThere, writeAtomically } from '../support/files.js';
import { pack, unpack } from '../support/pack.js';
import { type Strings, stringAt } from '../support/strings.js';
import { scoreColumns } from './table-formats.js';

const PREDICTIONS_FORMAT_VERSION = 1;
const FOLDER = 'predictions';
const SLICES_FILE = 'slices.bin';

export interface RowNames {
  readonly ids: Strings;
  readonly classes: readonly string[];
}

/** A longer chunk lives long enough for the garbage collector to copy its every piece. */
const SCORES_PER_CHUNK = 4000;

/** Several times as fast as toFixed, which would take a tenth of a run with many classes. */
function sixDecimals(score: number): string {
  const millionths = Math.round(Math.abs(score) * 1e6);
  if (!(millionths < 1e7)) return score.toFixed(6);
  return `${score < 0 && millionths > 0 ? '-' : ''}${(millionths / 1e6) | 0}.${String(1e6 + (millionths % 1e6)).slice(1)}`;
}

/** The cells for one row's scores, each after a comma. They are numbers, so they need no quoting. */
function scoreCells(scores: Float64Array, row: number, classCount: number): string {
  let cells = '';
  for (let at = row * classCount; at < (row + 1) * classCount; at++) cells += `,${sixDecimals(scores[at])}`;
  return cells;
}

export function* predictionsCsv(stored: TrialPredictions, { ids, classes }: RowNames): Generator<string> {
  const { rows, labels, predictions } = stored;
  const labelling = { ...stored, classes };
  const scored = predictions.isBare || (predictions.lists && classes.length > MAX_LABELS_IN_FULL) ? [] : classes;
  const scores = scored.length > 0 ? classScores(predictions, classes.length) : new Float64Array(0);
  yield csvLine(['id', 'label', 'prediction', ...scoreColumns(scored, predictions.probabilistic)]);
  const rowsPerChunk = Math.ceil(SCORES_PER_CHUNK / classes.length);
  for (let first = 0; first < rows.length; first += rowsPerChunk) {
    let chunk = '';
    for (let at = first; at < Math.min(first + rowsPerChunk, rows.length); at++) {
      const values = [labelValue(labelling, labels[at]), predictedValue(predictions, at, classes)];
      const names = csvLine([stringAt(ids, rows[at]), ...values.map(labelCell)]);
      chunk += `${names.slice(0, -1)}${scoreCells(scores, at, scored.length)}\n`;
    }
    yield chunk;
  }
}

/** A CSV for people, and a packed copy that keeps every digit. */
export function writePredictions(dir: string, names: RowNames, stored: TrialPredictions): void {
  mkdirSync(join(dir, FOLDER), { recursive: true });
  const path = join(dir, FOLDER, stored.trial);
  writeAtomically(`${path}.bin`, pack({ formatVersion: PREDICTIONS_FORMAT_VERSION, ...stored }));
  writeAtomically(`${path}.csv`, predictionsCsv(stored, names));
}

function readPacked<T>(path: string, schema: z.ZodType<T>): T | undefined {
  const bytes = readIfThere(path);
  if (!bytes) return undefined;
  const stored = unpack<{ formatVersion: number }>(bytes);
  if (!stored) throw new DamagedError(path, 'its checksum is wrong');
  const { formatVersion, ...content } = stored;
  checkVersion(path, formatVersion, PREDICTIONS_FORMAT_VERSION);
  checkShape(path, schema, content);
  return content as T;
}

/** Exactly what was saved; undefined for a trial that is no finalist. Throws InputError if the file is damaged. */
export const readPredictions = (dir: string, trial: string): TrialPredictions | undefined =>
  readPacked(join(dir, FOLDER, `${trial}.bin`), trialPredictions);

export const writeSliceRows = (dir: string, rows: SliceRows): void =>
  writeAtomically(join(dir, SLICES_FILE), pack({ formatVersion: PREDICTIONS_FORMAT_VERSION, ...rows }));

export const readSliceRows = (dir: string): SliceRows | undefined => readPacked(join(dir, SLICES_FILE), sliceRows);
