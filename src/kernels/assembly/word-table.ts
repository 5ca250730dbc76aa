// Numbers words in a hash table with open addressing. src/text/word-table.ts lays out the memory, and enlarges it.
// Sixteen bytes must be readable from the start of any word.
import { field } from './rows';

// The table. Word i is the bytes from OFFSETS[i] to OFFSETS[i + 1] of BYTES.
const COUNT = 0;
const HASH_BITS = 4;
const SLOTS = 8;
const OFFSETS = 12;
const BYTES = 16;
const BYTE_ROOM = 20;

// A slot is a word's first bytes, padded with zeros, then its length plus 1, then its id. Most words fit whole.
const KEPT_BYTES: usize = 11;
const SLOT_LENGTH: u8 = 11;
const SLOT_ID = 12;

export const FULL = -1;

/** 2^64 over the golden ratio. */
const MIXER: i64 = ((<i64>0x9e3779b9) << 32) | 0x7f4a7c15;

function spells(table: usize, id: i32, word: usize, length: usize): bool {
  const bounds = field(table, OFFSETS) + ((<usize>id) << 2);
  const start = field(bounds, 0);
  return field(bounds, 4) - start === length && memory.compare(field(table, BYTES) + start, word, length) === 0;
}

/** The table is kept at most half full. */
function add(table: usize, slot: usize, key: v128, word: usize, length: usize): i32 {
  const id = load<i32>(table, COUNT);
  const bounds = field(table, OFFSETS) + ((<usize>id) << 2);
  const start = field(bounds, 0);
  if (id >> (load<i32>(table, HASH_BITS) - 1) !== 0 || start + length > field(table, BYTE_ROOM)) return FULL;
  for (let at: usize = 0; at < length; at++) store<u8>(field(table, BYTES) + start + at, load<u8>(word + at));
  store<u32>(bounds, start + length, 4);
  store<i32>(table, id + 1, COUNT);
  v128.store(slot, i32x4.replace_lane(key, 3, id));
  return id;
}

/** A new word gets the next id, or FULL. */
export function idOfWord(table: usize, word: usize, length: usize): i32 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const kept = v128.and(v128.load(word), i8x16.lt_s(places, i8x16.splat(<i8>min(length, KEPT_BYTES))));
  const key = i8x16.replace_lane(kept, SLOT_LENGTH, <i8>min(length + 1, 255));
  let hash = (i64x2.extract_lane(key, 0) + i64x2.extract_lane(key, 1) * MIXER) * MIXER;
  for (let at = KEPT_BYTES; at < length; at++) hash = (hash ^ (hash >>> 32) ^ <i64>load<u8>(word + at)) * MIXER;
  const bits = load<i32>(table, HASH_BITS);
  let place = <i32>(hash >>> (64 - bits));
  while (true) {
    const slot = field(table, SLOTS) + ((<usize>place) << 4);
    const id = load<i32>(slot, SLOT_ID);
    const isAlike = (i8x16.bitmask(i8x16.eq(v128.load(slot), key)) & 0xfff) === 0xfff;
    if (isAlike && (length <= KEPT_BYTES || spells(table, id, word, length))) return id;
    if (load<u8>(slot, SLOT_LENGTH) === 0) return add(table, slot, key, word, length);
    place = (place + 1) & ((1 << bits) - 1);
  }
}

/** Stores at `out` the ids of the words from `first` on. Returns `count`, or the word for which there was no room. */
export function idsOfWords(table: usize, bytes: usize, offsets: usize, first: usize, count: usize, out: usize): usize {
  for (let index = first; index < count; index++) {
    const start = field(offsets, index << 2);
    const id = idOfWord(table, bytes + start, field(offsets, (index + 1) << 2) - start);
    if (id === FULL) return index;
    store<i32>(out + (index << 2), id);
  }
  return count;
}
