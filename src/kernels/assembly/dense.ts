// Dense rows against weight vectors that lie end to end. Each is `bytes` long, a multiple of 16, and is read four
// values at a time. A product does not depend on its place among the vectors.
import { all, multiplyAdd, sumOfLanes } from './math';

/** Lane i is the sum of the lanes of the i-th argument, as (first + third) + (second + fourth). */
function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/** A row's products with four vectors. */
export function denseDot4(row: usize, first: usize, bytes: usize): v128 {
  const second = first + bytes;
  const third = second + bytes;
  const fourth = third + bytes;
  let a = all(0);
  let b = all(0);
  let c = all(0);
  let d = all(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const values = v128.load(row + at);
    a = multiplyAdd(values, v128.load(first + at), a);
    b = multiplyAdd(values, v128.load(second + at), b);
    c = multiplyAdd(values, v128.load(third + at), c);
    d = multiplyAdd(values, v128.load(fourth + at), d);
  }
  return inline.always(sumEach(a, b, c, d));
}

function dotWithOne(row: usize, vector: usize, bytes: usize): f32 {
  let a = all(0);
  let b = all(0);
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    a = multiplyAdd(v128.load(row + at), v128.load(vector + at), a);
    b = multiplyAdd(v128.load(row + at, 16), v128.load(vector + at, 16), b);
  }
  if (at < bytes) a = multiplyAdd(v128.load(row + at), v128.load(vector + at), a);
  return sumOfLanes(f32x4.add(a, b));
}

/** A row's products with those of four vectors that a mask picks, and 0 for the others. */
export function denseDotSome(row: usize, first: usize, bytes: usize, mask: v128): v128 {
  const picked = i32x4.bitmask(mask);
  return f32x4(
    picked & 1 ? dotWithOne(row, first, bytes) : 0,
    picked & 2 ? dotWithOne(row, first + bytes, bytes) : 0,
    picked & 4 ? dotWithOne(row, first + 2 * bytes, bytes) : 0,
    picked & 8 ? dotWithOne(row, first + 3 * bytes, bytes) : 0,
  );
}

function addRow(row: usize, vector: usize, bytes: usize, step: f32): void {
  if (step === 0) return;
  const factor = all(step);
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    const from = row + at;
    const to = vector + at;
    v128.store(to, multiplyAdd(v128.load(from), factor, v128.load(to)));
    v128.store(to, multiplyAdd(v128.load(from, 16), factor, v128.load(to, 16)), 16);
    v128.store(to, multiplyAdd(v128.load(from, 32), factor, v128.load(to, 32)), 32);
    v128.store(to, multiplyAdd(v128.load(from, 48), factor, v128.load(to, 48)), 48);
  }
  for (; at < bytes; at += 16)
    v128.store(vector + at, multiplyAdd(v128.load(row + at), factor, v128.load(vector + at)));
}

/** Adds a multiple of a row to each of four vectors. Most steps of an SVM are 0, and cost nothing. */
export function denseAdd4(row: usize, first: usize, bytes: usize, steps: v128): void {
  addRow(row, first, bytes, f32x4.extract_lane(steps, 0));
  addRow(row, first + bytes, bytes, f32x4.extract_lane(steps, 1));
  addRow(row, first + 2 * bytes, bytes, f32x4.extract_lane(steps, 2));
  addRow(row, first + 3 * bytes, bytes, f32x4.extract_lane(steps, 3));
}

/** Each row's product with each of `count` vectors, row by row. `vectors` and `out` have room for three more. */
export function denseProducts(
  rows: usize,
  values: usize,
  count: usize,
  vectors: usize,
  width: usize,
  out: usize,
): void {
  const bytes = width << 2;
  // Rows are taken a few at a time, so that they stay in the cache while all the vectors go by.
  for (let first: usize = 0; first < rows; first += 16) {
    // From the last vectors back, so that what spills past a row's end is written over by the next row's products.
    for (let end = (count + 3) & ~3; end > 0; end -= 4) {
      for (let row = first; row < min(first + 16, rows); row++) {
        const products = denseDot4(values + row * bytes, vectors + (end - 4) * bytes, bytes);
        v128.store(out + ((row * count + end - 4) << 2), products);
      }
    }
  }
}
