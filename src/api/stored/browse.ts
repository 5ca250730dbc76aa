// What the run browser reads. It names runs by their ids alone, so that no address can reach another folder.

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { privateRun } from '../../analysis/private.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import { allowsSourceText, storedDetails } from '../../report/write-report.js';
import { withClassNames } from '../../store/class-names.js';
import { isAlive, readProgress } from '../../store/liveness.js';
import { idsIn } from '../../store/records.js';
import { openSummary, readExperiment } from '../../store/runs.js';
import { findSuite } from '../../store/suite.js';
import { InputError } from '../../support/errors.js';
import { hashOf } from '../../support/hash.js';

/** The folder of a run or a suite. */
export function folderOf(results: string, id: string): string {
  if (idsIn(results).includes(id)) return resolve(results, id);
  throw new InputError(`There is no run "${id}" in ${results}. It may have been removed.`);
}

export const runWithId = (results: string, id: string): RunSummary => openSummary(results, folderOf(results, id));

export function quotesData(run: RunSummary): boolean {
  const experiment = readExperiment(run.dir);
  try {
    return allowsSourceText(storedDetails(run), experiment);
  } catch {
    return allowsSourceText(undefined, experiment);
  }
}

/** As a page may show it. */
export function shownRun(run: RunSummary): RunSummary {
  let quotes = false;
  try {
    quotes = quotesData(run);
  } catch {
    // Without its experiment, nothing says that it may.
  }
  return withClassNames(quotes ? run : privateRun(run));
}

export interface Activity {
  /** Changes whenever a watched run or suite starts, ends, is tagged or is removed. */
  readonly state: string;
  readonly running: readonly { readonly id: string; readonly progress: ReturnType<typeof readProgress> }[];
}

/** Quick enough to ask every second. With no ids to watch, it watches all. */
export function activityIn(results: string, watched: readonly string[] = []): Activity {
  const ids = idsIn(results);
  const alive = ids.filter((id) => isAlive(resolve(results, id)));
  const running = alive.filter((id) => !findSuite(results, id));
  // Every file is renamed into place, which changes its folder's time. A running run's progress would, all the time.
  const changedAt = (id: string) =>
    running.includes(id) || statSync(resolve(results, id), { throwIfNoEntry: false })?.mtimeMs;
  const own = ids.filter((id) => watched.length === 0 || watched.includes(id));
  return {
    state: hashOf(own.map((id) => [id, alive.includes(id), changedAt(id) ?? null])),
    running: running.map((id) => ({ id, progress: readProgress(resolve(results, id)) })),
  };
}
