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

/** Copies bytes into `target`, which must have room. On shared memory this is several times as fast as set() or copy(). */
export function copyBytes(source: Uint8Array, target: Uint8Array, at: number): void {
  // fill() is the one method that uses a plain memcpy there.
  if (source.length > 0) Buffer.prototype.fill.call(target, source, at, at + source.length);
}
