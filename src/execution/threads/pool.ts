import { join } from 'node:path';
import { Piscina } from 'piscina';
import { usableCores } from '../../support/cores.js';
import { InputError, RunError } from '../../support/errors.js';
import { packageRoot } from '../../support/package.js';
import { THREAD_LIMITS } from '../../support/thread-limits.js';
import type { Jobs, ThreadReply } from './thread.js';

interface Waiting {
  readonly rank: number;
  start(): Promise<void>;
  cancel(): void;
}

function resultOf<Result>(reply: ThreadReply<Result>): Result {
  if ('result' in reply) return reply.result;
  throw new (reply.error.name === 'InputError' ? InputError : RunError)(reply.error.message);
}

/** Threads that take jobs in order of rank, lowest first, and of arrival within a rank. */
export class Pool {
  private readonly piscina: Piscina;
  private readonly waiting: Waiting[] = [];
  private busy = 0;
  private closed = false;

  /** Each thread gets `workerData` once. */
  constructor(
    readonly size: number,
    workerData?: unknown,
  ) {
    this.piscina = new Piscina({
      filename: join(packageRoot, 'dist/thread.cjs'),
      name: 'runJob',
      minThreads: Math.min(size, usableCores()),
      maxThreads: size,
      idleTimeout: Number.POSITIVE_INFINITY,
      resourceLimits: THREAD_LIMITS,
      workerData,
      recordTiming: false,
    });
    // A thread that dies fails its job, and that is reported. Unheard, this event would crash the process too.
    this.piscina.on('error', () => undefined);
  }

  run<Name extends keyof Jobs>(
    name: Name,
    job: Parameters<Jobs[Name]>[0],
    rank: number,
  ): Promise<ReturnType<Jobs[Name]>> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => reject(new RunError('The run was stopped.'));
      if (this.closed) return cancel();
      const start = (): Promise<void> =>
        this.piscina
          .run({ name, job })
          .then(resultOf<ReturnType<Jobs[Name]>>)
          .then(resolve, reject);
      this.waiting.splice(this.waiting.findLastIndex((other) => other.rank <= rank) + 1, 0, { rank, start, cancel });
      this.dispatchSoon();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const job of this.waiting.splice(0)) job.cancel();
    await this.piscina.destroy();
  }

  /** Waits a turn, so that the jobs which a finished one unblocks can queue before the next is picked. */
  private dispatchSoon(): void {
    if (this.busy < this.size) setImmediate(() => this.dispatch());
  }

  private dispatch(): void {
    for (const job of this.waiting.splice(0, this.size - this.busy)) {
      this.busy++;
      void job.start().then(() => {
        this.busy--;
        this.dispatchSoon();
      });
    }
  }
}

const MAX_WORKERS = 1024;

export function threadCount(workers: number = usableCores()): number {
  if (!Number.isInteger(workers) || workers < 1 || workers > MAX_WORKERS) {
    throw new InputError(`workers must be a whole number from 1 to ${MAX_WORKERS}, not ${workers}`);
  }
  return workers;
}
