import { availableParallelism } from 'node:os';
import { InputError } from '../support/errors.js';
import { closingOnce, type Executor } from './task.js';
import { Pool } from './threads/pool.js';

export interface ExecutorOptions {
  /** How many threads fit models. Default: one per core. */
  readonly workers?: number;
  /** The URL of a Redis server. With it, `textsweep worker` processes fit the models, and this one fits none. */
  readonly redis?: string;
  /** Hears what cannot wait for the summary: that there is no worker, say, or that memory may run out. */
  readonly onNote?: (message: string) => void;
}

const MOST_WORKERS = 1024;

export function threadCount(workers: number = availableParallelism()): number {
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new InputError(`workers must be a whole number from 1 to ${MOST_WORKERS}, not ${workers}`);
  }
  return workers;
}

/**
 * Loads little, so that it can be called before anything else. Closing the executor twice does no harm.
 * `workers` is null on a queue, where they come and go.
 */
export async function startExecutor({
  workers,
  redis,
  onNote = () => {},
}: ExecutorOptions): Promise<{ executor: Executor; workers: number | null }> {
  const threads = threadCount(workers);
  if (redis === undefined) {
    // The threads start up while the rest loads.
    const pool = new Pool(threads);
    const { runningOn } = await import('./threads.js');
    return { executor: runningOn(pool, onNote), workers: threads };
  }
  if (workers !== undefined) onNote('With --redis, --workers has no effect here: give it to each worker.');
  const { startQueue } = await import('./queue/coordinator.js');
  return { executor: closingOnce(await startQueue(redis, onNote)), workers: null };
}
