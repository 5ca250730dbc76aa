// The verbs on stored runs that need no data.

import type { Comparison } from '../../analysis/comparison.js';
import { comparisonOf } from '../../analysis/comparison.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import type { SuiteSummary } from '../../analysis/suite-summary.js';
import { resolveExperiment } from '../../experiment/resolve.js';
import type { Metric } from '../../metrics/types.js';
import { readBench } from '../../store/attachments.js';
import type { RunBench } from '../../store/bench.js';
import { readPredictions } from '../../store/predictions.js';
import { findStored, openSummary, readExperiment } from '../../store/runs.js';
import { SUITES } from '../../store/suite.js';
import type { Listeners } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { unstoredRuns } from './unstored.js';

export { checkGate } from '../../analysis/gate.js';
export { updatingIndexes } from '../../report/files.js';
export { openSummary, removeRuns } from '../../store/runs.js';
export { clearCache, measureCache } from '../../support/cache-folder.js';
export { findRuns, listSuites } from './list.js';

/** Undefined if the reference is not to a suite. */
export function openSuite(results: string, reference: string): SuiteSummary | undefined {
  const dir = findStored(results, reference);
  return SUITES.isFolder(dir) ? SUITES.read(dir) : undefined;
}

/** A run, or a reference to one. */
export const runOf = (run: RunSummary | string, results = 'results'): RunSummary =>
  typeof run === 'string' ? openSummary(results, run) : run;

export function showRun(
  reference: string,
  request: Listeners & { readonly results: string },
): RunSummary & { readonly bench?: RunBench } {
  const run = openSummary(request.results, reference);
  const bench = readBench(run.dir, new Messages(request).warn);
  return bench ? { ...run, bench } : run;
}

/** With the defaults of later options, so that those do not show as changes. */
function currentExperiment({ dir, name, data: { text, label } }: RunSummary): object {
  const stored = readExperiment(dir);
  const data = { text, label, ...(stored.data as object) };
  const value = { ...stored, data: { ...data, text: data.text.length === 1 ? data.text[0] : data.text } };
  try {
    return resolveExperiment({ value, locate: () => undefined }, name).experiment;
  } catch {
    // It has options from a later textsweep.
    return value;
  }
}

/** Each run against the first, in the first run's metric unless another is given. */
export function compareSummaries(runs: readonly RunSummary[], metric: Metric = runs[0].metric): Comparison {
  return comparisonOf(runs, metric, {
    experiment: (run) => unstoredRuns.get(run)?.experiment ?? currentExperiment(run),
    bestPredictions: (run) =>
      unstoredRuns.get(run)?.predictions.find(({ trial }) => trial === run.best) ??
      readPredictions(run.dir, run.best ?? ''),
  });
}
