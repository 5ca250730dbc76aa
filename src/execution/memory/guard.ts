import { totalmem } from 'node:os';
import type { LabelledRows } from '../../data/dataset.js';
import type { Task } from '../../fit/task.js';
import { blockPlans, isCharacters } from '../../predict/features/block-plan.js';
import type { Executor } from '../tasks/executor.js';
import { MemoryCheck } from './check.js';

/** Far more than an n-gram ever takes: once in the counts, and once in each thread. */
const BYTES_PER_NGRAM = { counted: 20, fitted: 16 };
/** Below this many n-grams, one fit is nowhere near the end of its working memory. */
const FEW_NGRAMS = 2 ** 28;

/** The machine's memory, or its container's. Without a limit, Node reports 0, undefined or a huge number. */
function memoryLimit(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** Most sweeps pass this, and so never pay for the estimate. */
function plainlyFits({ texts }: LabelledRows, { features }: Task, threads: number, limit: number): boolean {
  const perByte = blockPlans(features).reduce(
    (sum, plan) => sum + plan.lengths.length / (isCharacters(plan) ? 1 : 3),
    0,
  );
  const ngrams = perByte * texts.bytes.length;
  return ngrams < FEW_NGRAMS && ngrams * (BYTES_PER_NGRAM.counted + threads * BYTES_PER_NGRAM.fitted) < limit / 2;
}

/**
 * Refuses the tasks that are handed over together, before any starts, if one of them cannot fit in memory.
 * Fits that the cache holds never come here, so they are never refused.
 */
export function checkingMemory(
  executor: Executor,
  threads: number,
  note: (message: string) => void,
  limit: number = memoryLimit(),
): Executor {
  let data: LabelledRows;
  let check: MemoryCheck | undefined;
  let batch: { tasks: Task[]; checked: Promise<void> } | undefined;

  const checkTogether = (tasks: readonly Task[]): void => {
    batch = undefined;
    const doubtful = tasks.filter((task) => !plainlyFits(data, task, threads, limit));
    if (doubtful.length === 0) return;
    check ??= new MemoryCheck(data, threads, limit, note);
    check.demand(doubtful);
  };

  return {
    use(rows) {
      data = rows;
      executor.use(rows);
    },
    async run(task) {
      if (!batch) {
        const tasks: Task[] = [];
        batch = { tasks, checked: Promise.resolve(tasks).then(checkTogether) };
      }
      batch.tasks.push(task);
      await batch.checked;
      return executor.run(task);
    },
    close: () => executor.close(),
  };
}
