import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { CacheFolder } from '../support/cache-folder.js';
import { InputError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import { sharedArray } from '../support/shared-arrays.js';
import { countOf, type Strings, stringAt } from '../support/strings.js';
import { counted, mebibytes } from '../support/wording.js';
import type { Encoder } from './encoder.js';

interface EmbedOptions {
  readonly cacheDir: string | null;
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** Counts the distinct texts that the cache lacks. */
  onProgress?(done: number, total: number): void;
}

interface Vectors {
  /** Row by row, in shared memory. */
  readonly vectors: Float32Array;
  readonly cutRows: number;
  /** This and `cached` count distinct texts. */
  readonly computed: number;
  readonly cached: number;
  /** The mean over the distinct texts, measured now or remembered in the cache. */
  readonly secondsPerText: number | null;
}

/** Texts that were embedded together. */
interface Piece {
  readonly keys: readonly string[];
  readonly vectors: Float32Array;
  readonly isCut: Uint8Array;
  readonly seconds: number;
}

/** Raise the version when the format changes, or the vector that a text gets. */
const FORMAT_FOLDER = 'vectors-v1';
/** About how much work an interrupt loses. */
const PIECE_SECONDS = 1;
const FIRST_PIECE_TEXTS = 16;

const keyOf = (text: Uint8Array): string => createHash('sha256').update(text).digest().toString('base64url', 0, 18);

function rowsByKey(texts: Strings): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (let row = 0; row < countOf(texts); row++) {
    const key = keyOf(texts.bytes.subarray(texts.offsets[row], texts.offsets[row + 1]));
    const rows = groups.get(key);
    if (rows) rows.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

function allocate(rows: number, dimensions: number): Float32Array {
  try {
    return sharedArray(Float32Array, rows * dimensions);
  } catch {
    const size = mebibytes(4 * rows * dimensions);
    throw new InputError(`The vectors of ${counted(rows, 'row')} need ${size}, which is too much. Use fewer rows.`);
  }
}

/** Does not wait for the work once the signal is raised. */
function unlessAborted<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', abort);
    work()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });
}

async function* computePieces(
  encoder: Encoder,
  texts: Strings,
  missing: ReadonlyMap<string, readonly number[]>,
  signal?: AbortSignal,
): AsyncGenerator<Piece> {
  // Texts of like length fill batches. The longest go first, so that a piece is seldom slower than the one before.
  const queue = Array.from(missing, ([key, [row]]) => ({
    key,
    row,
    size: texts.offsets[row + 1] - texts.offsets[row],
  }));
  queue.sort((a, b) => b.size - a.size);
  // Starts the runtime, which is no part of the time for a text.
  await unlessAborted(() => encoder.embed([]), signal);
  for (let done = 0, count = FIRST_PIECE_TEXTS; done < queue.length; ) {
    const part = queue.slice(done, done + count);
    const started = performance.now();
    const embedded = await unlessAborted(() => encoder.embed(part.map(({ row }) => stringAt(texts, row))), signal);
    const seconds = (performance.now() - started) / 1000;
    yield { keys: part.map(({ key }) => key), ...embedded, seconds };
    done += part.length;
    count = Math.ceil(count * Math.min(4, PIECE_SECONDS / seconds));
  }
}

/** A vector for each row. Each distinct text is embedded once, unless the cache has it. */
export async function embedAll(encoder: Encoder, texts: Strings, options: EmbedOptions): Promise<Vectors> {
  const { cacheDir, signal, warn, onProgress } = options;
  const { dimensions } = encoder;
  const cache = cacheDir === null ? undefined : new CacheFolder<Piece>('vector', join(cacheDir, FORMAT_FOLDER), warn);
  // The hash stands for the model, whatever its name or place.
  const group = hashOf({ ...encoder.spec, model: encoder.hash }).slice(0, 24);
  const vectors = allocate(countOf(texts), dimensions);
  const missing = rowsByKey(texts);
  const distinct = missing.size;
  let cutRows = 0;
  let seconds = 0;

  function place(piece: Piece): void {
    piece.keys.forEach((key, index) => {
      for (const row of missing.get(key) ?? []) {
        vectors.set(piece.vectors.subarray(index * dimensions, (index + 1) * dimensions), row * dimensions);
        cutRows += piece.isCut[index];
      }
      if (missing.delete(key)) seconds += piece.seconds / piece.keys.length;
    });
  }

  for (const piece of cache?.read(group) ?? []) {
    place(piece);
    if (missing.size === 0) break;
    await unlessAborted(setImmediate, signal);
  }
  const computed = missing.size;
  if (computed > 0) {
    onProgress?.(0, computed);
    for await (const piece of computePieces(encoder, texts, missing, signal)) {
      cache?.write(group, piece.keys, piece);
      place(piece);
      onProgress?.(computed - missing.size, computed);
    }
  }
  return {
    vectors,
    cutRows,
    computed,
    cached: distinct - computed,
    secondsPerText: distinct ? seconds / distinct : null,
  };
}
