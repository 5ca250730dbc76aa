// What runs and workers share on a Redis server.
//
// Data, partitions and results are named by a hash of their content or their task, so runs that need the same thing
// share it. A run claims a key by subscribing to the channel of the same name: the claim ends with its process, and
// nobody deletes a key that is claimed. A result's channel is also where its worker reports.
import * as z from 'zod';
import { NUMERICS_VERSION, type Task } from '../../fit/task.js';
import { hashOf } from '../../support/hash.js';
import type { RedisConnection } from './connection.js';
import { TIMING } from './timing.js';

/** Raise this with any change to the keys, jobs or messages. */
const PROTOCOL_VERSION = 3;

/** Runs and workers work together only when theirs are equal. */
export const VERSION = `${NUMERICS_VERSION}.${PROTOCOL_VERSION}`;

/** A job's data: a task, with hashes in place of its arrays. */
export interface QueuedTask extends Omit<Task, 'partition'> {
  readonly data: string;
  readonly partition: string;
}

export const idOf = (task: QueuedTask): string => hashOf(task);

/** What a worker publishes when it cannot do a task. An empty message says that the result may be there. */
export const failureSchema = z.object({ message: z.string(), isInputError: z.boolean() });

/** Every version must be able to read this. */
const presenceSchema = z.object({ role: z.enum(['run', 'worker']), version: z.string() });
export type Presence = z.infer<typeof presenceSchema>;

export function parseMessage<T>(schema: z.ZodType<T>, message: string): T | undefined {
  try {
    return schema.parse(JSON.parse(message));
  } catch {
    return undefined;
  }
}

/** BullMQ's keys for the queue as a whole, which have no expiry. The names are private, so its version is pinned. */
const QUEUE_KEYS = ['wait', 'active', 'meta', 'id', 'events', 'marker', 'stalled'];
/** While this one lasts, nobody looks for dead workers' jobs, so it must never be renewed. */
const STALLED_CHECK_KEY = 'stalled-check';
const DELETE_IF_EMPTY = `if redis.call('EXISTS', KEYS[1], KEYS[2]) == 0 then redis.call('UNLINK', unpack(KEYS)) end`;

export class Namespace {
  readonly queueName = 'tasks';
  private readonly prefix: string;

  constructor(private readonly connection: RedisConnection) {
    // Databases have their own keys, but share their channels.
    this.prefix = `textsweep:${connection.database}:v${VERSION}`;
  }

  /** BullMQ's check of the server would print to the console, so `connect` makes its own. */
  get queueOptions(): { connection: RedisConnection['commands']; prefix: string; skipVersionCheck: true } {
    return { connection: this.connection.commands, prefix: this.prefix, skipVersionCheck: true };
  }

  input(hash: string): string {
    return `${this.prefix}:input:${hash}`;
  }

  result(id: string): string {
    return `${this.prefix}:result:${id}`;
  }

  job(id: string): string {
    return `${this.prefix}:${this.queueName}:${id}`;
  }

  private presence(role: Presence['role']): string {
    return `textsweep:${this.connection.database}:${role}s`;
  }

  async announce(role: Presence['role']): Promise<void> {
    await this.connection.commands.publish(this.presence(role), JSON.stringify({ role, version: VERSION }));
  }

  async listen(roles: readonly Presence['role'][], hear: (presence: Presence) => void): Promise<void> {
    const channels = roles.map((role) => this.presence(role));
    this.connection.subscriber.on('message', (channel: string, message: string) => {
      const presence = channels.includes(channel) && parseMessage(presenceSchema, message);
      if (presence) hear(presence);
    });
    await this.connection.subscriber.subscribe(...channels);
  }

  async renewQueue(): Promise<void> {
    await Promise.all(QUEUE_KEYS.map((name) => this.connection.commands.pexpire(this.job(name), TIMING.keyLife)));
  }

  async deleteQueueIfEmpty(): Promise<void> {
    const keys = [...QUEUE_KEYS, STALLED_CHECK_KEY].map((name) => this.job(name));
    await this.connection.commands.eval(DELETE_IF_EMPTY, keys.length, ...keys);
  }
}
