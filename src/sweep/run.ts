import type { OutsideModels } from '../execution/outside/outside.js';
import type { Executor } from '../execution/tasks/executor.js';
import type { FitCache } from '../store/fit-cache.js';
import type { Messages } from '../support/messages.js';
import type { SweepContext } from './context.js';
import { Evaluator, type FitCounter, isSlow } from './evaluator.js';
import { dropsLowMargins } from './highest-margins.js';
import type { PreparedRun } from './prepare.js';
import { expectedFits, Sweep } from './sweep.js';

export interface FitProgress {
  /** Fits that are finished, the cached ones among them. */
  readonly done: number;
  readonly cached: number;
  /** It can change as the run goes on. */
  readonly total: number;
}

export interface Progress extends FitProgress {
  /** The part that belongs to slow models, such as forests, if there are any. */
  readonly slow?: FitProgress;
}

export interface FitOptions {
  readonly executor: Executor;
  readonly outside: OutsideModels;
  readonly cache: FitCache | null;
  /** Find the finalists' strongest terms and worst mistakes, even if that takes more fits. */
  readonly explain: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** A sweep, as far as it came. */
export interface FittedSweep extends Pick<SweepContext, 'fits' | 'refits'> {
  readonly sweep: Sweep;
  /** It has most of the fits at hand. */
  readonly evaluator: Evaluator;
  /** Why it ended early, if it did. */
  readonly stopped: { readonly error: unknown } | 'interrupted' | undefined;
  readonly seconds: number;
}

async function runUntilStopped(sweep: Sweep, signal: AbortSignal | undefined): Promise<FittedSweep['stopped']> {
  let interrupt = (): void => {};
  const interrupted = new Promise<'interrupted'>((resolve) => {
    interrupt = () => resolve('interrupted');
  });
  signal?.addEventListener('abort', interrupt);
  try {
    return await Promise.race([sweep.run(signal).then(() => undefined), interrupted]);
  } catch (error) {
    return signal?.aborted ? 'interrupted' : { error };
  } finally {
    signal?.removeEventListener('abort', interrupt);
  }
}

/** The progress before the first fit: about how many fits a run makes, for any purpose. */
export function expectedProgress({ experiment, split, plan }: PreparedRun, outside: OutsideModels): Progress {
  const shape = { folds: split.folds.length, foldsPerRepeat: split.foldsPerRepeat, hasTest: split.test !== null };
  const countsOf = (trials: typeof plan.trials): FitProgress => {
    const { fits, refits } = expectedFits(experiment, trials, shape);
    return { done: 0, cached: 0, total: fits + refits };
  };
  const ranked = plan.trials.filter(({ entries }) => outside.coverageOf(entries[0]) === 'all');
  const slow = ranked.filter(isSlow);
  return { ...countsOf(ranked), ...(slow.length > 0 && { slow: countsOf(slow) }) };
}

function advanced({ total }: FitProgress, counters: readonly FitCounter[]): FitProgress {
  const cached = counters.reduce((sum, counter) => sum + counter.cached, 0);
  const done = counters.reduce((sum, counter) => sum + counter.computed, cached);
  return { done, cached, total: Math.max(done, total) };
}

export async function fitSweep(prepared: PreparedRun, options: FitOptions, { warn }: Messages): Promise<FittedSweep> {
  const { experiment, dataset, split, plan } = prepared;
  const started = performance.now();
  const [fits, refits] = [0, 1].map(() => ({ computed: 0, cached: 0 }));
  const { outside } = options;
  const expected = expectedProgress(prepared, outside);
  const onCount = (): void => {
    const slow = expected.slow && advanced(expected.slow, [evaluator.slowFits]);
    options.onProgress?.({ ...advanced(expected, [fits, refits]), ...(slow && { slow }) });
  };
  const evaluator = new Evaluator({
    ...options,
    dataset,
    seed: experiment.seed,
    metric: experiment.metric,
    onCount,
    dropsLowMargins: dropsLowMargins(experiment, dataset, split),
  });
  const sweep = new Sweep(
    { experiment, dataset, split, evaluator, outside, fits, refits, warn },
    plan.trials,
    options.explain,
  );
  options.executor.use(dataset);
  const stopped = await runUntilStopped(sweep, options.signal);
  return {
    sweep,
    evaluator,
    fits: { ...fits },
    refits: { ...refits },
    stopped,
    seconds: (performance.now() - started) / 1000,
  };
}
