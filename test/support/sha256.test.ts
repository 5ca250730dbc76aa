import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { sha256 } from '../../src/support/sha256.js';

test("the digest is node:crypto's at every length around the padding, wherever the bytes lie in their buffer", () => {
  const all = Uint8Array.from({ length: 100_010 }, (_, at) => Math.imul(at, 2654435761) >>> 24);
  for (const length of [...new Array(200).keys(), 100_000]) {
    const bytes = all.subarray(length % 7, (length % 7) + length);
    expect(Buffer.from(sha256(bytes)).toString('hex')).toBe(createHash('sha256').update(bytes).digest('hex'));
  }
});
