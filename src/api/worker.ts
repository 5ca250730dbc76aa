import type { RunningWorker } from '../execution/queue/worker.js';
import { threadCount } from '../execution/threads/pool.js';
import type { Listeners } from '../support/messages.js';
import { Messages } from '../support/messages.js';

/** Takes tasks from a Redis server until it is told to leave. */
export async function joinQueue(
  request: Listeners & { readonly redis: string; readonly workers?: number },
): Promise<RunningWorker> {
  const { startWorker } = await import('../execution/queue/worker.js');
  return startWorker(request.redis, threadCount(request.workers), new Messages(request).status);
}
