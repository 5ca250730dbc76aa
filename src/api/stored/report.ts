// Reports of runs that are already stored.

import { dirname } from 'node:path';
import type { RunDetails } from '../../analysis/details/details.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import type { SuiteRun } from '../../analysis/suite-summary.js';
import {
  type PageOptions,
  storedDetails,
  writeComparison,
  writeReport,
  writeSuiteReport,
} from '../../report/write-report.js';
import { readPredictions } from '../../store/predictions.js';
import { idsIn } from '../../store/records.js';
import { openSummary } from '../../store/runs.js';
import { InputError } from '../../support/errors.js';
import { DamagedError } from '../../support/files.js';
import type { Listeners } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { gatherDetails } from '../../sweep/details.js';
import { explainFinalists, explainOutside } from '../../sweep/explanations.js';
import { withEvaluator } from './evaluating.js';
import { reopenRun, withRunEmbeddings } from './reopen.js';
import { compareSummaries, openSuite } from './runs.js';

export interface ReportRequest extends Omit<PageOptions, 'warn'>, Listeners {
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

/** Reads the run's data again. Finalists that are not in the cache are fitted again. */
async function rebuildDetails(run: RunSummary, request: ReportRequest, messages: Messages): Promise<RunDetails> {
  const finalists = run.trials.filter(({ id }) => run.finalists.includes(id));
  const reopened = await withRunEmbeddings(await reopenRun(run, request), finalists, request, messages);
  return withEvaluator(reopened, request, messages, async (evaluator) => {
    const predictions = run.trials.flatMap(
      ({ id, kind }) => ((kind === 'outside' || id === run.best) && readPredictions(run.dir, id)) || [],
    );
    const explanations = new Map([
      ...(await explainFinalists(run, reopened.split, evaluator)),
      ...explainOutside(run, reopened.dataset, predictions),
    ]);
    return gatherDetails(run, { ...reopened, explanations, predictions }, evaluator);
  });
}

async function reportRun(run: RunSummary, request: ReportRequest, messages: Messages): Promise<string> {
  const options = { ...request, warn: messages.warn };
  if (run.status === 'running' || !lacksDetails(run)) return writeReport(run, options);
  const found = await rebuildDetails(run, request, messages).then(
    (details) => ({ details }),
    (error: unknown) => {
      if (error instanceof InputError) return { missing: error.message };
      throw error;
    },
  );
  return writeReport(run, { ...options, ...found });
}

/** Writes one run's page, or a page that sets each run against the first. Returns its path. */
export async function reportRuns(references: readonly string[], request: ReportRequest): Promise<string> {
  const messages = new Messages(request);
  const options = { ...request, warn: messages.warn };
  const suite = references.length === 1 && openSuite(request.results, references[0]);
  if (suite) {
    const results = dirname(suite.dir);
    const open = ({ id }: SuiteRun): RunSummary | undefined =>
      id !== null && idsIn(results).includes(id) ? openSummary(results, id) : undefined;
    const runs: SuiteRun[] = [];
    // Each run is linked at its present page, and one that has none gets one. A private page links only to private ones.
    for (const run of suite.runs) {
      const summary = open(run);
      const isWanted = summary && summary.status !== 'running' && (!summary.report || request.sourceText === false);
      const kept = request.sourceText === false ? null : (summary ?? run).report;
      runs.push({ ...run, report: isWanted ? await reportRun(summary, request, messages) : kept });
    }
    return writeSuiteReport({ ...suite, runs, sourceText: suite.sourceText && request.sourceText !== false }, options);
  }
  const runs = references.map((reference) => openSummary(request.results, reference));
  if (runs.length === 1) return reportRun(runs[0], request, messages);
  const comparison = compareSummaries(runs);
  // A private page links only to private pages, so those of its runs are written again.
  for (const [at, run] of runs.entries()) {
    if (request.sourceText === false && run.report)
      runs[at] = { ...run, report: await reportRun(run, request, messages) };
  }
  return writeComparison(runs, comparison, options);
}
