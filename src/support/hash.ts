import { createHash } from 'node:crypto';
import { isMapping } from './mapping.js';

/** JSON with sorted keys: equal values give equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    isMapping(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

/** SHA-256, in hex, of typed arrays and JSON values. */
export function hashOf(...parts: unknown[]): string {
  const hash = createHash('sha256');
  const step = 1 << 30; // update() takes under 2 GiB at a time
  for (const part of parts) {
    const bytes = ArrayBuffer.isView(part)
      ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
      : Buffer.from(canonicalJson(part));
    hash.update(`${bytes.length}:`);
    for (let start = 0; start < bytes.length; start += step) hash.update(bytes.subarray(start, start + step));
  }
  return hash.digest('hex');
}
