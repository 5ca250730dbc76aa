// Ties the engine to the report, for the command and the library alike.
// It loads almost nothing before the workers are started, so that their start-up overlaps with all the rest.

import { type ExecutorOptions, startExecutor } from '../execution/start.js';
import type { RunSummary } from '../store/run.js';
import { messageOf } from '../support/errors.js';
import type { Preparation, Prepared } from '../sweep/prepare.js';
import type { Outcome, Progress } from '../sweep/run.js';

export interface RunOptions extends ExecutorOptions {
  /** Where data is looked for when it is not beside the experiment. Default: data. */
  readonly dataDir?: string;
  /** Where runs and the fit cache are kept. Default: results. */
  readonly results?: string;
  /** Where reports are written. Default: reports. */
  readonly reports?: string;
  /** Overrides, each as `path=value`. */
  readonly set?: readonly string[];
  /** Added to the experiment's own. */
  readonly tags?: readonly string[];
  readonly note?: string;
  /** false writes no report. */
  readonly report?: boolean;
  /** Also save each chart as SVG. */
  readonly svg?: boolean;
  /** false neither reads nor writes the fit cache. */
  readonly cache?: boolean;
  /** Stops the run. One that has begun to fit is stored as far as it came, with the status `interrupted`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RunRequest extends RunOptions, Preparation {
  /** The command line, for the record. */
  readonly commandArguments?: readonly string[];
  /** Called once every check has passed, before any fit. */
  readonly onPrepared?: (prepared: Prepared) => void;
}

/** The scores are stored by now, so a report that cannot be written is only a warning. */
async function withReport(
  outcome: Outcome,
  { reports = 'reports', results = 'results', svg }: RunOptions,
): Promise<RunSummary> {
  const warnings = [...outcome.summary.warnings];
  const warn = (message: string): void => void warnings.push(message);
  let report: string | null = null;
  try {
    const { buildDetails, writeReport } = await import('../report/index.js');
    report = await writeReport(outcome.summary, { reports, results, svg, warn, details: buildDetails(outcome) });
  } catch (error) {
    warn(`No report was written. ${messageOf(error)}`);
  }
  return { ...outcome.summary, report, warnings };
}

export async function runAndReport(request: RunRequest): Promise<RunSummary> {
  const startedAt = performance.now();
  const { results = 'results', cache = true, report = true, signal, onProgress, commandArguments } = request;
  signal?.throwIfAborted();
  const { executor, workers } = await startExecutor(request);
  try {
    const [prepared, { runExperiment }] = await Promise.all([
      import('../sweep/prepare.js').then(({ prepare }) => prepare(request)),
      import('../sweep/run.js'),
    ]);
    signal?.throwIfAborted();
    request.onPrepared?.(prepared);
    const setting = {
      executor,
      workers,
      results,
      cache,
      explain: report,
      commandArguments,
      startedAt,
      signal,
      onProgress,
    };
    const outcome = await runExperiment(prepared, setting);
    return report && outcome.summary.status !== 'interrupted' ? await withReport(outcome, request) : outcome.summary;
  } finally {
    await executor.close();
  }
}
