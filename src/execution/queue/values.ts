// Packed values of any size. Each is a Redis hash of numbered chunks, which appears whole or not at all.
import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { checksumOf, unpack } from '../../support/pack.js';
import { copyBytes } from '../../support/shared-arrays.js';
import { TIMING } from './timing.js';

/** Redis takes 512 MB in one piece, but serves nobody else on that connection meanwhile: locks would lapse. */
const CHUNK_BYTES = 1 << 20;

// Scripts, so that no key starts without an expiry, and a command that is sent again after a break does no harm.
const START = `redis.call('HSET', KEYS[1], 0, ARGV[1]) redis.call('PEXPIRE', KEYS[1], ARGV[2])`;
const FINISH = `if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('RENAME', KEYS[1], KEYS[2]) end`;
const DELETE_UNCLAIMED = `if redis.call('PUBSUB', 'NUMSUB', KEYS[1])[2] == 0 then redis.call('UNLINK', KEYS[1]) end`;

/** So that this side works on one while Redis works on the other. */
async function twoAtATime<T>(items: Iterable<T>, work: (item: T, index: number) => Promise<void>): Promise<void> {
  const waiting = [...items].entries();
  const drain = async (): Promise<void> => {
    for (const [index, item] of waiting) await work(item, index);
  };
  const outcomes = await Promise.allSettled([drain(), drain()]);
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

function* chunksOf(parts: readonly Uint8Array[]): Generator<Buffer> {
  for (const { buffer, byteOffset, length } of parts) {
    for (let at = 0; at < length; at += CHUNK_BYTES) {
      yield Buffer.from(buffer, byteOffset + at, Math.min(CHUNK_BYTES, length - at));
    }
  }
}

async function addChunk(redis: Redis, key: string, chunk: number, bytes: Buffer): Promise<void> {
  if (chunk === 0) return void (await redis.eval(START, 1, key, bytes, TIMING.keyLife));
  // Not a script, which would copy the bytes twice more on the server.
  await Promise.all([redis.hset(key, chunk, bytes), renew(redis, key)]);
}

/** `parts` are the packed bytes, one after another. */
export async function writeValue(
  redis: Redis,
  key: string,
  parts: readonly Uint8Array[],
  signal?: AbortSignal,
): Promise<void> {
  const draft = `${key}:${randomUUID()}`;
  try {
    await twoAtATime(chunksOf(parts), (bytes, chunk) => {
      signal?.throwIfAborted();
      return addChunk(redis, draft, chunk, bytes);
    });
  } catch (error) {
    await redis.unlink(draft);
    throw error;
  }
  await redis.eval(FINISH, 2, draft, key);
}

/** Undefined if it is not there. One that is damaged, or has another checksum than expected, is deleted. */
export async function readValue(
  redis: Redis,
  key: string,
  { checksum, shared = false }: { checksum?: string; shared?: boolean } = {},
): Promise<unknown> {
  const chunks = await redis.hlen(key);
  if (chunks === 0) return undefined;
  const size = chunks * CHUNK_BYTES;
  const buffer = shared ? Buffer.from(new SharedArrayBuffer(size)) : Buffer.allocUnsafe(size);
  let length = 0;
  for (let chunk = 0; chunk < chunks; chunk++) {
    const bytes = await redis.hgetBuffer(key, String(chunk));
    if (!bytes || bytes.length > CHUNK_BYTES) break;
    copyBytes(bytes, buffer, length);
    length += bytes.length;
  }
  const packed = buffer.subarray(0, length);
  const value = checksum === undefined || checksumOf(packed) === checksum ? unpack(packed) : undefined;
  if (value === undefined) await redis.unlink(key);
  return value;
}

/** Puts off a key's expiry. False if there is no such key. */
export async function renew(redis: Redis, key: string): Promise<boolean> {
  return (await redis.pexpire(key, TIMING.keyLife)) === 1;
}

export async function isClaimed(redis: Redis, key: string): Promise<boolean> {
  return Number((await redis.pubsub('NUMSUB', key))[1]) > 0;
}

export async function deleteUnclaimed(redis: Redis, key: string): Promise<void> {
  await redis.eval(DELETE_UNCLAIMED, 1, key);
}
