// A tree's entries, in order of column and value. A mark is an entry's row, under two flags that compare the entry
// with the one before it in its node: NEW_COLUMN (the sign) and NEW_VALUE.
const NEW_VALUE: i32 = 1 << 30;
const ROW: i32 = NEW_VALUE - 1;

function markAt(marks: usize, entry: usize): i32 {
  return load<i32>(marks + (entry << 2));
}

/**
 * Moves the entries of rows whose byte in `goesRight` is 1 behind the others, keeping the order on each side. The
 * spare arrays have room for those entries and one more.
 */
export function divideEntries(
  first: usize,
  end: usize,
  marks: usize,
  positions: usize,
  goesRight: usize,
  spareMarks: usize,
  sparePositions: usize,
): void {
  let left = first << 2;
  let right: usize = 0;
  // Flags wait on each side for its next entry.
  let leftFlags = 0;
  let rightFlags = 0;
  for (let at = first << 2; at < end << 2; at += 4) {
    const mark = load<i32>(marks + at);
    const position = load<i32>(positions + at);
    const side = <i32>load<u8>(goesRight + <usize>(mark & ROW));
    leftFlags |= mark & ~ROW;
    rightFlags |= mark & ~ROW;
    // Written to both sides and kept by one: a row's side cannot be predicted.
    store<i32>(marks + left, mark | leftFlags);
    store<i32>(positions + left, position);
    store<i32>(spareMarks + right, mark | rightFlags);
    store<i32>(sparePositions + right, position);
    leftFlags &= -side;
    rightFlags &= side - 1;
    left += (<usize>(side ^ 1)) << 2;
    right += (<usize>side) << 2;
  }
  memory.copy(marks + left, spareMarks, right);
  memory.copy(positions + left, sparePositions, right);
}

/** Where the column that starts at `first` ends. It may read four marks past `end`. */
function columnEnd(marks: usize, first: usize, end: usize): usize {
  for (let at = first + 1; at < end; at += 4) {
    const starts = i32x4.bitmask(v128.load(marks + (at << 2)));
    if (starts !== 0) return min(at + <usize>ctz(starts), end);
  }
  return end;
}

/**
 * The first entry of the next column in which a split lowers the variance by `bar`, or `end`. The sums are those of
 * BestSplit.consider, in its order, so they round alike. `rightTotals` is all zeros, before and after.
 */
export function nextContender(
  first: usize,
  end: usize,
  marks: usize,
  slots: usize,
  amounts: usize,
  weights: usize,
  copies: usize,
  outputs: usize,
  means: usize,
  rightTotals: usize,
  meansSquared: f64,
  weight: f64,
  fewestRows: f64,
  fewestCopies: i32,
  bar: f64,
): usize {
  for (let next = first; first < end; first = next) {
    next = inline.always(columnEnd(marks, first, end));
    if (<f64>(next - first) < fewestRows) continue;
    let rightWeight: f64 = 0;
    let rightCopies = 0;
    let squares: f64 = 0;
    let cross: f64 = 0;
    for (let at = next; at > first; ) {
      const mark = markAt(marks, --at);
      const row = <usize>(mark & ROW);
      const slot = load<usize>(slots + (row << 2)) << 3;
      const amount = load<f64>(amounts + (row << 3));
      const total = load<f64>(rightTotals + slot);
      squares += amount * (2 * total + amount);
      cross += amount * load<f64>(means + slot);
      store<f64>(rightTotals + slot, total + amount);
      rightWeight += load<f64>(weights + (row << 3));
      rightCopies += load<i32>(copies + (row << 2));
      const leftWeight = weight - rightWeight;
      const excess = abs(squares - rightWeight * (2 * cross - rightWeight * meansSquared)) * weight;
      if (excess < bar * rightWeight * leftWeight) continue;
      if (!(mark & NEW_VALUE) || rightCopies < fewestCopies || leftWeight <= 0) continue;
      memory.fill(rightTotals, 0, outputs << 3);
      return first;
    }

    if (next - first >= outputs) {
      for (let slot: usize = 0; slot < outputs; slot++) store<f64>(rightTotals + (slot << 3), 0);
    } else {
      for (let at = first; at < next; at++) {
        store<f64>(rightTotals + (load<usize>(slots + ((<usize>(markAt(marks, at) & ROW)) << 2)) << 3), 0);
      }
    }
  }
  return end;
}
