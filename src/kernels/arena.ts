// This thread's working memory: the kernels can read it, and it is used again from fit to fit with no garbage.
import { RunError } from '../support/errors.js';
import { copyBytes } from '../support/shared-arrays.js';
import { growMemory, MAX_PAGES, wasmExports, wasmMemory } from './wasm.js';

const PAGE = 1 << 16;
const CACHE_LINE = 64;
/** All that WebAssembly can address. */
export const ARENA_BYTES = MAX_PAGES * PAGE;

// The first page holds the kernels' own variables.
let top = PAGE;
const buffers = new WeakSet<ArrayBufferLike>();

export type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

interface ArenaArrayType<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const inWholeLines = (bytes: number): number => Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;

function takeTop(bytes: number): number {
  const start = top;
  const end = start + bytes;
  if (end >= ARENA_BYTES) {
    throw new RunError(
      'One fit needs over 4 GB of working memory. Raise minDf, or set maxFeatures, hashing, shorter n-grams or data.sample.',
    );
  }
  const pages = wasmMemory().buffer.byteLength / PAGE;
  if (end > pages * PAGE) growMemory(Math.min(MAX_PAGES, Math.ceil((end * 1.25) / PAGE)) - pages);
  top = end;
  return start;
}

/** An array holding whatever was there before. It is valid until the enclosing `scoped` call returns. */
export function allocate<T extends NumberArray>(type: ArenaArrayType<T>, length: number): T {
  const start = takeTop(inWholeLines(length * type.BYTES_PER_ELEMENT));
  const { buffer } = wasmMemory();
  buffers.add(buffer);
  return new type(buffer, start, length);
}

/** For an array in the arena, where fill() would store one element at a time. */
export function cleared<T extends NumberArray>(array: T): T {
  wasmExports().clear(array.byteOffset, array.byteLength);
  return array;
}

export function zeros<T extends NumberArray>(type: ArenaArrayType<T>, length: number): T {
  return cleared(allocate(type, length));
}

/** Frees all that `work` allocated, once it returns. */
export function scoped<T>(work: () => T): T {
  const topBefore = top;
  try {
    return work();
  } finally {
    top = topBefore;
  }
}

export const freeBytes = (): number => ARENA_BYTES - top;

export const isInArena = (array: NumberArray): boolean => buffers.has(array.buffer);

/** The array itself, or a copy of one from elsewhere. */
export function inArena<T extends NumberArray>(array: T): T {
  if (isInArena(array)) return array;
  const copy = allocate(array.constructor as unknown as ArenaArrayType<T>, array.length);
  copyBytes(array, copy, 0);
  return copy;
}

/** Where a kernel finds the array. One from elsewhere is copied in. */
export function addressOf(array: NumberArray): number {
  return inArena(array).byteOffset;
}
