// Stored runs, and finding or removing a run or a suite.

import { existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type * as z from 'zod';
import { withConfusion } from '../analysis/run/breakdown.js';
import { headerOf, type RunHeader, runHeader } from '../analysis/run/header.js';
import { versusBest } from '../analysis/run/scores.js';
import {
  RUN_FORMAT_VERSION,
  type RunSummary,
  runSummary,
  SPARSE_RUN_FORMAT_VERSION,
  type Trial,
} from '../analysis/run/summary.js';
import { withDefaults } from '../experiment/identity.js';
import { isFitted, kindOf } from '../experiment/trial.js';
import { InputError } from '../support/errors.js';
import {
  checkShape,
  DamagedError,
  jsonText,
  readJson,
  readVersioned,
  removing,
  writeAtomically,
} from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { isHeldOpen, renameWithRetries } from '../support/rename.js';
import { number, object } from '../support/schema.js';
import { isAlive } from './liveness.js';
import { whileLocked } from './lock.js';
import { asFound, idsIn, listRecords, type RecordKind, type StoredRecord } from './records.js';
import { folderFor, TIMED_ID } from './references.js';
import { findSuite, SUITES } from './suite.js';

const SUMMARY_FILE = 'summary.json';
/** Stands in for the summary, if another program held that open when it was to be replaced. */
const SPARE_SUMMARY_FILE = 'summary.latest.json';
const HEADER_FILE = 'header.json';
export const EXPERIMENT_FILE = 'experiment.json';
/** Past this, indenting the confusion matrices would take most of the file. */
const MAX_INDENTED_CLASSES = 20;

const storedHeader = object({
  formatVersion: number,
  /** A summary of another size has been torn or edited, and is read in the header's place. */
  summaryBytes: number,
  run: runHeader,
});
type StoredHeader = z.infer<typeof storedHeader>;

function summaryPath(dir: string): string {
  const spare = join(dir, SPARE_SUMMARY_FILE);
  return existsSync(spare) ? spare : join(dir, SUMMARY_FILE);
}

export function writeSummary(dir: string, run: RunSummary): void {
  const text = run.classes.length > MAX_INDENTED_CLASSES ? `${JSON.stringify(run)}\n` : jsonText(run);
  const header = { formatVersion: RUN_FORMAT_VERSION, summaryBytes: Buffer.byteLength(text), run: headerOf(run) };
  try {
    writeAtomically(join(dir, SUMMARY_FILE), text);
    rmSync(join(dir, SPARE_SUMMARY_FILE), { force: true });
    writeAtomically(join(dir, HEADER_FILE), jsonText(header satisfies StoredHeader));
  } catch (error) {
    if (!isHeldOpen(error)) throw error;
    // No rename, since that is what fails. The old header no longer matches, and is passed over.
    writeFileSync(join(dir, SPARE_SUMMARY_FILE), text);
  }
}

/** Fills in what was added to a trial since it was stored. */
function withLaterFields(stored: Trial): Trial {
  const trial = {
    ...stored,
    kind: kindOf(stored.params),
    params: isFitted(stored.params) ? withDefaults(stored.params) : stored.params,
  };
  if (trial.status !== 'completed') return trial;
  const { breakdown, versusBest: versus } = trial;
  return {
    ...trial,
    breakdown: {
      cv: breakdown.cv && withConfusion(breakdown.cv),
      test: breakdown.test && withConfusion(breakdown.test),
    },
    versusBest: !versus || versus.verdict ? versus : versusBest(versus, versus.tied),
  };
}

/** The summary as it is in the file, with each `kind` of target filled in. */
function readStored(dir: string): RunSummary {
  const stored = readVersioned(summaryPath(dir), runSummary, SPARSE_RUN_FORMAT_VERSION);
  if (!stored) throw new DamagedError(dir, `it has no ${SUMMARY_FILE}`);
  return stored;
}

function readRun(dir: string): RunSummary {
  const stored = readStored(dir);
  return asFound({ ...stored, trials: stored.trials.map(withLaterFields) }, dir);
}

function readHeader(dir: string): RunHeader {
  try {
    const stored = readJson<StoredHeader>(join(dir, HEADER_FILE));
    checkShape(HEADER_FILE, storedHeader, stored);
    const isCurrent =
      stored?.formatVersion === RUN_FORMAT_VERSION && stored.summaryBytes === statSync(summaryPath(dir)).size;
    if (isCurrent) return asFound(stored.run, dir);
  } catch {
    // The summary holds all that the header does, and the options that the first release's headers lack.
  }
  return headerOf(readRun(dir));
}

/** Other folders may lie beside the runs, and are left alone. */
function isRunFolder(dir: string): boolean {
  const has = (name: string): boolean => existsSync(join(dir, name));
  if (has(SPARE_SUMMARY_FILE)) return true;
  if (TIMED_ID.test(basename(dir))) return has(SUMMARY_FILE) || has(HEADER_FILE);
  return has(SUMMARY_FILE) && has(HEADER_FILE);
}

const RUNS: RecordKind<RunHeader> = {
  noun: 'run',
  isFolder: isRunFolder,
  read: readHeader,
  amend(dir, change) {
    // Checking a summary fills in its kinds, so what is written back is the file's own JSON.
    readStored(dir);
    writeSummary(dir, { ...(readJson(summaryPath(dir)) as RunSummary), ...change });
  },
};

export const recordKindAt = (dir: string): RecordKind<StoredRecord> => (SUITES.isFolder(dir) ? SUITES : RUNS);

export const listRunHeaders = (results: string, warn: Warn): RunHeader[] => listRecords(RUNS, results, warn);

/** The folder of the run or suite with this path, or with a reference that `folderFor` knows. */
export function findStored(results: string, reference: string, mustBeSure = false): string {
  const suite = findSuite(results, reference);
  if (suite) return suite;
  const runs = idsIn(results, RUNS);
  const isId = ['', 'latest', ...runs].includes(reference);
  if (!isId && isRunFolder(resolve(reference))) return resolve(reference);
  const read = (id: string): StoredRecord => recordKindAt(join(results, id)).read(resolve(results, id));
  return folderFor({ results, runs, suites: () => idsIn(results, SUITES), read }, reference, mustBeSure);
}

export function openSummary(resultsDir: string, reference: string): RunSummary {
  const dir = findStored(resultsDir, reference);
  if (SUITES.isFolder(dir)) {
    throw new InputError(
      `${basename(dir)} is a suite. Name one of its runs, which textsweep show ${basename(dir)} lists.`,
    );
  }
  return readRun(dir);
}

/** The resolved experiment, as JSON that is itself a valid experiment file. */
export function readExperiment(dir: string): Record<string, unknown> {
  const experiment = readJson<Record<string, unknown>>(join(dir, EXPERIMENT_FILE));
  if (!experiment) throw new DamagedError(dir, `it has no ${EXPERIMENT_FILE}`);
  return experiment;
}

/** Records where a run's report now is. */
export function setReport(run: RunSummary, report: string): RunSummary {
  const updated = { ...run, report: resolve(report) };
  if (run.report === updated.report || run.status === 'running') return updated;
  whileLocked(run.dir, () => {
    // It may have been tagged while its report was being made.
    const { tags, note } = existsSync(summaryPath(run.dir)) ? readHeader(run.dir) : run;
    writeSummary(run.dir, { ...updated, tags, note });
  });
  return updated;
}

/** Removes all of the runs, damaged or not, or none if one cannot be found or is still going. Returns their ids. */
export function removeRuns(resultsDir: string, references: readonly string[]): string[] {
  const dirs = [...new Set(references.map((reference) => findStored(resultsDir, reference, true)))];
  const running = dirs.find(isAlive);
  if (running) throw new InputError(`Run ${basename(running)} is still running. Stop it first. Nothing was removed.`);
  return dirs.map((dir) => {
    // Hidden first, so that no one sees half a run.
    const hidden = join(dirname(dir), `.removed-${process.pid}-${basename(dir)}`);
    removing(dir, () => renameWithRetries(dir, hidden));
    removing(hidden, () => rmSync(hidden, { recursive: true, force: true }));
    return basename(dir);
  });
}
