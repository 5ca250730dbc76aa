import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { watchingForFreeCore } from '../../src/execution/free-core.js';

test.each([
  [2, 3],
  [4, 1],
  [5, 0],
])('with %i cores and four tasks, a core is free once %i are done', async (cores, expected) => {
  const finishers = [];
  const fake = { run: () => new Promise((resolve) => finishers.push(resolve)) };
  const { executor, coreIsFree } = watchingForFreeCore(fake, cores);
  const results = Promise.all([0, 1, 2, 3].map((task) => executor.run(task)));
  let done = 0;
  const doneWhenFree = coreIsFree.then(() => done);
  for (const finish of finishers) {
    await setImmediate();
    finish(done++);
  }
  expect(await doneWhenFree).toBe(expected);
  expect(await results).toEqual([0, 1, 2, 3]);
});
