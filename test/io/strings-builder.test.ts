import { expect, test } from 'vitest';
import { cellsOf } from '../../src/io/read/table.js';
import { StringsBuilder } from '../../src/io/strings-builder.js';
import { touch } from '../../src/support/shared-arrays.js';

const ROW = 'é'.repeat(50_000);

function build(rows, touchAhead) {
  const builder = new StringsBuilder(64 << 20, (bytes) => touchAhead(bytes, builder.finish().bytes.length));
  const cells = [cellsOf([ROW])];
  for (let row = 0; row < rows; row++) builder.add(cells, 0);
  return builder.finish();
}

test('a long column has its memory touched once, and always ahead of its end', () => {
  const asked = [];
  const { bytes } = build(300, ({ byteOffset, length }, size) => asked.push({ from: byteOffset, length, size }));
  for (const [index, { from, size }] of asked.entries()) {
    expect(from).toBeGreaterThan(size);
    if (index > 0) expect(from).toBe(asked[index - 1].from + asked[index - 1].length);
  }
  const end = asked.at(-1).from + asked.at(-1).length;
  expect(end).toBeGreaterThan(bytes.length);
  expect(end).toBeLessThan(1.3 * bytes.length);
});

test('a short column asks for no help', () => {
  const asked = [];
  build(20, (bytes) => asked.push(bytes));
  expect(asked).toEqual([]);
});

test('a touch that comes late changes no byte', () => {
  const bytes = new Uint8Array(new SharedArrayBuffer(256 * 4096));
  const pageOf = (at) => at >> 12;
  bytes.set(bytes.map((_, at) => pageOf(at)));
  touch(bytes);
  expect(bytes.every((byte, at) => byte === pageOf(at))).toBe(true);
});
