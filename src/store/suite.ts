// A suite's record is a folder beside its runs' folders. Those runs are ordinary ones.

import { existsSync, mkdirSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { SUITE_FORMAT_VERSION, type SuiteSummary, suiteSummary } from '../analysis/suite-summary.js';
import { messageOf } from '../support/errors.js';
import {
  checkShape,
  checkVersion,
  DamagedError,
  jsonText,
  namesIn,
  readJson,
  writeAtomically,
} from '../support/files.js';
import type { Warn } from '../support/messages.js';
import { isAlive } from './liveness.js';

const SUITE_FILE = 'suite.json';

export function writeSuite(suite: SuiteSummary): void {
  mkdirSync(suite.dir, { recursive: true });
  writeAtomically(join(suite.dir, SUITE_FILE), jsonText(suite));
}

export function readSuite(dir: string): SuiteSummary {
  const path = join(dir, SUITE_FILE);
  const stored = readJson<SuiteSummary>(path);
  if (!stored) throw new DamagedError(dir, `it has no ${SUITE_FILE}`);
  checkVersion(path, stored.formatVersion, SUITE_FORMAT_VERSION);
  checkShape(path, suiteSummary, stored);
  const moved = (report: string | null): string | null =>
    (report === null ? [] : [resolve(dir, relative(stored.dir, report)), report]).find((own) => existsSync(own)) ??
    null;
  const status = stored.status === 'running' && !isAlive(dir) ? 'interrupted' : stored.status;
  const runs = stored.runs.map((run) => ({ ...run, report: moved(run.report) }));
  return { ...stored, id: basename(dir), dir, status, report: moved(stored.report), runs };
}

/** Every other field stays as it was stored. */
export function amendSuite(dir: string, change: Pick<SuiteSummary, 'tags' | 'note'>): void {
  const path = join(dir, SUITE_FILE);
  writeAtomically(path, jsonText({ ...readJson<SuiteSummary>(path), ...change }));
}

export const isSuiteFolder = (dir: string): boolean => existsSync(join(dir, SUITE_FILE));

export const suiteIds = (results: string): string[] =>
  namesIn(results).filter((name) => !name.startsWith('.') && isSuiteFolder(join(results, name)));

/** The folder of the suite with this id or path, or of the only folder whose name starts so, if that is a suite's. */
export function findSuite(results: string, reference: string): string | undefined {
  const starting = namesIn(results).filter((name) => reference !== '' && name.startsWith(reference));
  const name = starting.includes(reference) ? reference : starting.length === 1 ? starting[0] : undefined;
  const dir = name === undefined ? resolve(reference) : resolve(results, name);
  return reference !== '' && isSuiteFolder(dir) ? dir : undefined;
}

/** Newest first. One that cannot be read is reported and left out. */
export function listSuites(results: string, warn: Warn): SuiteSummary[] {
  return suiteIds(results)
    .reverse()
    .flatMap((id) => {
      try {
        return [readSuite(resolve(results, id))];
      } catch (error) {
        warn(`Left out suite ${id}: ${messageOf(error)}`);
        return [];
      }
    });
}
