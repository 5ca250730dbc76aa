import { startExecutor } from '../../execution/start.js';
import { FitCache } from '../../store/fit-cache.js';
import type { Messages } from '../../support/messages.js';
import { Evaluator } from '../../sweep/evaluator.js';
import { dropsLowMargins } from '../../sweep/highest-margins.js';
import type { ReopenedRun } from './reopen.js';

/** Gives `work` a stored run's fits: from the cache, or else fitted again. A run that was not stored has no cache. */
export async function withEvaluator<T>(
  { summary, experiment, dataset, split }: ReopenedRun,
  { results = 'results', workers }: { readonly results?: string; readonly workers?: number },
  messages: Messages,
  work: (evaluator: Evaluator) => Promise<T>,
): Promise<T> {
  const { executor } = await startExecutor({ workers }, messages);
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
    await executor.close();
  }
}
