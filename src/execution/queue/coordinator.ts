// The run's side of the queue. It trusts Redis to keep nothing: every few seconds it puts back whatever is missing.

import { Queue } from 'bullmq';
import { fittingRows, type LabelledRows } from '../../data/dataset.js';
import type { FitResult } from '../../fit/result.js';
import type { Task } from '../../fit/task.js';
import { InputError, RunError } from '../../support/errors.js';
import { checksumOf, packInParts } from '../../support/pack.js';
import { within } from '../../support/time-limit.js';
import type { Executor } from '../tasks/executor.js';
import { inWorkingOrder } from '../tasks/order.js';
import { connect, type RedisConnection } from './connection.js';
import { failureSchema, idOf, Namespace, parseMessage, type QueuedTask } from './protocol.js';
import { TIMING } from './timing.js';
import { deleteUnclaimed, isClaimed, readValue, renew, writeValue } from './values.js';
import { Watchdog } from './watchdog.js';

/** A dead worker's task stays in the queue, and does not count. Only one that Redis has lost is sent again. */
const MAX_ATTEMPTS = 6;

interface Submitted {
  readonly task: Task;
  resolve(results: FitResult[]): void;
  reject(error: unknown): void;
}

interface Pending {
  readonly id: string;
  readonly queued: QueuedTask;
  readonly callers: Submitted[];
  attempts: number;
}

class Coordinator implements Executor {
  private readonly names: Namespace;
  private readonly queue: Queue<QueuedTask>;
  private readonly watchdog: Watchdog;
  private readonly stopping = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private data: LabelledRows | undefined;
  private readonly submitted: Submitted[] = [];
  /** By the key of their result. */
  private readonly pending = new Map<string, Pending>();
  /** The data and the partitions: their hashes, and their packed parts by their keys. */
  private readonly hashes = new WeakMap<object, string>();
  private readonly inputs = new Map<string, readonly Uint8Array[]>();
  private sending = Promise.resolve();
  private readonly underWay = new Set<Promise<void>>();

  constructor(
    private readonly connection: RedisConnection,
    note: (message: string) => void,
  ) {
    this.names = new Namespace(connection);
    this.watchdog = new Watchdog(connection.server, note);
    this.queue = new Queue(this.names.queueName, { ...this.names.queueOptions, skipMetasUpdate: true });
    // These are the connection's errors again. It is watched already.
    this.queue.on('error', () => undefined);
  }

  async start(): Promise<void> {
    this.connection.subscriber.on('message', (key: string, message: string) => this.hear(key, message));
    await this.names.listen(['run', 'worker'], (presence) => this.watchdog.hear(presence));
    let isChecking = false;
    const check = async (): Promise<void> => {
      if (isChecking) return;
      isChecking = true;
      await this.inTurn(() => this.sendMissing([...this.pending.values()]));
      isChecking = false;
    };
    this.timers.push(
      setInterval(() => this.attempt(this.beat()), TIMING.beat),
      setInterval(() => this.attempt(check()), TIMING.check),
    );
  }

  use(data: LabelledRows): void {
    this.data = fittingRows(data);
  }

  run(task: Task): Promise<FitResult[]> {
    return new Promise((resolve, reject) => {
      this.stopping.signal.throwIfAborted();
      if (this.submitted.push({ task, resolve, reject }) === 1)
        setImmediate(() => this.attempt(this.inTurn(() => this.submit())));
    });
  }

  async close(): Promise<void> {
    this.stop(new RunError('The run was stopped.'));
    if (this.connection.commands.status === 'ready') await within(TIMING.leaving, this.cleanUp()).catch(() => {});
    this.connection.close();
  }

  private attempt(work: Promise<void>): void {
    const attempt = work
      .catch((error) => this.stop(this.connection.explain(error)))
      .finally(() => this.underWay.delete(attempt));
    this.underWay.add(attempt);
  }

  private inTurn(send: () => Promise<void>): Promise<void> {
    this.sending = this.sending.then(() => (this.stopping.signal.aborted ? undefined : send()));
    return this.sending;
  }

  private stop(reason: Error): void {
    this.stopping.abort(reason);
    for (const timer of this.timers) clearInterval(timer);
    const callers = [...this.pending.values()].flatMap((pending) => pending.callers);
    for (const { reject } of [...this.submitted, ...callers]) reject(this.stopping.signal.reason);
  }

  private async beat(): Promise<void> {
    if (this.pending.size === 0) return;
    this.watchdog.beat();
    await this.names.announce('run');
  }

