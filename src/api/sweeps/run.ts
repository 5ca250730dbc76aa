import type { Reproduction } from '../../analysis/reproduction.js';
import { compareWithOriginal } from '../../analysis/reproduction.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import type { ReplyOptions } from '../../execution/llm/llm.js';
import { OutsideModels, refuseCode } from '../../execution/outside/outside.js';
import { type ExecutorOptions, startExecutor } from '../../execution/start.js';
import { writeReport } from '../../report/write-report.js';
import { FitCache } from '../../store/fit-cache.js';
import { openSummary } from '../../store/runs.js';
import { messageOf } from '../../support/errors.js';
import type { Listeners } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { gatherDetails, type RunSources } from '../../sweep/details.js';
import { type EmbeddingOptions, embedDataset, encodersOf } from '../../sweep/embed.js';
import type { Evaluator } from '../../sweep/evaluator.js';
import { explainOutside } from '../../sweep/explanations.js';
import type { ExperimentRequest, PreparedRun } from '../../sweep/prepare.js';
import { prepare } from '../../sweep/prepare.js';
import { openRecord } from '../../sweep/record.js';
import type { Progress } from '../../sweep/run.js';
import { fitSweep } from '../../sweep/run.js';
import { storedInput } from '../stored/reopen.js';
import { unstoredRuns } from '../stored/unstored.js';

export interface RunOptions extends ExecutorOptions, Listeners {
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
  /** Also save each chart as PNG. */
  readonly png?: boolean;
  /** Also save the few charts that a paper needs, as SVG and PNG. */
  readonly figures?: boolean;
  /** false neither reads nor writes the cache of fits and vectors. */
  readonly cache?: boolean;
  /** false writes nothing to disk: no run, no cache and no report. The summary's `dir` is then empty. */
  readonly store?: boolean;
  /** Adds sentence embeddings to the default sweep. The encoder is downloaded if need be. */
  readonly embed?: boolean;
  /** Lets `command` and `module` entries run. */
  readonly allowCode?: boolean;
  /** Lets `llm` entries send texts to their servers. */
  readonly allowNetwork?: boolean;
  /** Stops the run. One that has begun to fit is stored as far as it came, with the status `interrupted`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RunRequest extends RunOptions, ExperimentRequest {
  /** The command line, for the record. */
  readonly commandArguments?: readonly string[];
  /** Called once every check has passed, before any fit. */
  readonly onPrepared?: (prepared: PreparedRun) => void;
  /** Called once the run is stored as running. */
  readonly onStarted?: (id: string) => void;
  readonly onEmbedding?: EmbeddingOptions['onEmbedding'];
  readonly onAsking?: ReplyOptions['onAsking'];
  /** Uses the stored replies of LLMs, even without the cache. */
  readonly reusesReplies?: boolean;
}

/** Checks the run's outside models, and sends nothing. */
export function openOutside(prepared: PreparedRun, request: RunRequest, messages: Messages): Promise<OutsideModels> {
  const { store, results = 'results', cache, reusesReplies = cache !== false, onAsking } = request;
  return OutsideModels.open(prepared, messages, { results: store === false ? null : results, reusesReplies, onAsking });
}

/** The scores are stored by now, so a report that cannot be written is only a warning. */
async function reportOn(
  summary: RunSummary,
  sources: RunSources,
  evaluator: Evaluator,
  options: RunOptions,
  { warn }: Messages,
): Promise<string | null> {
  const { reports = 'reports', results = 'results', svg, png, figures } = options;
  try {
    return await writeReport(summary, {
      reports,
      results,
      svg,
      png,
      figures,
      warn,
      details: await gatherDetails(summary, sources, evaluator),
    });
  } catch (error) {
    warn(`No report was written. ${messageOf(error)}`);
    return null;
  }
}

/** A run that cannot go on is stored as far as it came, before its error is thrown. */
export async function runExperiment(request: RunRequest): Promise<RunSummary> {
  const { signal, commandArguments } = request;
  const results = request.store === false ? null : (request.results ?? 'results');
  const report = results !== null && request.report !== false;
  const startedAt = performance.now();
  const messages = new Messages(request);
  const cache = request.cache === false || results === null ? null : new FitCache(results, messages.warn);
  signal?.throwIfAborted();

  // Start the workers. They get ready while the data is read.
  const { executor, workers } = await startExecutor(request, messages);
  try {
    // Check the experiment, read the data and split it.
    const checked = await prepare(request, messages, request.allowCode ? undefined : refuseCode);
    const outside = await openOutside(checked, request, messages);
    if (!request.allowNetwork) outside.refuseNetwork();
    signal?.throwIfAborted();
    request.onPrepared?.(checked);

    // Embed the texts.
    const embedding = {
      ...request,
      earlierEncoders: request.original?.encoders,
      folders: [checked.folder, '.'],
      results: cache && results,
    };
    const embedded = await embedDataset(checked.dataset, encodersOf(checked.plan.trials), embedding, messages);
    const prepared = { ...checked, ...embedded };

    // Fit.
    const record = openRecord(prepared, { results, workers, commandArguments, startedAt }, messages);
    request.onStarted?.(record.id);
    const onProgress = (progress: Progress): void => {
      record.onProgress(progress);
      request.onProgress?.(progress);
    };
    const fitted = await fitSweep(
      prepared,
      { executor, outside, cache, explain: report, signal, onProgress },
      messages,
    );
    if (!report || fitted.stopped) void executor.close();

    // Rank, compare and store.
    const { summary, predictions } = await record.finish(fitted);
    if (typeof fitted.stopped === 'object') throw fitted.stopped.error;

    // Report.
    const explanations = new Map([
      ...fitted.sweep.explanations,
      ...explainOutside(summary, prepared.dataset, predictions),
    ]);
    const sources = { ...prepared, explanations, predictions };
    const path =
      report && !fitted.stopped ? await reportOn(summary, sources, fitted.evaluator, request, messages) : null;
    const result = { ...summary, ...messages.lists(), report: path };
    if (results === null) unstoredRuns.set(result, { ...prepared, predictions, ensemble: fitted.sweep.storedEnsemble });
    return result;
  } finally {
    await executor.close();
  }
}

/** Fits a stored run's experiment afresh, as a new run. `rerun` is there if that run completed. */
export async function rerunExperiment(
  reference: string,
  request: Omit<RunRequest, 'input'>,
): Promise<RunSummary & { readonly rerun?: Reproduction }> {
  const original = openSummary(request.results ?? 'results', reference);
  const note = request.note ?? `Rerun of ${original.id}`;
  const summary = await runExperiment({
    ...request,
    ...storedInput(original, request.dataDir),
    original,
    note,
    cache: false,
    reusesReplies: true,
  });
  return summary.status === 'completed' ? { ...summary, rerun: compareWithOriginal(original, summary) } : summary;
}
