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
