import { isAscii } from 'node:buffer';
import { sharedArray, sharedCopy } from './shared-arrays.js';

/** Strings as UTF-8 in shared memory, outside the JavaScript heap. String i is bytes[offsets[i] .. offsets[i + 1]). */
export interface Strings {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
}

export function countOf(strings: Strings): number {
  return strings.offsets.length - 1;
}

export function stringAt({ bytes, offsets }: Strings, index: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + offsets[index], offsets[index + 1] - offsets[index]).toString();
}

/** In UTF-16 code units, as a string's `length` is. */
export function lengthAt(strings: Strings, index: number): number {
  const own = strings.bytes.subarray(strings.offsets[index], strings.offsets[index + 1]);
  return isAscii(own) ? own.length : stringAt(strings, index).length;
}

export function toStrings(values: readonly string[]): Strings {
  const offsets = sharedArray(Uint32Array, values.length + 1);
  values.forEach((value, index) => {
    offsets[index + 1] = offsets[index] + Buffer.byteLength(value);
  });
  const bytes = sharedArray(Uint8Array, offsets[values.length]);
  const writer = Buffer.from(bytes.buffer);
  for (let index = 0; index < values.length; index++) writer.write(values[index], offsets[index]);
  return { bytes, offsets };
}

/** Each run of `width` numbers as a string of bytes, for what compares or hashes strings. */
export function asStrings(numbers: Int32Array, width = 1): Strings {
  const offsets = sharedArray(Uint32Array, numbers.length / width + 1);
  for (let index = 0; index < offsets.length; index++) offsets[index] = 4 * width * index;
  return {
    bytes: sharedCopy(Uint8Array, new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength)),
    offsets,
  };
}
