import type { OutsideModels } from '../execution/outside/outside.js';
import type { Executor } from '../execution/tasks/executor.js';
import type { FitCache } from '../store/fit-cache.js';
import type { Messages } from '../support/messages.js';
import type { SweepContext } from './context.js';
import { Evaluator } from './evaluator.js';
import type { PreparedRun } from './prepare.js';
import { expectedFits, Sweep } from './sweep.js';

export interface Progress {
  /** Fits that are finished, the cached ones among them. */
  readonly done: number;
  readonly cached: number;
  /** It can change as the run goes on. */
  readonly total: number;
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
    return await Promise.race([sweep.run().then(() => undefined), interrupted]);
  } catch (error) {
    return signal?.aborted ? 'interrupted' : { error };
  } finally {
    signal?.removeEventListener('abort', interrupt);
  }
}

/** About how many fits a run makes, for any purpose. */
export function expectedTotal({ experiment, split, plan }: PreparedRun, outside: OutsideModels): number {
  const shape = { folds: split.folds.length, foldsPerRepeat: split.foldsPerRepeat, hasTest: split.test !== null };
  const ranked = plan.trials.filter(({ entries }) => !outside.isTestOnly(entries[0]));
  const { fits, refits } = expectedFits(experiment, ranked, shape);
  return fits + refits;
}

export async function fitSweep(prepared: PreparedRun, options: FitOptions, { warn }: Messages): Promise<FittedSweep> {
  const { experiment, dataset, split, plan } = prepared;
  const started = performance.now();
  const [fits, refits] = [0, 1].map(() => ({ computed: 0, cached: 0 }));
  const { outside } = options;
  const expected = expectedTotal(prepared, outside);
  const onCount = (): void => {
    const cached = fits.cached + refits.cached;
    const done = cached + fits.computed + refits.computed;
    options.onProgress?.({ done, cached, total: Math.max(done, expected) });
  };
  const evaluator = new Evaluator({ ...options, dataset, seed: experiment.seed, metric: experiment.metric, onCount });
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
