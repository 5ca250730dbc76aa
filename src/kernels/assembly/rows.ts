// A sparse row against weights laid side by side: a column's lanes start at weights + column * stride.
// Entries are given as byte offsets into `indices` and `values`. A lane's arithmetic is the same at either width.
import { multiplyAdd } from './math';

/** An address or a count in a record. */
export function field(record: usize, offset: usize): usize {
  return <usize>load<u32>(record + offset);
}

export function entryOffset(bounds: usize, row: usize): usize {
  return (<usize>load<i32>(bounds + (row << 2))) << 2;
}

export function dot4(indices: usize, values: usize, from: usize, to: usize, weights: usize, stride: usize): v128 {
  let sum = f32x4.splat(0);
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    sum = multiplyAdd(v128.load32_splat(values + at), v128.load(lanes), sum);
  }
  return sum;
}

/** Stores eight sums at `out`. */
export function dot8(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  stride: usize,
  out: usize,
): void {
  let first = f32x4.splat(0);
  let second = f32x4.splat(0);
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    const value = v128.load32_splat(values + at);
    first = multiplyAdd(value, v128.load(lanes), first);
    second = multiplyAdd(value, v128.load(lanes, 16), second);
  }
  v128.store(out, first);
  v128.store(out, second, 16);
}

export function add4(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  stride: usize,
  step: v128,
): void {
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    v128.store(lanes, multiplyAdd(v128.load32_splat(values + at), step, v128.load(lanes)));
  }
}

export function add8(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  stride: usize,
  first: v128,
  second: v128,
): void {
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    const value = v128.load32_splat(values + at);
    v128.store(lanes, multiplyAdd(value, first, v128.load(lanes)));
    v128.store(lanes, multiplyAdd(value, second, v128.load(lanes, 16)), 16);
  }
}

/** Eight dot products for every row. `weights` has the shared columns; a private one is read from the eight `vectors`. */
export function scoreRows(
  rows: usize,
  rowStarts: usize,
  sharedEnds: usize,
  indices: usize,
  values: usize,
  weights: usize,
  vectors: usize,
  out: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const sums = out + (row << 5);
    const sharedEnd = entryOffset(sharedEnds, row);
    const end = entryOffset(rowStarts, row + 1);
    inline.always(dot8(indices, values, entryOffset(rowStarts, row), sharedEnd, weights, 32, sums));
    let first = v128.load(sums);
    let second = v128.load(sums, 16);
    for (let at = sharedEnd; at < end; at += 4) {
      const column = (<usize>load<i32>(indices + at)) << 2;
      const value = v128.load32_splat(values + at);
      first = multiplyAdd(value, inline.always(gather4(vectors, column)), first);
      second = multiplyAdd(value, inline.always(gather4(vectors + 16, column)), second);
    }
    v128.store(sums, first);
    v128.store(sums, second, 16);
  }
}

function gather4(vectors: usize, offset: usize): v128 {
  const one = v128.load32_zero(<usize>load<u32>(vectors) + offset);
  const two = v128.load32_lane(<usize>load<u32>(vectors, 4) + offset, one, 1);
  const three = v128.load32_lane(<usize>load<u32>(vectors, 8) + offset, two, 2);
  return v128.load32_lane(<usize>load<u32>(vectors, 12) + offset, three, 3);
}

/** Stores two floats a row: its squared length, and the part of that in its private columns. */
export function squaredLengths(
  rows: usize,
  rowStarts: usize,
  sharedEnds: usize,
  values: usize,
  denseValues: usize,
  denseWidth: usize,
  out: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const dense = denseValues + ((row * denseWidth) << 2);
    const sharedEnd = entryOffset(sharedEnds, row);
    const privatePart = sumOfSquares(values + sharedEnd, values + entryOffset(rowStarts, row + 1));
    const sparsePart = sumOfSquares(values + entryOffset(rowStarts, row), values + sharedEnd) + privatePart;
    store<f32>(out + (row << 3), sparsePart + sumOfSquares(dense, dense + (denseWidth << 2)));
    store<f32>(out + (row << 3), privatePart, 4);
  }
}

function sumOfSquares(from: usize, to: usize): f32 {
  let sum: f32 = 0;
  for (let at = from; at < to; at += 4) sum += load<f32>(at) * load<f32>(at);
  return sum;
}

/** Stores, as float64: the sum of the rows' costs, that of their costs times `lengths`, and how many have a cost. */
export function costTotals(rows: usize, costs: usize, lengths: usize, out: usize): void {
  let totalCost: f64 = 0;
  let weightedLength: f64 = 0;
  let active = 0;
  for (let row: usize = 0; row < rows; row++) {
    const cost = <f64>load<f32>(costs + (row << 2));
    totalCost += cost;
    weightedLength += cost * <f64>load<f32>(lengths + (row << 3));
    active += <i32>(cost > 0);
  }
  store<f64>(out, totalCost);
  store<f64>(out, weightedLength, 8);
  store<f64>(out, <f64>active, 16);
}
