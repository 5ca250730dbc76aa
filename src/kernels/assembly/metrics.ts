// The metrics' loops over rows. A row's score is the float32 at scores + row * stride, with the stride in bytes.
import { all, exp, largestOf, log, multiplyAdd, sumOfLanes } from './math';

const DIGIT_BITS = 11;
const DIGITS: usize = 1 << DIGIT_BITS;

/** For each of a key's three digits, where each value's rows end. */
const ends = memory.data(3 * 2048 * 4, 16);

function endOf(digit: i32, key: u32): usize {
  return ends + ((<usize>digit * DIGITS + (<usize>(key >>> (digit * DIGIT_BITS)) & (DIGITS - 1))) << 2);
}

function increase(address: usize, amount: i32): i32 {
  const value = load<i32>(address) + amount;
  store<i32>(address, value);
  return value;
}

/** Ascends as the scores descend. */
function keyOf(score: i32): u32 {
  const negative = score >> 31;
  // From sign and magnitude to two's complement, which also makes -0 equal 0.
  return <u32>((((score & 0x7fffffff) ^ negative) - negative) ^ 0x7fffffff);
}

/**
 * An item is a key, and then 1 for a positive row or 0. The order of the rows below the last positive one does not
 * matter, and with many classes that is most of them, so they get no item. Returns how many do.
 */
function writeItems(
  rows: usize,
  labels: usize,
  positive: i32,
  scores: usize,
  stride: usize,
  flip: i32,
  out: usize,
): usize {
  let last: u32 = 0;
  for (let row: usize = 0; row < rows; row++) {
    if (load<i32>(labels + (row << 2)) === positive) last = max(last, keyOf(load<i32>(scores + row * stride) ^ flip));
  }
  let count: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    const key = keyOf(load<i32>(scores + row * stride) ^ flip);
    store<u32>(out + (count << 3), key);
    store<i32>(out + (count << 3), <i32>(load<i32>(labels + (row << 2)) === positive), 4);
    count += <usize>(key <= last);
  }
  memory.fill(ends, 0, 3 * DIGITS * 4);
  for (let at = out; at < out + (count << 3); at += 8) {
    for (let digit = 0; digit < 3; digit++) increase(endOf(digit, load<u32>(at)), 1);
  }
  return count;
}

function sortByDigit(digit: i32, rows: usize, from: usize, to: usize): void {
  const first = endOf(digit, 0);
  for (let at = first + 4; at < first + (DIGITS << 2); at += 4) increase(at, load<i32>(at - 4));
  for (let at = from + (rows << 3); at > from; at -= 8) {
    const item = load<u64>(at - 8);
    store<u64>(to + ((<usize>increase(endOf(digit, <u32>item), -1)) << 3), item);
  }
}

/**
 * Ranks the rows by a radix sort, and stores ROC AUC and average precision at `out`, as float64. False when all rows,
 * or none, are positive. `room` has sixteen bytes for each row.
 */
export function rankingAreas(
  rows: usize,
  labels: usize,
  positive: i32,
  scores: usize,
  stride: usize,
  negate: bool,
  room: usize,
  out: usize,
): bool {
  const sorted = room + (rows << 3);
  const ranked = writeItems(rows, labels, positive, scores, stride, (<i32>negate) << 31, room);
  for (let digit = 0; digit < 3; digit++)
    sortByDigit(digit, ranked, digit & 1 ? sorted : room, digit & 1 ? room : sorted);

  let found: f64 = 0;
  let foundBefore: f64 = 0;
  let missedBefore: f64 = 0;
  let doubleArea: f64 = 0;
  let precisions: f64 = 0;
  for (let row: usize = 0; row < ranked; row++) {
    const item = sorted + (row << 3);
    found += <f64>load<i32>(item, 4);
    if (row + 1 < ranked && load<u32>(item, 8) === load<u32>(item)) continue;
    const missed = <f64>(row + 1) - found;
    doubleArea += (missed - missedBefore) * (found + foundBefore);
    precisions += (found - foundBefore) * (found / <f64>(row + 1));
    foundBefore = found;
    missedBefore = missed;
  }
  doubleArea += 2 * found * <f64>(rows - ranked);
  store<f64>(out, doubleArea / (2 * found * (<f64>rows - found)));
  store<f64>(out, precisions / found, 8);
  return found > 0 && found < <f64>rows;
}

