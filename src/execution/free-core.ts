import { availableParallelism } from 'node:os';
import type { Executor } from '../fit/task.js';

/** Passes tasks on, and tells when fewer are left than there are cores: other work then slows none of them. */
export function watchingForFreeCore(
  executor: Executor,
  cores: number = availableParallelism(),
): { executor: Executor; coreIsFree: Promise<void> } {
  let left = 0;
  let check = (): void => {};
  const coreIsFree = new Promise<void>((resolve) => {
    check = () => {
      if (left < cores) resolve();
    };
  });
  const run: Executor['run'] = (task) => {
    // Tasks come in batches, so the first is no guide to how many there are.
    if (left++ === 0) setImmediate(check);
    return executor.run(task).finally(() => {
      left--;
      check();
    });
  };
  return { executor: { use: (data) => executor.use(data), run, close: () => executor.close() }, coreIsFree };
}
