import { availableParallelism } from 'node:os';
import { closingOnce, type Executor } from '../fit/task.js';
import { InputError } from '../support/errors.js';
import { runningOn } from './threads/executor.js';
import { Pool } from './threads/pool.js';

export interface ExecutorOptions {
  /** How many threads fit models. Default: one per core. */
  readonly workers?: number;
  /** The URL of a Redis server. With it, `textsweep worker` processes fit the models, and this one fits none. */
  readonly redis?: string;
  /** Hears what cannot wait for the summary: that there is no worker, say, or that memory may run out. */
  readonly onNote?: (message: string) => void;
}

interface Started {
  readonly executor: Executor;
  /** null on a queue, where they come and go. */
  readonly workers: number | null;
}

const MOST_WORKERS = 1024;

export function threadCount(workers: number = availableParallelism()): number {
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new InputError(`workers must be a whole number from 1 to ${MOST_WORKERS}, not ${workers}`);
  }
  return workers;
}

/** Loads little, so that it can be called before anything else. Closing the executor twice does no harm. */
export async function startExecutor({ workers, redis, onNote = () => {} }: ExecutorOptions): Promise<Started> {
  const threads = threadCount(workers);
  if (redis === undefined) return { executor: runningOn(new Pool(threads), onNote), workers: threads };
  if (workers !== undefined) onNote('With --redis, --workers has no effect here: give it to each worker.');
  const { startQueue } = await import('./queue/coordinator.js');
  return { executor: closingOnce(await startQueue(redis, onNote)), workers: null };
}
