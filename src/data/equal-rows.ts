import { countOf, type Strings } from '../support/strings.js';

/** A longer string is first hashed on this many bytes from each of its start, middle and end. */
const SAMPLE = 16;
/** Strings that look alike in their samples, as filled-in forms do, must not each be compared with all the others. */
const MAX_MISSES_PER_ROW = 2;

function mix(hash: number, bytes: Uint8Array, from: number, to: number): number {
  let mixed = hash;
  for (let at = from; at < to; at++) mixed = Math.imul(mixed ^ bytes[at], 0x01000193); // FNV-1a
  return mixed;
}

function hashRange(bytes: Uint8Array, from: number, to: number, sampled: boolean): number {
  const start = 0x811c9dc5 ^ (to - from);
  if (!sampled || to - from <= 3 * SAMPLE) return mix(start, bytes, from, to);
  const middle = from + ((to - from - SAMPLE) >>> 1);
  return mix(mix(mix(start, bytes, from, from + SAMPLE), bytes, middle, middle + SAMPLE), bytes, to - SAMPLE, to);
}

/** Undefined when sampling confuses too many different strings. */
function search(strings: Strings, sampled: boolean): Int32Array | undefined {
  const { bytes, offsets } = strings;
  const rows = countOf(strings);
  const bits = Math.ceil(Math.log2(2 * rows + 2));
  const table = new Int32Array(2 ** bits).fill(-1);
  const hashes = new Int32Array(rows);
  const first = new Int32Array(rows);
  const bytesOf = (row: number): Uint8Array => bytes.subarray(offsets[row], offsets[row + 1]);
  let misses = 0;
  for (let row = 0; row < rows; row++) {
    const hash = hashRange(bytes, offsets[row], offsets[row + 1], sampled);
    let slot = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (32 - bits);
    for (; table[slot] !== -1; slot = (slot + 1) & (table.length - 1)) {
      if (hashes[table[slot]] !== hash) continue;
      if (Buffer.compare(bytesOf(table[slot]), bytesOf(row)) === 0) break;
      if (sampled && ++misses > MAX_MISSES_PER_ROW * row) return undefined;
    }
    if (table[slot] === -1) table[slot] = row;
    hashes[row] = hash;
    first[row] = table[slot];
  }
  return first;
}

/** For each row, the first row that holds the same string: itself, unless it is a copy. */
export function firstEqualRows(strings: Strings): Int32Array {
  return search(strings, true) ?? (search(strings, false) as Int32Array);
}

/** Joins two groupings, each of which names a row's group by its first row, into one of the same form. */
export function joinGroups(one: Int32Array, other: Int32Array): Int32Array {
  const parent = one.slice();
  const rootOf = (row: number): number => {
    let at = row;
    while (parent[at] !== at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  };
  for (let row = 0; row < parent.length; row++) {
    const [a, b] = [rootOf(row), rootOf(other[row])];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return parent.map((_, row) => rootOf(row));
}

/** Cuts each group in two: its rows of part 0, and its other rows. */
export function divideGroups(groups: Int32Array, parts: Int16Array): Int32Array {
  const firsts = new Int32Array(2 * groups.length).fill(-1);
  return groups.map((group, row) => {
    const half = 2 * group + Number(parts[row] !== 0);
    if (firsts[half] === -1) firsts[half] = row;
    return firsts[half];
  });
}
