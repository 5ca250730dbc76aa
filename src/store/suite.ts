// A suite's record is a folder beside its runs' folders. Those runs are ordinary ones.

import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SUITE_FORMAT_VERSION, type SuiteSummary, suiteSummary } from '../analysis/suite-summary.js';
import { DamagedError, jsonText, namesIn, readJson, readVersioned, writeAtomically } from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { whileLocked } from './lock.js';
import { asFound, findReport, listRecords, type RecordKind } from './records.js';

const SUITE_FILE = 'suite.json';

/** Keeps the stored tags and note, which may have changed since `suite` was read. Returns what it stored. */
export function writeSuite(suite: SuiteSummary): SuiteSummary {
  mkdirSync(suite.dir, { recursive: true });
  const path = join(suite.dir, SUITE_FILE);
  return whileLocked(suite.dir, () => {
    const { tags, note } = readJson<SuiteSummary>(path) ?? suite;
    const merged = { ...suite, tags, note };
    writeAtomically(path, jsonText(merged));
    return merged;
  });
}

export const SUITES: RecordKind<SuiteSummary> = {
  noun: 'suite',
  isFolder: (dir) => existsSync(join(dir, SUITE_FILE)),
  read(dir) {
    const stored = readVersioned(join(dir, SUITE_FILE), suiteSummary, SUITE_FORMAT_VERSION);
    if (!stored) throw new DamagedError(dir, `it has no ${SUITE_FILE}`);
    const suite = asFound(stored, dir);
    const runs = stored.runs.map((run) => ({
      ...run,
      status: run.status === 'running' ? suite.status : run.status,
      report: findReport(run.report, stored.dir, dir),
    }));
    return { ...suite, runs };
  },
  amend(dir, change) {
    const path = join(dir, SUITE_FILE);
    writeAtomically(path, jsonText({ ...readJson<SuiteSummary>(path), ...change }));
  },
};

export const listSuites = (results: string, warn: Warn): SuiteSummary[] => listRecords(SUITES, results, warn);

/** The folder of the suite with this id or path, or of the only folder whose name starts so, if that is a suite's. */
export function findSuite(results: string, reference: string): string | undefined {
  const starting = namesIn(results).filter((name) => reference !== '' && name.startsWith(reference));
  const name = starting.includes(reference) ? reference : starting.length === 1 ? starting[0] : undefined;
  const dir = name === undefined ? resolve(reference) : resolve(results, name);
  return reference !== '' && SUITES.isFolder(dir) ? dir : undefined;
}
