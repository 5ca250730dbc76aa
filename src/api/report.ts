// Reports of runs that are already stored.
import { dirname } from 'node:path';
import { compareRuns } from '../analysis/comparison.js';
import { buildDetails } from '../analysis/details/build.js';
import { comparisonPage } from '../report/comparison-page.js';
import { reportPath, writeIndex, writePage } from '../report/files.js';
import { type PageOptions, storedDetails, writeReport } from '../report/write-report.js';
import { DamagedError } from '../store/files.js';
import type { RunSummary } from '../store/run.js';
import { InputError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';

export interface StoredOptions extends PageOptions {
  readonly sourceText?: boolean;
  /** For a run without details: where its data is now, and how many threads refit its finalists. */
  readonly dataDir?: string;
  readonly workers?: number;
}

function lacksDetails(run: RunSummary): boolean {
  try {
    return storedDetails(run) === undefined;
  } catch (error) {
    // Details from a newer textsweep are not ours to replace.
    return error instanceof DamagedError;
  }
}

/** Builds the details that a run lacks, if its data is still there. Otherwise the page says what is missing. */
export async function reportStoredRun(run: RunSummary, options: StoredOptions): Promise<string> {
  if (run.status === 'running' || !lacksDetails(run)) return writeReport(run, options);
  const { explainRun } = await import('./reopen.js');
  const found = await explainRun(run, options).then(
    (outcome) => ({ details: buildDetails(outcome) }),
    (error: unknown) => {
      if (error instanceof InputError) return { missing: `they need the run's data. ${error.message}` };
      throw error;
    },
  );
  return writeReport(run, { ...options, ...found });
}

/** One page that sets each run against the first. Returns its path. */
export async function reportComparison(runs: readonly RunSummary[], options: PageOptions): Promise<string> {
  const { reports, results, svg, warn = () => {} } = options;
  const path = reportPath(reports, `compare-${hashOf(runs.map(({ id }) => id)).slice(0, 10)}`);
  await writePage(path, comparisonPage(runs, compareRuns(runs), dirname(path)), svg);
  await writeIndex(reports, results, warn);
  return path;
}