  private async submit(): Promise<void> {
    if (!this.data) throw new Error('the executor has no data');
    const batch = inWorkingOrder(this.submitted.splice(0)).map((caller) => this.register(caller));
    const fresh = batch.filter(({ callers }) => callers.length === 1);
    if (fresh.length > 0) await this.connection.subscriber.subscribe(...fresh.map(({ id }) => this.names.result(id)));
    await this.sendMissing(fresh);
  }

  private register(caller: Submitted): Pending {
    const { task } = caller;
    const queued = { ...task, data: this.hashOf(this.data as LabelledRows), partition: this.hashOf(task.partition) };
    const id = idOf(queued);
    const pending = this.pending.get(this.names.result(id)) ?? { id, queued, callers: [], attempts: 0 };
    this.pending.set(this.names.result(id), pending);
    pending.callers.push(caller);
    return pending;
  }

  private hashOf(input: object): string {
    const known = this.hashes.get(input);
    if (known) return known;
    const parts = packInParts(input);
    const hash = checksumOf(parts[0]);
    this.hashes.set(input, hash);
    this.inputs.set(this.names.input(hash), parts);
    return hash;
  }

  private async sendMissing(tasks: readonly Pending[]): Promise<void> {
    if (this.inputs.size === 0) return;
    const { commands, subscriber, server } = this.connection;
    await subscriber.subscribe(...this.inputs.keys());
    for (const [key, parts] of this.inputs) {
      if (!(await renew(commands, key))) await writeValue(commands, key, parts, this.stopping.signal);
    }
    // A worker stores the result before it removes the job, so they are looked for the other way round.
    const isMissing = await Promise.all(
      tasks.map(async ({ id }) => !(await renew(commands, this.names.job(id))) && !(await this.collect(id))),
    );
    const missing = tasks.filter((_, index) => isMissing[index]);
    if (missing.filter((task) => ++task.attempts > MAX_ATTEMPTS).length > 0) {
      throw new RunError(`Redis at ${server} keeps losing this run's keys. Check its maxmemory and maxmemory-policy.`);
    }
    const removal = { removeOnComplete: true, removeOnFail: true };
    await this.queue.addBulk(
      missing.map(({ id, queued }) => ({ name: 'task', data: queued, opts: { jobId: id, ...removal } })),
    );
    await Promise.all([this.names.renewQueue(), ...missing.map(({ id }) => renew(commands, this.names.job(id)))]);
  }

  private hear(key: string, message: string): void {
    const pending = this.pending.get(key);
    if (!pending || this.stopping.signal.aborted) return;
    const failure = parseMessage(failureSchema, message);
    if (failure) this.stop(new (failure.isInputError ? InputError : RunError)(failure.message));
    else this.attempt(this.collect(pending.id).then(() => {}));
  }

  /** Hands over a task's result if it is there. True once that has been done. */
  private async collect(id: string): Promise<boolean> {
    const key = this.names.result(id);
    const results = this.pending.has(key) && (await readValue(this.connection.commands, key));
    const pending = this.pending.get(key);
    if (!pending) return true;
    if (!results || this.stopping.signal.aborted) return false;
    this.pending.delete(key);
    for (const { resolve } of pending.callers) resolve(results as FitResult[]);
    // By the time that Redis answers, the caller has cached the fits.
    await this.connection.subscriber.unsubscribe(key);
    await deleteUnclaimed(this.connection.commands, key);
    return true;
  }

  /** Results that were not collected are left to expire, for the next attempt to find. */
  private async cleanUp(): Promise<void> {
    const { commands, subscriber } = this.connection;
    await Promise.all(this.underWay);
    await subscriber.unsubscribe();
    await Promise.all([
      ...[...this.inputs.keys()].map((key) => deleteUnclaimed(commands, key)),
      ...[...this.pending].map(async ([key, { id }]) => (await isClaimed(commands, key)) || this.queue.remove(id)),
    ]);
    await this.names.deleteQueueIfEmpty();
  }
}

/** An executor whose tasks are done by `textsweep worker` processes. Rejects if Redis cannot be used. */
export async function startQueue(url: string, note: (message: string) => void): Promise<Executor> {
  const connection = await connect(url, note);
  const coordinator = new Coordinator(connection, note);
  try {
    await coordinator.start();
  } catch (error) {
    connection.close();
    throw connection.explain(error);
  }
  return coordinator;
}
