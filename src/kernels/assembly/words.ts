// UTF-8 to word ids, sixteen bytes at a time. A run is a stretch of word characters and bytes past ASCII.
// src/text/scanner.ts lays out the memory, and leaves sixteen spare bytes after the text.
import { FULL, idOfWord } from './word-table';

// The cursor: where the scan goes on, and how many ids it has stored. Where it stops early, a run starts there.
const PLACE = 0;
const ROW = 4;
const FOUND = 8;
const RUN_END = 12;

// Why a scan stopped.
const TEXT_END = 0;
const TABLE_FULL = 1;
const COMPLEX_RUN = 2;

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

/** Stores where a run ends, and tells whether it is complex. */
function measureRun(cursor: usize, start: usize, end: usize, keepsPunctuation: bool): bool {
  let at = start;
  let complex = 0;
  for (let length: usize = 16; length === 16; at += length) {
    const bits = complexBits(v128.load(at), keepsPunctuation);
    length = min(<usize>ctz(~(wordBits(v128.load(at)) | bits)), end - at);
    complex |= bits & ((1 << (<i32>length)) - 1);
  }
  store<u32>(cursor, at, RUN_END);
  return complex !== 0;
}

export function lowerAscii(text: usize, length: usize): void {
  for (let at = text; at < text + length; at += 16) {
    const bytes = v128.load(at);
    v128.store(at, v128.or(bytes, v128.and(within(bytes, 0x41, 26), i8x16.splat(0x20))));
  }
}

function scanRow(cursor: usize, end: usize, table: usize, keepsPunctuation: bool, ids: usize): i32 {
  let at = <usize>load<u32>(cursor, PLACE);
  let found = <usize>load<u32>(cursor, FOUND);
  let outcome = TEXT_END;
  while (at < end) {
    const bytes = v128.load(at);
    const complex = complexBits(bytes, keepsPunctuation);
    const run = inline.always(wordBits(bytes)) | complex;
    const symbols = keepsPunctuation ? i8x16.bitmask(within(bytes, 0x21, 94)) & ~run : 0;
    let length = min(<usize>(ctz(~run) + (symbols & 1)), end - at);
    // On to the next start among these bytes, if there is one.
    let step = <usize>ctz(((run | symbols) & (-1 << (<i32>length))) | 0x10000);
    if (length === 16 || (complex & ((1 << (<i32>length)) - 1)) !== 0) {
      if (measureRun(cursor, at, end, keepsPunctuation)) {
        outcome = COMPLEX_RUN;
        break;
      }
      step = length = <usize>load<u32>(cursor, RUN_END) - at;
    }
    if (length >= <usize>(keepsPunctuation ? 1 : 2)) {
      const id = inline.always(idOfWord(table, at, length));
      if (id === FULL) {
        outcome = TABLE_FULL;
        break;
      }
      store<i32>(ids + (found++ << 2), id);
    }
    at += step;
  }
  store<u32>(cursor, min(at, end), PLACE);
  store<u32>(cursor, found, FOUND);
  return outcome;
}

/**
 * Goes on from the cursor, and appends to `ids`. `ends` holds each row's end, as an offset from `text`; once the row
 * is done, it holds how many ids there are up to there.
 */
export function scanWords(
  cursor: usize,
  text: usize,
  ends: usize,
  rows: usize,
  table: usize,
  keepsPunctuation: bool,
  ids: usize,
): i32 {
  for (let row = <usize>load<u32>(cursor, ROW); row < rows; row++) {
    store<u32>(cursor, row, ROW);
    const outcome = scanRow(cursor, text + <usize>load<u32>(ends + (row << 2)), table, keepsPunctuation, ids);
    if (outcome !== TEXT_END) return outcome;
    store<u32>(ends + (row << 2), load<u32>(cursor, FOUND));
  }
  return TEXT_END;
}