/**
 * The sum of max(-z, 0) + ln(1 + exp(-|z|)), each at most `largest`, with z the log-odds of a row's true class.
 * `series` has four Taylor coefficients of the logarithm for each step.
 */
export function totalLogLoss(
  rows: usize,
  labels: usize,
  logOdds: usize,
  classes: usize,
  series: usize,
  stepsPerUnit: f64,
  lastStep: f64,
  largest: f64,
): f64 {
  let total: f64 = 0;
  let block: f64 = 0;
  for (let row: usize = 0; row < rows; row++) {
    const label = load<i32>(labels + (row << 2));
    const z =
      classes === 2
        ? <f64>load<f32>(logOdds + (row << 2)) * <f64>(2 * label - 1)
        : <f64>load<f32>(logOdds + ((row * classes + <usize>label) << 2));
    const size = abs(z);
    const place = size * stepsPerUnit < lastStep ? size * stepsPerUnit : lastStep;
    const r = place - floor(place);
    const at = series + ((<usize>(<i32>place)) << 5);
    const smooth = load<f64>(at) + r * (load<f64>(at, 8) + r * (load<f64>(at, 16) + r * load<f64>(at, 24)));
    const loss = (size - z) * 0.5 + smooth;
    block += loss > largest ? largest : loss;
    // Summing in blocks keeps rounding from growing with the rows.
    if ((row & 1023) !== 1023) continue;
    total += block;
    block = 0;
  }
  return total + block;
}

/**
 * The twin of src/predict/decisions/log-odds.ts, in float32. `room` has twice `classes`, each rounded up to a multiple of four,
 * and `out` three floats to spare.
 */
export function fillLogOdds(rows: usize, margins: usize, classes: usize, room: usize, out: usize): void {
  const bytes = classes << 2;
  const padded = (bytes + 15) & ~15;
  const terms = room + padded;
  v128.store(terms - 16, all(-Infinity));
  for (let start: usize = 0; start < rows * bytes; start += bytes) {
    memory.copy(room, margins + start, bytes);
    const top = inline.always(largestOf(room, padded));
    let leader: usize = 0;
    while (leader + 4 < bytes && load<f32>(room + leader) !== top) leader += 4;
    store<f32>(room + leader, -Infinity);
    const second = inline.always(largestOf(room, padded));
    let total = all(0);
    for (let at: usize = 0; at < padded; at += 16) {
      const term = inline.always(exp(f32x4.sub(v128.load(room + at), all(second))));
      v128.store(terms + at, term);
      total = f32x4.add(total, term);
    }
    const rivals = all(sumOfLanes(total));
    const scale = inline.always(exp(all(second - top)));
    for (let at: usize = 0; at < padded; at += 16) {
      const rest = multiplyAdd(scale, f32x4.sub(rivals, v128.load(terms + at)), all(1));
      v128.store(out + start + at, f32x4.sub(f32x4.sub(v128.load(room + at), all(top)), inline.always(log(rest))));
    }
    store<f32>(out + start + leader, top - second - f32x4.extract_lane(inline.always(log(rivals)), 0));
  }
}

/** Adds each row to the cell of its label and its 16-bit prediction. */
export function countConfusion(rows: usize, labels: usize, predicted: usize, classes: usize, cells: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const cell = <usize>load<i32>(labels + (row << 2)) * classes + <usize>load<u16>(predicted + (row << 1));
    increase(cells + (cell << 2), 1);
  }
}
