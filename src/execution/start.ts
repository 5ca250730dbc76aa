import type { Messages } from '../support/messages.js';
import type { Executor } from './tasks/executor.js';
import { closingOnce } from './tasks/executor.js';
import { runningOn } from './threads/executor.js';
import { Pool, threadCount } from './threads/pool.js';

export interface ExecutorOptions {
  /** How many threads fit models. Default: one per core. */
  readonly workers?: number;
  /** The URL of a Redis server. With it, `textsweep worker` processes fit the models, and this one fits none. */
  readonly redis?: string;
}

interface Started {
  readonly executor: Executor;
  /** null on a queue, where they come and go. */
  readonly workers: number | null;
}

/** Closing the executor twice does no harm. */
export async function startExecutor({ workers, redis }: ExecutorOptions, { status }: Messages): Promise<Started> {
  const threads = threadCount(workers);
  if (redis === undefined) return { executor: runningOn(new Pool(threads), status), workers: threads };
  if (workers !== undefined) status('With --redis, --workers has no effect here: give it to each worker.');
  const { startQueue } = await import('./queue/coordinator.js');
  return { executor: closingOnce(await startQueue(redis, status)), workers: null };
}
