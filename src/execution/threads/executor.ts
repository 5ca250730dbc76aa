import { fittingRows, type LabelledRows } from '../../data/dataset.js';
import type { FitResult } from '../../fit/result.js';
import type { Task } from '../../fit/task.js';
import { blockPlans } from '../../predict/features/block-plan.js';
import { InputError, messageOf, RunError } from '../../support/errors.js';
import { checkingMemory } from '../memory/guard.js';
import type { Executor } from '../tasks/executor.js';
import { closingOnce } from '../tasks/executor.js';
import { inWorkingOrder } from '../tasks/order.js';
import { Corpus } from './corpus.js';
import type { Pool } from './pool.js';

interface WaitingTask {
  readonly task: Task;
  resolve(results: Promise<FitResult[]>): void;
}

class Threads implements Executor {
  private loaded: { data: LabelledRows; corpus: Corpus } | undefined;
  private readonly submitted: WaitingTask[] = [];
  private nextRank = 0;

  constructor(
    private readonly pool: Pool,
    private readonly corpus?: Corpus,
  ) {}

  use(data: LabelledRows): void {
    this.loaded = { data: fittingRows(data), corpus: this.corpus ?? new Corpus(this.pool, data.texts) };
  }

  run(task: Task): Promise<FitResult[]> {
    return new Promise((resolve) => {
      if (this.submitted.push({ task, resolve }) === 1) setImmediate(() => this.schedule());
    });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** A thread that would idle starts on the next text setting. */
  private schedule(): void {
    for (const item of inWorkingOrder(this.submitted.splice(0))) item.resolve(this.start(item, this.nextRank++));
  }

  private async start({ task }: WaitingTask, rank: number): Promise<FitResult[]> {
    if (!this.loaded) throw new Error('the executor has no data');
    const { data, corpus } = this.loaded;
    try {
      return await corpus.withBlocks(blockPlans(task.features), rank, (blocks) =>
        this.pool.run('fit', { data, blocks, task }, rank),
      );
    } catch (error) {
      if (error instanceof RunError || error instanceof InputError) throw error;
      throw new RunError(`A worker thread failed: ${messageOf(error)}`);
    }
  }
}

/** A `corpus`, of the data that will be used, shares its counts with other work on the pool. */
export function runningOn(pool: Pool, note: (message: string) => void, corpus?: Corpus): Executor {
  return closingOnce(checkingMemory(new Threads(pool, corpus), pool.size, note));
}
