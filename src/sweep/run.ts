import { finalistPredictions } from '../analysis/predictions.js';
import type { SweepSummary } from '../analysis/summarise.js';
import type { SplitRows, SweepFits } from '../analysis/trial-fits.js';
import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { Experiment } from '../experiment/experiment.js';
import type { Executor } from '../fit/task.js';
import { writeAttachment } from '../store/attachments.js';
import { FitCache } from '../store/fit-cache.js';
import type { Explanation } from '../store/fit-result.js';
import type { RunSummary } from '../store/run.js';
import { RunWriter } from '../store/run-writer.js';
import { messageOf } from '../support/errors.js';
import type { Fitting } from './context.js';
import { Evaluator } from './evaluator.js';
import { openingSummary } from './opening-summary.js';
import type { Prepared } from './prepare.js';
import { readGitState } from './provenance.js';
import { expectedFits, Sweep } from './sweep.js';

export interface Progress {
  /** Fits that are finished, the cached ones among them. */
  readonly done: number;
  readonly cached: number;
  /** It can change as the run goes on. */
  readonly total: number;
}

export interface RunSetting {
  /** Already started. The run hands it the data, and closes it. */
  readonly executor: Executor;
  readonly workers: number | null;
  readonly results: string;
  readonly cache: boolean;
  /** Find the finalists' strongest terms and worst mistakes, even if that takes more fits. */
  readonly explain: boolean;
  readonly commandArguments?: readonly string[];
  /** When the run was asked for, by performance.now(). */
  readonly startedAt: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** A stored run, and what a report needs beside it. */
export interface Outcome {
  readonly summary: RunSummary;
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly test: Partition | null;
  readonly explanations: ReadonlyMap<string, Explanation>;
}

const RANKED_BY_TEST =
  "With folds: none the ranking used the test set, so the best trial's test score is likely to flatter it.";

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function startFitting(
  { experiment, dataset, split, plan }: Prepared,
  setting: RunSetting,
  warn: Fitting['warn'],
): Fitting {
  const [fits, refits] = [0, 1].map(() => ({ computed: 0, cached: 0 }));
  const { folds, foldsPerRepeat, test } = split;
  const expected = expectedFits(experiment, plan.trials, {
    folds: folds.length,
    foldsPerRepeat,
    hasTest: test !== null,
  });
  const onTally = (): void => {
    const cached = fits.cached + refits.cached;
    const done = cached + fits.computed + refits.computed;
    setting.onProgress?.({ done, cached, total: Math.max(done, expected.fits + expected.refits) });
  };
  const { executor, signal } = setting;
  const cache = setting.cache ? new FitCache(setting.results, warn) : null;
  executor.use(dataset);
  const evaluator = new Evaluator({
    dataset,
    seed: experiment.seed,
    metric: experiment.metric,
    executor,
    cache,
    signal,
    onTally,
  });
  return { experiment, dataset, split, evaluator, fits, refits, warn };
}

/** Fits until the sweep is done, or is interrupted. Returns what stopped it otherwise. */
async function execute(sweep: Sweep, { signal }: RunSetting): Promise<{ error: unknown } | 'interrupted' | undefined> {
  let interrupt = (): void => {};
  const interrupted = new Promise<'interrupted'>((resolve) => {
    interrupt = () => resolve('interrupted');
  });
  signal?.addEventListener('abort', interrupt);
  try {
    return await Promise.race([sweep.run().then(() => undefined), interrupted]);
  } catch (error) {
    return signal?.aborted ? 'interrupted' : { error };
  } finally {
    signal?.removeEventListener('abort', interrupt);
  }
}

/** Loads the statistics and scores the baseline, neither of which waits on a fit. */
async function summariser(rows: SplitRows): Promise<(sweep: SweepFits) => SweepSummary> {
  const { fitBaseline, summarise } = await import('../analysis/summarise.js');
  const baseline = fitBaseline(rows);
  return (sweep) => summarise(sweep, baseline);
}

function storeEnsemble(dir: string, { storedEnsemble }: Sweep, warn: Fitting['warn']): void {
  try {
    if (storedEnsemble) writeAttachment(dir, 'ensemble', storedEnsemble);
  } catch (error) {
    warn(`The run's ensemble could not be stored: ${messageOf(error)}.`);
  }
}

/** Fits, summarises and stores. A run that cannot go on is stored as far as it came before its error is thrown. */
export async function runExperiment(prepared: Prepared, setting: RunSetting): Promise<Outcome> {
  const { experiment, dataset, split, plan } = prepared;
  const warnings = new Set([...dataset.warnings, ...split.warnings]);
  const warn = (message: string): void => void warnings.add(message);
  if (split.folds.length === 0 && plan.trials.length > 1) warn(RANKED_BY_TEST);
  const writer = new RunWriter(setting.results, experiment.name, warn);

  const fittingStarted = performance.now();
  const fitting = startFitting(prepared, setting, warn);
  const sweep = new Sweep(fitting, plan.trials, setting.explain);
  const execution = execute(sweep, setting);
  // The workers have their tasks. Whatever else can be done, is done while they work.
  const opening = openingSummary(prepared, { ...setting, seconds: secondsSince(setting.startedAt) }, writer, warnings);
  writer.saveExperiment(experiment);
  writer.save(opening);
  const rows = { data: dataset, folds: split.folds, test: split.test };
  const [stopped, git, summarise] = await Promise.all([execution, readGitState(prepared.folder), summariser(rows)]);
  const fittingSeconds = secondsSince(fittingStarted);
  const closing = setting.executor.close();

  const { metric, seed } = experiment;
  const sweepFits = { ...rows, metric, seed, trials: sweep.trials() };
  const found = summarise(sweepFits);
  const leaders = new Set(sweep.finalists().map(({ id }) => id));
  const ensemble = sweepFits.trials.at(plan.trials.length)?.id;
  const finalists = found.finalists.filter((id) => leaders.has(id) || id === ensemble);
  writer.savePredictions(dataset, finalistPredictions(sweepFits, finalists));
  storeEnsemble(writer.dir, sweep, warn);
  if (typeof stopped === 'object') warn(`The run stopped early: ${messageOf(stopped.error)}`);

  const summaryNow = (): RunSummary => ({
    ...opening,
    ...found,
    status: stopped === 'interrupted' ? stopped : stopped || found.best === null ? 'failed' : 'completed',
    finalists,
    fits: { ...fitting.fits },
    refits: { ...fitting.refits },
    seconds: { ...opening.seconds, total: secondsSince(setting.startedAt), fitting: fittingSeconds },
    provenance: { ...opening.provenance, git },
    warnings: [...new Set([...warnings, ...found.warnings])],
    learningCurves: sweep.learningCurves,
  });
  const summary = summaryNow();
  const known = warnings.size;
  writer.save(summary);
  await closing;
  if (typeof stopped === 'object') throw stopped.error;
  return {
    summary: warnings.size > known ? summaryNow() : summary,
    experiment,
    dataset,
    test: split.test,
    explanations: sweep.explanations,
  };
}
