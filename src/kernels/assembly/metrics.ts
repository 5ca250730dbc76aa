// The metrics' loops over rows. A row's score is the float32 at scores + row * stride, with the stride in bytes.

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

/** An item is a key, which ascends as the scores descend, and then 1 for a positive row or 0. */
function writeItems(
  rows: usize,
  labels: usize,
  positive: i32,
  scores: usize,
  stride: usize,
  flip: i32,
  out: usize,
): void {
  memory.fill(ends, 0, 3 * DIGITS * 4);
  for (let row: usize = 0; row < rows; row++) {
    const score = load<i32>(scores + row * stride) ^ flip;
    const negative = score >> 31;
    // From sign and magnitude to two's complement, which also makes -0 equal 0.
    const key = <u32>((((score & 0x7fffffff) ^ negative) - negative) ^ 0x7fffffff);
    store<u32>(out + (row << 3), key);
    store<i32>(out + (row << 3), <i32>(load<i32>(labels + (row << 2)) === positive), 4);
    for (let digit = 0; digit < 3; digit++) increase(endOf(digit, key), 1);
  }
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
  writeItems(rows, labels, positive, scores, stride, (<i32>negate) << 31, room);
  for (let digit = 0; digit < 3; digit++)
    sortByDigit(digit, rows, digit & 1 ? sorted : room, digit & 1 ? room : sorted);

  let found: f64 = 0;
  let foundBefore: f64 = 0;
  let missedBefore: f64 = 0;
  let doubleArea: f64 = 0;
  let precisions: f64 = 0;
  for (let row: usize = 0; row < rows; row++) {
    const item = sorted + (row << 3);
    found += <f64>load<i32>(item, 4);
    if (row + 1 < rows && load<u32>(item, 8) === load<u32>(item)) continue;
    const missed = <f64>(row + 1) - found;
    doubleArea += (missed - missedBefore) * (found + foundBefore);
    precisions += (found - foundBefore) * (found / <f64>(row + 1));
    foundBefore = found;
    missedBefore = missed;
  }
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

/** Adds each row to the cell of its label and its 16-bit prediction. */
export function countConfusion(rows: usize, labels: usize, predicted: usize, classes: usize, cells: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const cell = <usize>load<i32>(labels + (row << 2)) * classes + <usize>load<u16>(predicted + (row << 1));
    increase(cells + (cell << 2), 1);
  }
}
