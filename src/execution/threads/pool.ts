import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Piscina } from 'piscina';
import { InputError, RunError } from '../../support/errors.js';
import { packageRoot } from '../../support/package.js';
import type { Jobs, Reply } from './thread.js';

// It is CommonJS, which loads twice as fast this way.
const ThreadPool = createRequire(import.meta.url)('piscina') as typeof Piscina;

/** A fit that keeps few terms takes far less than its estimate, hence a limit. */
const MOST_WARMED_BYTES = 192 << 20;

interface Waiting {
  readonly rank: number;
  start(): Promise<void>;
  cancel(): void;
}

function resultOf<Result>(reply: Reply<Result>): Result {
  if ('result' in reply) return reply.result;
  throw new (reply.error.name === 'InputError' ? InputError : RunError)(reply.error.message);
}

/** Threads that take jobs in order of rank, lowest first, and of arrival within a rank. */
export class Pool {
  private readonly piscina: Piscina;
  private readonly waiting: Waiting[] = [];
  private busy = 0;
  private closed = false;
  private touching: Promise<void> = Promise.resolve();

  constructor(readonly size: number) {
    this.piscina = new ThreadPool({
      filename: join(packageRoot, 'dist/thread.cjs'),
      // This thread still has its modules to load, and needs a core for that. The other threads start on demand.
      minThreads: Math.max(1, Math.min(size, availableParallelism() - 1)),
      maxThreads: size,
      idleTimeout: Number.POSITIVE_INFINITY,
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

  /** One at a time: a second job at once would start another thread, and take a core from the caller. */
  touch(bytes: Uint8Array): void {
    this.touching = this.touching.then(() => this.run('touch', bytes, 0)).catch(() => {});
  }

  /** Has so many threads get that much working memory, in small steps, whenever they have no job. */
  warmUp(threads: number, bytes: number): void {
    const inSteps = async (): Promise<void> => {
      while (await this.run('warmUp', Math.min(bytes, MOST_WARMED_BYTES), Number.POSITIVE_INFINITY));
    };
    for (let thread = 0; thread < threads; thread++) inSteps().catch(() => {});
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
