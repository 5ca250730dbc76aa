interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads read without a copy. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const copy = sharedArray(type, values.length);
  copy.set(values);
  return copy;
}

const PAGE_BYTES = 4096;

/** Has another thread call `touch`, and does not wait for it. */
export type TouchAhead = (bytes: Uint8Array) => void;

/** The system is slow to hand over a page at its first use. This uses each, and changes nothing even mid-write. */
export function touch(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += PAGE_BYTES) Atomics.compareExchange(bytes, at, 255, 255);
}

/**
 * Copies all of `source` into `target`, from its byte `at`; there must be room. On shared memory this is several
 * times as fast as set() or copy().
 */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView, at: number): void {
  const { byteLength } = source;
  if (byteLength === 0) return;
  // fill() is the one method that uses a plain memcpy there.
  const bytes = source instanceof Uint8Array ? source : new Uint8Array(source.buffer, source.byteOffset, byteLength);
  Buffer.from(target.buffer, target.byteOffset + at, byteLength).fill(bytes);
}
