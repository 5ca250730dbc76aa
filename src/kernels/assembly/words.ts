// UTF-8 to word ids, sixteen bytes at a time. A run is a stretch of word characters and bytes past ASCII.
// src/text/scanner.ts lays out the memory, and leaves sixteen spare bytes after the text.

// The cursor.
const RUN_START = 0;
const RUN_END = 4;
const FOUND = 8;
const ID_PLACE = 12;

// Why a scan stopped.
const TEXT_END = 0;
const PLAIN_WORD = 1;
const COMPLEX_RUN = 2;

// The cache of ids has two slots for each hash. A slot is a word padded with zeros, and then its id.
const KEY_BYTES: usize = 12;
const SLOT_BYTES: usize = 16;
/** 2^64 over the golden ratio. */
const MIXER: i64 = ((<i64>0x9e3779b9) << 32) | 0x7f4a7c15;

function within(bytes: v128, first: i8, count: i8): v128 {
  return i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(first)), i8x16.splat(count));
}

/** A bit for each ASCII letter, digit and underscore. */
function wordBits(bytes: v128): i32 {
  const letters = within(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
  return i8x16.bitmask(v128.or(v128.or(letters, within(bytes, 0x30, 10)), i8x16.eq(bytes, i8x16.splat(0x5f))));
}

/** A bit for each byte that needs the plain tokenizer: those past ASCII, and with punctuation the apostrophe. */
function complexBits(bytes: v128, keepsPunctuation: bool): i32 {
  return i8x16.bitmask(keepsPunctuation ? v128.or(bytes, i8x16.eq(bytes, i8x16.splat(0x27))) : bytes);
}

function holds(slot: usize, key: v128): bool {
  return (i8x16.bitmask(i8x16.eq(v128.load(slot), key)) & 0xfff) === 0xfff;
}

/** Finds where a run that is long or complex ends. */
function stopAtRun(cursor: usize, start: usize, end: usize, keepsPunctuation: bool): i32 {
  let at = start;
  let complex = 0;
  for (let length: usize = 16; length === 16; at += length) {
    const bits = complexBits(v128.load(at), keepsPunctuation);
    length = min(<usize>ctz(~(wordBits(v128.load(at)) | bits)), end - at);
    complex |= bits & ((1 << (<i32>length)) - 1);
  }
  store<u32>(cursor, at, RUN_END);
  store<u32>(cursor, 0, ID_PLACE);
  return complex === 0 ? PLAIN_WORD : COMPLEX_RUN;
}

export function lowerAscii(from: usize, to: usize): void {
  for (let at = from; at < to; at += 16) {
    const bytes = v128.load(at);
    v128.store(at, v128.or(bytes, v128.and(within(bytes, 0x41, 26), i8x16.splat(0x20))));
  }
}

/**
 * Writes the ids of the words from `from` on to `out`, until the text ends or a run is not in the cache. The cursor
 * then tells how many were found, and where that run is. If it has an ID_PLACE, the caller must store the id there.
 */
export function scanWords(
  from: usize,
  end: usize,
  cache: usize,
  hashBits: i32,
  keepsPunctuation: bool,
  cursor: usize,
  out: usize,
): i32 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let at = from;
  let found: usize = 0;
  let outcome = TEXT_END;
  while (at < end) {
    const bytes = v128.load(at);
    const complex = complexBits(bytes, keepsPunctuation);
    const run = inline.always(wordBits(bytes)) | complex;
    const symbols = keepsPunctuation ? i8x16.bitmask(within(bytes, 0x21, 94)) & ~run : 0;
    const length = min(<usize>(ctz(~run) + (symbols & 1)), end - at);
    if (length > KEY_BYTES || (complex & ((1 << (<i32>length)) - 1)) !== 0) {
      outcome = stopAtRun(cursor, at, end, keepsPunctuation);
      break;
    }
    if (length >= <usize>(keepsPunctuation ? 1 : 2)) {
      const key = v128.and(bytes, i8x16.lt_s(places, i8x16.splat(<i8>length)));
      const mixed = (i64x2.extract_lane(key, 0) + i64x2.extract_lane(key, 1) * MIXER) * MIXER;
      const slot = cache + <usize>(mixed >>> (64 - hashBits)) * 2 * SLOT_BYTES;
      const isFirst = inline.always(holds(slot, key));
      if (!(<i32>isFirst | <i32>inline.always(holds(slot + SLOT_BYTES, key)))) {
        v128.store(slot + SLOT_BYTES, v128.load(slot));
        v128.store(slot, key);
        store<u32>(cursor, at + length, RUN_END);
        store<u32>(cursor, slot + KEY_BYTES, ID_PLACE);
        outcome = PLAIN_WORD;
        break;
      }
      store<i32>(out + (found++ << 2), load<i32>(slot + SLOT_BYTES * <usize>!isFirst + KEY_BYTES));
    }
    // On to the next start among these bytes, if there is one.
    at += <usize>ctz(((run | symbols) & (-1 << (<i32>length))) | 0x10000);
  }
  store<u32>(cursor, at, RUN_START);
  store<u32>(cursor, found, FOUND);
  return outcome;
}
