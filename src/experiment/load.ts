import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { isRasa } from '../io/read/tools/rasa.js';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { isMapping } from '../support/mapping.js';
import type { Warn } from '../support/messages.js';
import { nearest } from '../support/nearest.js';
import { decodeText, type ExperimentDocument, MAX_BYTES, parseDocument } from './document.js';

/** An experiment as it was given, and where its relative paths start. */
export interface ExperimentSource extends ExperimentDocument {
  /** What to call it if it has no name. */
  readonly name: string;
  readonly folder: string;
  /** Only data was given, so the features and models are chosen once it has been read. */
  readonly isDataOnly: boolean;
  /** Rows that were given in memory, as JSON lines. `data.path` is then only their name. */
  readonly rows?: Uint8Array;
}

/** `reviews.jsonl.gz` is `reviews`. */
function stemOf(path: string): string {
  const name = basename(resolve(path)).replace(/\.(gz|bz2|zip)$/i, '');
  return basename(name, extname(name)) || 'experiment';
}

function readText(path: string, warn?: Warn): string {
  try {
    if (statSync(path).size <= MAX_BYTES) return decodeText(readFileSync(path), warn);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT')
      throw new InputError(`${path}: cannot be read (${codeOf(error) ?? messageOf(error)})`);
    const likely = nearest(
      basename(path),
      namesIn(dirname(path)).filter((name) => /\.(ya?ml|json)$/i.test(name)),
    );
    throw new InputError(`${path}: there is no such file.${likely ? ` Did you mean ${likely}?` : ''}`);
  }
  throw new InputError(`${path}: an experiment file may be at most ${MAX_BYTES / 2 ** 20} MB`);
}

function namesIn(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
}

/** A YAML or JSON file may be either. In JSON, data is a list, an object per line, or an object without an experiment's keys. */
export function isExperimentFile(path: string): boolean {
  // Rasa keeps its examples in YAML.
  if (/\.ya?ml$/i.test(path))
    return !(statSync(path, { throwIfNoEntry: false })?.isFile() && isRasa(readFileSync(path, 'latin1')));
  const stats = /\.json$/i.test(path) && existsSync(path) ? statSync(path) : undefined;
  if (!stats?.isFile() || stats.size > MAX_BYTES) return false;
  const text = readText(path).trim();
  if (!text.startsWith('{') || /^.*\}\s*[\r\n]\{/.test(text)) return false;
  try {
    const value: unknown = JSON.parse(text);
    return (
      isMapping(value) &&
      ('models' in value ||
        isMapping(value.datasets) ||
        typeof value.data === 'string' ||
        (isMapping(value.data) && 'path' in value.data))
    );
  } catch {
    return /"models"\s*:|"data"\s*:\s*\{/.test(text);
  }
}

export const ROWS_FILE = 'rows.jsonl';

/** As a file would hold them, so that a stored run can read them again by the same code. */
function linesOfRows(rows: unknown): Buffer {
  const odd = Array.isArray(rows) && rows.length > 0 ? rows.findIndex((row) => !isMapping(row)) : 0;
  if (!Array.isArray(rows) || odd >= 0) {
    throw new InputError(
      `data.rows[${odd}]: the rows must be objects in an array, as in [{ text: 'Hello', label: 'ham' }].`,
    );
  }
  const plain = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);
  return Buffer.concat(rows.map((row) => Buffer.from(`${JSON.stringify(row, plain)}\n`)));
}

export function sourceOfValue(value: unknown, folder = process.cwd()): ExperimentSource {
  if (isMapping(value) && isMapping(value.data) && value.data.rows !== undefined) {
    const { rows, ...options } = value.data;
    if (options.path !== undefined) throw new InputError('data: give either rows or path.');
    const data = { ...options, path: ROWS_FILE, format: 'jsonl' };
    return { ...sourceOfValue({ ...value, data }, folder), rows: linesOfRows(rows) };
  }
  const isDataOnly = isMapping(value) && value.models === undefined && value.data !== undefined;
  return { value, locate: () => undefined, name: 'experiment', folder, isDataOnly };
}

/** From an experiment file, or from a data file or folder. */
export function sourceOfPath(path: string): ExperimentSource {
  if (!isExperimentFile(path)) return { ...sourceOfValue({ data: { path } }), name: stemOf(path) };
  const warnings: string[] = [];
  const text = readText(path, (warning) => warnings.push(`${path} ${warning}`));
  return {
    ...parseDocument(text, path),
    warnings,
    name: stemOf(path),
    folder: dirname(resolve(path)),
    isDataOnly: false,
  };
}
