import { startExecutor } from '../../execution/start.js';
import { Corpus } from '../../execution/threads/corpus.js';
import { runningOn } from '../../execution/threads/executor.js';
import { Pool, threadCount } from '../../execution/threads/pool.js';
import { FitCache } from '../../store/fit-cache.js';
import type { Messages } from '../../support/messages.js';
import { Evaluator } from '../../sweep/evaluator.js';
import { dropsLowMargins } from '../../sweep/highest-margins.js';
import type { ReopenedRun } from './reopen.js';

/** Threads, and the counts of a run's texts, for several jobs to share. */
export interface SharedThreads {
  readonly pool: Pool;
  readonly corpus: Corpus;
}

export async function withThreads<T>(
  { dataset }: ReopenedRun,
  work: (threads: SharedThreads) => Promise<T>,
): Promise<T> {
  const pool = new Pool(threadCount());
  return work({ pool, corpus: new Corpus(pool, dataset.texts) }).finally(() => pool.close());
}

export interface EvaluatingOptions {
  readonly results?: string;
  readonly workers?: number;
  readonly threads?: SharedThreads;
}

/** Gives `work` a stored run's fits: from the cache, or else fitted again. A run that was not stored has no cache. */
export async function withEvaluator<T>(
  { summary, experiment, dataset, split }: ReopenedRun,
  { results = 'results', workers, threads }: EvaluatingOptions,
  messages: Messages,
  work: (evaluator: Evaluator) => Promise<T>,
): Promise<T> {
  const executor = threads
    ? runningOn(threads.pool, messages.status, threads.corpus)
    : (await startExecutor({ workers }, messages)).executor;
  try {
    executor.use(dataset);
    const cache = summary.dir === '' ? null : new FitCache(results, messages.warn);
    return await work(
      new Evaluator({
        dataset,
        seed: experiment.seed,
        metric: experiment.metric,
        executor,
        cache,
        dropsLowMargins: dropsLowMargins(experiment, dataset, split),
      }),
    );
  } finally {
    if (!threads) await executor.close();
  }
}
