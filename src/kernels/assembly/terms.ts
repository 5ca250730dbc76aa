// From term counts to features. src/features/staging.ts copies the counts in. Which terms are new, kept or private
// follows no pattern, so these loops choose without branching: many of their cache misses are then under way at once.
import { entryOffset, field } from './rows';

// A staged block.
const ROW_STARTS = 0;
const TERMS = 4;
const COUNTS = 8;
const WIDE_COUNTS = 12;
const COLUMN_OF = 16;
const ENDS_GROUP = 20;
const BLOCK_BYTES = 24;

const NORM_L1 = 1;
const NORM_L2 = 2;

/** For one block: counts each term's rows, appends new terms to `seen` as `offset + term`, and returns its new length. */
export function countRows(
  rows: usize,
  rowCount: usize,
  blocks: usize,
  frequencies: usize,
  offset: usize,
  seen: usize,
  length: usize,
): usize {
  const rowStarts = field(blocks, ROW_STARTS);
  const terms = field(blocks, TERMS);
  for (let index: usize = 0; index < rowCount; index++) {
    const row = <usize>load<i32>(rows + (index << 2));
    for (let at = entryOffset(rowStarts, row), end = entryOffset(rowStarts, row + 1); at !== end; at += 4) {
      const term = offset + <usize>load<i32>(terms + at);
      const before = load<i32>(frequencies + (term << 2));
      store<i32>(frequencies + (term << 2), before + 1);
      store<i32>(seen + (length << 2), term);
      length += <usize>(before === 0);
    }
  }
  return length;
}

/** Appends a row's kept terms at `end`, as pairs of a column and a value, and returns the new end. */
function gather(block: usize, row: usize, termFrequencies: usize, end: usize): usize {
  const terms = field(block, TERMS);
  const counts = field(block, COUNTS);
  const columnOf = field(block, COLUMN_OF);
  const isWide = field(block, WIDE_COUNTS) !== 0;
  const bounds = field(block, ROW_STARTS) + (row << 2);
  const first = <usize>load<i32>(bounds);
  const size = <usize>load<i32>(bounds, 4) - first;
  // Two loops, as a store whose place hangs on a missed load would hold up the loads after it.
  const start = end;
  for (let at: usize = 0; at < size; at++)
    store<i32>(start + (at << 3), load<i32>(columnOf + entryOffset(terms, first + at)));
  for (let at: usize = 0; at < size; at++) {
    const column = load<i32>(start + (at << 3));
    const count = isWide
      ? <usize>load<u32>(counts + ((first + at) << 2))
      : <usize>load<u16>(counts + ((first + at) << 1));
    store<i32>(end, column);
    store<f32>(end, load<f32>(termFrequencies + (count << 2)), 4);
    end += (<usize>(column >= 0)) << 3;
  }
  return end;
}

function scaleGroup(from: usize, to: usize, idf: usize, norm: i32): void {
  let length: f64 = 0;
  for (let at = from; at < to; at += 8) {
    let value = load<f32>(at, 4);
    if (idf !== 0) value *= load<f32>(idf + ((<usize>load<i32>(at)) << 2));
    store<f32>(at, value, 4);
    length += norm === NORM_L1 ? <f64>value : <f64>value * <f64>value;
  }
  if (norm === 0 || length === 0) return;
  const scale = <f32>(1 / (norm === NORM_L2 ? sqrt<f64>(length) : length));
  for (let at = from; at < to; at += 8) store<f32>(at, load<f32>(at, 4) * scale, 4);
}

/** Side columns give zeros, and so does Spark's IDF of a term that is in every row. */
function dropZeros(from: usize, to: usize): usize {
  let end = from;
  for (let at = from; at < to; at += 8) {
    const isKept = load<f32>(at, 4) !== 0;
    store<u64>(end, load<u64>(at));
    end += (<usize>isKept) << 3;
  }
  return end;
}

/**
 * Appends rows to a matrix, as src/predict/features/weighting.ts does. `side` has `sideCount` pairs for each row, and
 * `pairs` room for a whole row's. `rowStarts` and `sharedEnds` point at the first row to write.
 */
export function weightRows(
  rows: usize,
  rowCount: usize,
  blocks: usize,
  blockCount: usize,
  side: usize,
  sideCount: usize,
  termFrequencies: usize,
  idf: usize,
  norm: i32,
  hasZeros: bool,
  pairs: usize,
  sharedColumns: i32,
  rowStarts: usize,
  sharedEnds: usize,
  indices: usize,
  values: usize,
): void {
  for (let index: usize = 0; index < rowCount; index++) {
    const row = <usize>load<i32>(rows + (index << 2));
    let end = pairs;
    let groupStart = pairs;
    for (let block = blocks; block < blocks + blockCount * BLOCK_BYTES; block += BLOCK_BYTES) {
      end = gather(block, row, termFrequencies, end);
      if (field(block, ENDS_GROUP) === 0) continue;
      scaleGroup(groupStart, end, idf, norm);
      groupStart = end;
    }
    for (let pair: usize = 0; pair < sideCount; pair++, end += 8)
      store<u64>(end, load<u64>(side + ((index * sideCount + pair) << 3)));
    if (hasZeros) end = dropZeros(pairs, end);

    // Shared entries fill the row from its start, and private ones from its end.
    let front = entryOffset(rowStarts, index);
    let back = front + ((end - pairs) >> 1);
    store<i32>(rowStarts + (index << 2), back >> 2, 4);
    for (let at = pairs; at < end; at += 8) {
      const column = load<i32>(at);
      const isShared = <usize>((column - sharedColumns) >> 31);
      back -= 4 & ~isShared;
      const place = back ^ ((front ^ back) & isShared);
      store<i32>(indices + place, column);
      store<f32>(values + place, load<f32>(at, 4));
      front += 4 & isShared;
    }
    store<i32>(sharedEnds + (index << 2), front >> 2);
  }
}

/** Adds each row, times its weight, to its class's float64 sums. `sums` holds their addresses. */
export function sumByClass(
  rows: usize,
  rowStarts: usize,
  indices: usize,
  values: usize,
  labels: usize,
  weights: usize,
  sums: usize,
  presence: bool,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const weight = <f64>load<f32>(weights + (row << 2));
    if (weight === 0) continue;
    const own = <usize>load<u32>(sums + entryOffset(labels, row));
    for (let at = entryOffset(rowStarts, row), end = entryOffset(rowStarts, row + 1); at < end; at += 4) {
      const sum = own + ((<usize>load<i32>(indices + at)) << 3);
      store<f64>(sum, load<f64>(sum) + (presence ? weight : weight * <f64>load<f32>(values + at)));
    }
  }
}

/**
 * A step of a counting sort: takes the next number from the counter of each term's frequency. With a `columnOf`, that
 * number is the term's column.
 */
export function numberByFrequency(
  terms: usize,
  count: usize,
  frequencies: usize,
  counters: usize,
  columnOf: usize,
): void {
  for (let index: usize = 0; index < count; index++) {
    const term = entryOffset(terms, index);
    const counter = counters + ((<usize>load<i32>(frequencies + term)) << 2);
    const next = load<i32>(counter);
    store<i32>(counter, next + 1);
    if (columnOf !== 0) store<i32>(columnOf + term, next);
  }
}
