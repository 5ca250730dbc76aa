// A sparse row against weights laid side by side: a column's lanes start at weights + column * stride.
// Entries are given as byte offsets into `indices` and `values`. A lane's arithmetic is the same at any width.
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

function dot32(indices: usize, values: usize, from: usize, to: usize, weights: usize, stride: usize, out: usize): void {
  let a = f32x4.splat(0);
  let b = f32x4.splat(0);
  let c = f32x4.splat(0);
  let d = f32x4.splat(0);
  let e = f32x4.splat(0);
  let f = f32x4.splat(0);
  let g = f32x4.splat(0);
  let h = f32x4.splat(0);
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    const value = v128.load32_splat(values + at);
    a = multiplyAdd(value, v128.load(lanes), a);
    b = multiplyAdd(value, v128.load(lanes, 16), b);
    c = multiplyAdd(value, v128.load(lanes, 32), c);
    d = multiplyAdd(value, v128.load(lanes, 48), d);
    e = multiplyAdd(value, v128.load(lanes, 64), e);
    f = multiplyAdd(value, v128.load(lanes, 80), f);
    g = multiplyAdd(value, v128.load(lanes, 96), g);
    h = multiplyAdd(value, v128.load(lanes, 112), h);
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
  v128.store(out, e, 64);
  v128.store(out, f, 80);
  v128.store(out, g, 96);
  v128.store(out, h, 112);
}

/** Stores a sum at `out` for each lane of `bytes`, a multiple of 32. As many as fit in registers share a loop. */
export function dotLanes(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  bytes: usize,
  out: usize,
): void {
  let at: usize = 0;
  for (; at + 128 <= bytes; at += 128) inline.always(dot32(indices, values, from, to, weights + at, bytes, out + at));
  for (; at < bytes; at += 32) inline.always(dot8(indices, values, from, to, weights + at, bytes, out + at));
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

function add32(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  stride: usize,
  steps: usize,
): void {
  const a = v128.load(steps);
  const b = v128.load(steps, 16);
  const c = v128.load(steps, 32);
  const d = v128.load(steps, 48);
  const e = v128.load(steps, 64);
  const f = v128.load(steps, 80);
  const g = v128.load(steps, 96);
  const h = v128.load(steps, 112);
  for (let at = from; at < to; at += 4) {
    const lanes = weights + <usize>load<i32>(indices + at) * stride;
    const value = v128.load32_splat(values + at);
    v128.store(lanes, multiplyAdd(value, a, v128.load(lanes)));
    v128.store(lanes, multiplyAdd(value, b, v128.load(lanes, 16)), 16);
    v128.store(lanes, multiplyAdd(value, c, v128.load(lanes, 32)), 32);
    v128.store(lanes, multiplyAdd(value, d, v128.load(lanes, 48)), 48);
    v128.store(lanes, multiplyAdd(value, e, v128.load(lanes, 64)), 64);
    v128.store(lanes, multiplyAdd(value, f, v128.load(lanes, 80)), 80);
    v128.store(lanes, multiplyAdd(value, g, v128.load(lanes, 96)), 96);
    v128.store(lanes, multiplyAdd(value, h, v128.load(lanes, 112)), 112);
  }
}

/** Adds the row to each lane of `bytes`, a multiple of 32, times that lane's number at `steps`. */
export function addLanes(
  indices: usize,
  values: usize,
  from: usize,
  to: usize,
  weights: usize,
  bytes: usize,
  steps: usize,
): void {
  let at: usize = 0;
  for (; at + 128 <= bytes; at += 128) inline.always(add32(indices, values, from, to, weights + at, bytes, steps + at));
  for (; at < bytes; at += 32)
    inline.always(
      add8(indices, values, from, to, weights + at, bytes, v128.load(steps + at), v128.load(steps + at, 16)),
    );
}

/**
 * Eight dot products for every row. `weights` has the shared columns. A private one is read from the eight `vectors`,
 * or left out if that is 0.
 */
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
    const end = vectors === 0 ? sharedEnd : entryOffset(rowStarts, row + 1);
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
