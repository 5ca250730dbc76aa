// One binary container for fit results, model files and queued data: JSON with its typed arrays kept raw.
// Layout: "TSWP", SHA-256 of the rest, the JSON's length (uint32 LE), the JSON, then each array at a multiple of 8.
import { createHash } from 'node:crypto';

const MAGIC = 'TSWP';
const CHECKED_FROM = 36;
const JSON_FROM = 40;
const ARRAY_KEY = '\u0000array';
const ARRAY_TYPES = { Uint8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array };

type ArrayPlace = [type: keyof typeof ARRAY_TYPES, start: number, bytes: number];

const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;

/** Of the parts, one after another. */
function checksum([first, ...others]: readonly Uint8Array[]): Buffer {
  const hash = createHash('sha256');
  for (const part of [first.subarray(CHECKED_FROM), ...others]) {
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
  head.set(checksum([head, ...arrays]), MAGIC.length);
  return [head, ...arrays];
}

export function pack(value: unknown): Buffer {
  return Buffer.concat(packInParts(value));
}

/** The checksum that the bytes carry, in hex: a name for their content. `unpack` checks it. */
export function checksumOf(packed: Buffer): string {
  return packed.toString('hex', MAGIC.length, CHECKED_FROM);
}

export function isPacked(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(0, MAGIC.length)).toString('latin1') === MAGIC;
}

/** Undefined when the bytes are torn or altered. Arrays in shared bytes stay where they are; others are copied. */
export function unpack<T>(packed: Uint8Array): T | undefined {
  if (packed.length < JSON_FROM || !isPacked(packed)) return undefined;
  if (!checksum([packed]).equals(packed.subarray(MAGIC.length, CHECKED_FROM))) return undefined;
  const buffer = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  const jsonEnd = JSON_FROM + buffer.readUInt32LE(CHECKED_FROM);
  return JSON.parse(buffer.toString('utf8', JSON_FROM, jsonEnd), (_, item: unknown) => {
    const place = (item as Record<string, unknown> | null)?.[ARRAY_KEY];
    if (!Array.isArray(place)) return item;
    const [type, start, bytes] = place as ArrayPlace;
    const from = packed.byteOffset + aligned(jsonEnd) + start;
    const source = packed.buffer as ArrayBuffer;
    return packed.buffer instanceof SharedArrayBuffer
      ? new ARRAY_TYPES[type](source, from, bytes / ARRAY_TYPES[type].BYTES_PER_ELEMENT)
      : new ARRAY_TYPES[type](source.slice(from, from + bytes));
  }) as T;
}
