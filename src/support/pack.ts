// Writes the container that packed.ts describes, and reads it with Node's own hash.
import { createHash } from 'node:crypto';
import { ARRAY_KEY, aligned, CHECKED_FROM, type HashFunction, JSON_FROM, MAGIC, readPacked } from './packed.js';

/** Of the parts, one after another. */
function checksum(parts: readonly Uint8Array[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) {
    for (let start = 0; start < part.length; start += 1 << 30) hash.update(part.subarray(start, start + (1 << 30)));
  }
  return hash.digest();
}

/** The packed bytes as parts, which leaves the value's arrays uncopied. The first part carries the checksum. */
export function packInParts(value: unknown): [Buffer, ...Uint8Array[]] {
  const arrays: Uint8Array[] = [];
  let size = 0;
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
    const item = this[key]; // before Buffer's toJSON
    if (!ArrayBuffer.isView(item)) return converted;
    const start = size;
    size = aligned(start + item.byteLength);
    arrays.push(new Uint8Array(item.buffer, item.byteOffset, item.byteLength));
    arrays.push(new Uint8Array(size - start - item.byteLength));
    return { [ARRAY_KEY]: [(item as Uint8Array)[Symbol.toStringTag], start, item.byteLength] };
  });
  const jsonBytes = Buffer.byteLength(json);
  const head = Buffer.alloc(aligned(JSON_FROM + jsonBytes));
  head.write(MAGIC);
  head.writeUInt32LE(jsonBytes, CHECKED_FROM);
  head.write(json, JSON_FROM, jsonBytes);
  head.set(checksum([head.subarray(CHECKED_FROM), ...arrays]), MAGIC.length);
  return [head, ...arrays];
}

export function pack(value: unknown): Buffer {
  return Buffer.concat(packInParts(value));
}

/** The checksum that the bytes carry, in hex: a name for their content. `unpack` checks it. */
export function checksumOf(packed: Buffer): string {
  return packed.toString('hex', MAGIC.length, CHECKED_FROM);
}

export const nativeDigest: HashFunction = (bytes) => checksum([bytes]);

/** Undefined when the bytes are torn or altered. Arrays in shared bytes stay where they are; others are copied. */
export function unpack<T>(packed: Uint8Array): T | undefined {
  return readPacked<T>(packed, nativeDigest);
}
