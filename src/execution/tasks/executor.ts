import type { LabelledRows } from '../../data/dataset.js';
import type { FitResult } from '../../fit/result.js';
import type { Task } from '../../fit/task.js';

/** Runs tasks: on this machine's threads, or through a queue. */
export interface Executor {
  /** Call once, before `run`. An executor starts up without data, so that this overlaps with reading it. */
  use(data: LabelledRows): void;
  /**
   * A result per fit, in order. Hand over all known tasks at once: the executor orders them.
   * A fit that throws gives a failed result; the promise rejects only when the run cannot go on.
   */
  run(task: Task): Promise<FitResult[]>;
  /** Stops at once. Unfinished tasks reject. */
  close(): Promise<void>;
}

export function closingOnce(executor: Executor): Executor {
  let closing: Promise<void> | undefined;
  return {
    use: (data) => executor.use(data),
    run: (task) => executor.run(task),
    close: () => (closing ??= executor.close()),
  };
}
