import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { SliceRows, TrialPredictions } from '../analysis/run/predictions.js';
import type { RunSummary } from '../analysis/run/summary.js';
import { ROWS_FILE } from '../experiment/load.js';
import type { StoredEnsemble } from '../models/ensemble.js';
import { codeOf, InputError } from '../support/errors.js';
import { Attempts, isDiskFull, jsonText, reasonOf, writeAtomically } from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { writeAttachment } from './attachments.js';
import { claim, writeProgress } from './liveness.js';
import { type RowNames, writePredictions, writeSliceRows } from './predictions.js';
import { EXPERIMENT_FILE, writeSummary } from './runs.js';
import { trialsCsv } from './trials-csv.js';

const MAX_SLUG_LENGTH = 32;
const PROGRESS_MILLISECONDS = 500;

/** Such as `20260131-174502-310-netflix`: the time in UTC, and as much of the name as is safe in any file system. */
function idOf(time: Date, name: string): string {
  const digits = time.toISOString().replace(/\D/g, '');
  const plain = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const slug = plain.match(/[a-z0-9]+/g)?.join('-') ?? '';
  const id = `${digits.slice(0, 8)}-${digits.slice(8, 14)}-${digits.slice(14)}-${slug.slice(0, MAX_SLUG_LENGTH)}`;
  return id.replace(/-$/, '');
}

/** Making the folder is what reserves the id, so two runs that start together get different ones. */
export function reserve(resultsDir: string, name: string): { id: string; time: Date } {
  for (let time = new Date(); ; time = new Date(time.getTime() + 1)) {
    const id = idOf(time, name);
    try {
      mkdirSync(resultsDir, { recursive: true });
      if (mkdirIfNew(join(resultsDir, id))) return { id, time };
    } catch (error) {
      if (isDiskFull(error)) return { id, time };
      throw new InputError(`Cannot store runs in ${resultsDir}: ${reasonOf(error)}. Give another with --results.`);
    }
  }
}

function mkdirIfNew(dir: string): boolean {
  try {
    mkdirSync(dir);
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

/** Stores one run. A file that cannot be written is a warning and a result of false: the run goes on. */
export class RunWriter {
  readonly id: string;
  readonly dir: string;
  readonly startedAt: string;
  private readonly attempts: Attempts;
  private release: (() => void) | undefined;
  private progress = { done: 0, total: 0 };
  private progressTimer: NodeJS.Timeout | undefined;

  /** Without a folder, it only names the run. */
  constructor(resultsDir: string | null, name: string, warn: Warn) {
    const { id, time } =
      resultsDir === null ? { id: idOf(new Date(), name), time: new Date() } : reserve(resultsDir, name);
    this.id = id;
    this.dir = resultsDir === null ? '' : resolve(resultsDir, id);
    this.startedAt = time.toISOString();
    this.attempts = new Attempts(warn);
  }

  /** Call at the start with the status `running`, and last of all with the final status. */
  save(run: RunSummary): boolean {
    if (run.status === 'running') {
      return this.attempt('summary', () => {
        this.release ??= claim(this.dir);
        writeSummary(this.dir, run);
      });
    }
    clearTimeout(this.progressTimer);
    const saved = this.attempt('final summary', () => writeSummary(this.dir, run));
    this.attempt('trials.csv', () => writeAtomically(join(this.dir, 'trials.csv'), trialsCsv(run)));
    this.attempt('status', () => this.release?.());
    this.release = undefined;
    return saved;
  }

  /** For the run browser. The latest is written a moment later, so quick fits cost one write between them. */
  saveProgress({ done, total }: { readonly done: number; readonly total: number }): void {
    this.progress = { done, total };
    if (!this.release) return;
    this.progressTimer ??= setTimeout(() => {
      this.progressTimer = undefined;
      this.attempt('progress', () => writeProgress(this.dir, this.progress));
    }, PROGRESS_MILLISECONDS).unref();
  }

  saveExperiment(experiment: unknown): boolean {
    const marked = (_: string, value: unknown): unknown => (typeof value === 'function' ? 'not stored' : value);
    const text = jsonText(JSON.parse(JSON.stringify(experiment, marked)));
    return this.attempt('experiment', () => writeAtomically(join(this.dir, EXPERIMENT_FILE), text));
  }

  saveRows(lines: Uint8Array): boolean {
    return this.attempt('rows', () => writeAtomically(join(this.dir, ROWS_FILE), lines));
  }

  saveEnsemble(ensemble: StoredEnsemble): boolean {
    return this.attempt('ensemble', () => writeAttachment(this.dir, 'ensemble', ensemble));
  }

  savePredictions(names: RowNames, finalists: readonly TrialPredictions[]): boolean {
    return this.attempt('predictions', () => {
      for (const stored of finalists) writePredictions(this.dir, names, stored);
    });
  }

  saveSliceRows(rows: SliceRows): boolean {
    return this.attempt('slices', () => writeSliceRows(this.dir, rows));
  }

  private attempt(what: string, write: () => void): boolean {
    if (this.dir === '') return false;
    const stored = this.attempts.run(`The run's ${what} could not be stored`, () => {
      mkdirSync(this.dir, { recursive: true });
      write();
      return true;
    });
    return stored ?? false;
  }
}
