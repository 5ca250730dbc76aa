// One binary container for fit results, model files and queued data: JSON with its typed arrays kept raw.
// Layout: "TSWP", SHA-256 of the rest, the JSON's length (uint32 LE), the JSON, then each array at a multiple of 8.
// This file reads it, with nothing of Node's. pack.ts writes it.

export const MAGIC = 'TSWP';
export const CHECKED_FROM = 36;
export const JSON_FROM = 40;
export const ARRAY_KEY = '\u0000array';
const ARRAY_TYPES = { Uint8Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array };

type ArrayPlace = [type: keyof typeof ARRAY_TYPES, start: number, bytes: number];

/** SHA-256. */
export type HashFunction = (bytes: Uint8Array) => Uint8Array;

export const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;

export function isPacked(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

/** Undefined when the bytes are torn or altered. Arrays in shared bytes stay where they are; others are copied. */
export function readPacked<T>(packed: Uint8Array, digest: HashFunction): T | undefined {
  if (packed.length < JSON_FROM || !isPacked(packed)) return undefined;
  if (digest(packed.subarray(CHECKED_FROM)).some((byte, at) => byte !== packed[MAGIC.length + at])) return undefined;
  const source = packed.buffer as ArrayBuffer;
  const isShared = source[Symbol.toStringTag] !== 'ArrayBuffer';
  const jsonEnd = JSON_FROM + new DataView(source, packed.byteOffset).getUint32(CHECKED_FROM, true);
  const json = packed.subarray(JSON_FROM, jsonEnd);
  // JSON.parse's own reviver would be called for each of a model's words, and take most of the time.
  const revived = (item: object): unknown => {
    const fields = item as Record<string | number, unknown>;
    const place = fields[ARRAY_KEY];
    if (!Array.isArray(place)) {
      for (const key of Array.isArray(item) ? item.keys() : Object.keys(item)) {
        const field = fields[key];
        if (typeof field === 'object' && field !== null) fields[key] = revived(field);
      }
      return item;
    }
    const [type, start, bytes] = place as ArrayPlace;
    const from = packed.byteOffset + aligned(jsonEnd) + start;
    return isShared
      ? new ARRAY_TYPES[type](source, from, bytes / ARRAY_TYPES[type].BYTES_PER_ELEMENT)
      : new ARRAY_TYPES[type](source.slice(from, from + bytes));
  };
  // Browsers refuse to decode shared bytes.
  return (revived([JSON.parse(new TextDecoder().decode(isShared ? new Uint8Array(json) : json))]) as T[])[0];
}
