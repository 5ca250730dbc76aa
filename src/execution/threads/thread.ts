// The entry of a worker thread.
import { InputError, RunError } from '../../support/errors.js';

// Awaited, so that the pool cannot load it with require(): Node aborts if a thread is ended in the middle of that.
const jobs = await import('./jobs.js');

export type Jobs = typeof jobs;

/** An error that is thrown across threads loses its class, and with it its exit code. So ours are sent as data. */
export type ThreadReply<Result> = { result: Result } | { error: Pick<InputError | RunError, 'name' | 'message'> };

export function runJob({ name, job }: { name: keyof Jobs; job: never }): ThreadReply<unknown> {
  try {
    return { result: jobs[name](job) };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    return { error: { name: error.name, message: error.message } };
  }
}
