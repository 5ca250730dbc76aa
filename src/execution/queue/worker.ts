// The worker's side of the queue. Fits run on threads, so this one stays free to renew the locks on their jobs.

import { hostname } from 'node:os';
import { type Job, WaitingError, Worker } from 'bullmq';
import type { LabelledRows } from '../../data/dataset.js';
import type { FitResult } from '../../fit/result.js';
import { InputError } from '../../support/errors.js';
import { pack } from '../../support/pack.js';
import { within } from '../../support/time-limit.js';
import { runningOn } from '../threads/executor.js';
import { Pool } from '../threads/pool.js';
import { checkedPartition, checkedRows, checkedTask } from './checks.js';
import { connect, type RedisConnection } from './connection.js';
import { DatasetCache } from './dataset-cache.js';
import { Namespace, type Presence, type QueuedTask, VERSION } from './protocol.js';
import { ReadWriteLock } from './read-write-lock.js';
import { TIMING } from './timing.js';
import { isClaimed, readValue, renew, writeValue } from './values.js';

/** A task that has been with this many workers when they died gets one more try, alone, so that the blame is clear. */
const DEATHS_BEFORE_LAST_TRY = 2;
const KILLS_WORKERS = 'Each worker that took this fit died, perhaps for want of memory.';

export interface RunningWorker {
  /** Hands unfinished tasks back to the queue, and ends. */
  leave(): Promise<void>;
}

class QueueWorker implements RunningWorker {
  private readonly names: Namespace;
  private readonly datasets: DatasetCache;
  private readonly jobs: Worker;
  private readonly lock = new ReadWriteLock();
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly otherVersions = new Set<string>();
  private isLeaving = false;

  constructor(
    private readonly connection: RedisConnection,
    threads: number,
    private readonly note: (message: string) => void,
  ) {
    this.names = new Namespace(connection);
    this.datasets = new DatasetCache(
      () => runningOn(new Pool(threads), note),
      (hash) => this.download(hash),
    );
    this.jobs = new Worker(this.names.queueName, (job, token) => this.process(job, token), {
      ...this.names.queueOptions,
      autorun: false,
      concurrency: threads,
      lockDuration: TIMING.lock,
      lockRenewTime: TIMING.check,
      stalledInterval: TIMING.check,
      runRetryDelay: TIMING.beat,
      // BullMQ would fail such a job without a word to the run. `resultsOf` does it instead.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    // A lost connection is noted already, and a lost lock only means that a task may be done twice.
    this.jobs.on('error', () => undefined);
    // Only now is the job gone, so that a run which ends on this result finds nothing left.
    this.jobs.on('completed', ({ id }) => quietly(connection.commands.publish(this.names.result(String(id)), '')));
  }

  async start(): Promise<void> {
    await this.names.listen(['run'], (presence) => this.hear(presence));
    await this.names.announce('worker');
    const every = (interval: number, act: () => Promise<void>): NodeJS.Timeout =>
      setInterval(() => this.connection.commands.status === 'ready' && quietly(act()), interval);
    this.timers.push(
      every(TIMING.beat, () => this.names.announce('worker')),
      every(TIMING.beat, () => this.names.renewQueue()),
    );
    quietly(this.jobs.run());
  }

  async leave(): Promise<void> {
    this.isLeaving = true;
    for (const timer of this.timers) clearInterval(timer);
    const closing = Promise.all([this.jobs.close(), this.datasets.close()])
      .then(() => this.names.renewQueue())
      .then(() => this.names.deleteQueueIfEmpty());
    await within(TIMING.leaving, closing).catch(() => {});
    this.connection.close();
  }

  private hear({ version }: Presence): void {
    if (version === VERSION || this.otherVersions.has(version)) return;
    this.otherVersions.add(version);
    this.note(`A run refuses this worker: its numerics are version ${version}, and this worker's are ${VERSION}.`);
  }

  private readInput(hash: string): Promise<unknown> {
    return readValue(this.connection.commands, this.names.input(hash), { checksum: hash, shared: true });
  }

  private async download(hash: string): Promise<LabelledRows | undefined> {
    const value = await this.readInput(hash);
    if (value === undefined) return undefined;
    const rows = checkedRows(value);
    this.note(`Received data ${hash.slice(0, 10)}, with ${rows.labels.length} rows.`);
    return rows;
  }

  /** A job that ends with no result and no failure is sent again, with its data, if a run still wants it. */
  private async process(job: Job, token?: string): Promise<void> {
    const { commands, explain } = this.connection;
    const key = this.names.result(String(job.id));
    try {
      const [isWanted, isDone] = await Promise.all([isClaimed(commands, key), renew(commands, key)]);
      if (!isWanted || isDone) return;
      const results = await this.resultsOf(job);
      if (results) return await writeValue(commands, key, [pack(results)]);
    } catch (error) {
      if (!this.isLeaving) {
        const { message } = explain(error);
        this.note(`A task failed. ${message}`);
        const failure = {
          message: `The worker on ${hostname()} failed. ${message}`,
          isInputError: error instanceof InputError,
        };
        await commands.publish(key, JSON.stringify(failure));
      }
    }
    if (!this.isLeaving) return;
    await job.moveToWait(token);
    throw new WaitingError();
  }

  private async resultsOf(job: Job): Promise<FitResult[] | undefined> {
    const task = checkedTask(String(job.id), job.data);
    // A job's progress is how many deaths it had seen when its last try began.
    if (job.progress && job.stalledCounter > Number(job.progress))
      return task.fits.map(() => ({ status: 'failed', error: KILLS_WORKERS }));
    const isLastTry = job.stalledCounter >= DEATHS_BEFORE_LAST_TRY;
    return this.lock.take(isLastTry, async () => {
      if (isLastTry) await job.updateProgress(job.stalledCounter);
      return this.fit(task, String(job.id).slice(0, 10));
    });
  }

  private fit({ data, partition, ...task }: QueuedTask, name: string): Promise<FitResult[] | undefined> {
    return this.datasets.withData(data, async (rows, executor) => {
      const roles = await this.readInput(partition);
      if (roles === undefined) return undefined;
      const started = performance.now();
      this.note(`Task ${name} started, with ${task.fits.length} ${task.fits.length === 1 ? 'fit' : 'fits'}.`);
      const results = await executor.run({ ...task, partition: checkedPartition(roles, rows) });
      this.note(`Task ${name} took ${((performance.now() - started) / 1000).toFixed(2)} s.`);
      return results;
    });
  }
}

function quietly(work: Promise<unknown>): void {
  work.catch(() => {});
}

/** Takes tasks until it is told to leave. Rejects if Redis cannot be used. */
export async function startWorker(
  redis: string,
  threads: number,
  note: (message: string) => void,
): Promise<RunningWorker> {
  const connection = await connect(redis, note);
  const worker = new QueueWorker(connection, threads, note);
  try {
    await worker.start();
  } catch (error) {
    await worker.leave();
    throw connection.explain(error);
  }
  note(
    `Waiting for tasks from Redis at ${connection.server}, with ${threads} ${threads === 1 ? 'thread' : 'threads'}.`,
  );
  return worker;
}
