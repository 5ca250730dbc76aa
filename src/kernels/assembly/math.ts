// Four float32 lanes at a time, from exactly rounded operations only: every machine gives the same bits.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

/** a * b + c, rounded twice. */
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

export function sumOfLanes(x: v128): f32 {
  return f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + (f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3));
}

/** Of the floats in `bytes`, a multiple of 16. */
export function largestOf(values: usize, bytes: usize): f32 {
  let x = v128.load(values);
  for (let at: usize = 16; at < bytes; at += 16) x = f32x4.pmax(x, v128.load(values + at));
  x = f32x4.pmax(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(x, v128.shuffle<f32>(x, x, 1, 0, 3, 2)), 0);
}

/** e^x for x up to 80. Below -40 it gives e^-40, which keeps later products clear of slow denormals. */
export function exp(x: v128): v128 {
  const clamped = f32x4.pmax(x, all(-40));
  // Adding 1.5 * 2^23 rounds to a whole number n, and leaves n in the low bits. Then e^x = 2^n * e^r.
  const shifted = multiplyAdd(clamped, all(<f32>Math.LOG2E), all(12582912));
  const r = multiplyAdd(f32x4.sub(shifted, all(12582912)), all(-(<f32>Math.LN2)), clamped);
  const square = f32x4.mul(r, r);
  const low = f32x4.add(r, all(1));
  const middle = multiplyAdd(r, all(1.0 / 6), all(0.5));
  const high = multiplyAdd(square, all(1.0 / 720), multiplyAdd(r, all(1.0 / 120), all(1.0 / 24)));
  return i32x4.add(multiplyAdd(square, multiplyAdd(square, high, middle), low), i32x4.shl(shifted, 23));
}

/** ln x, for normal positive x. */
export function log(x: v128): v128 {
  // x = 2^n * m with m within a factor sqrt 2 of 1, and ln m = 2 atanh((m - 1) / (m + 1)).
  const n = i32x4.shr_s(i32x4.sub(x, all(<f32>Math.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(n, 23));
  const s = f32x4.div(f32x4.sub(m, all(1)), f32x4.add(m, all(1)));
  const square = f32x4.mul(s, s);
  const tail = multiplyAdd(square, multiplyAdd(square, all(2.0 / 9), all(2.0 / 7)), all(2.0 / 5));
  const series = multiplyAdd(square, multiplyAdd(square, tail, all(2.0 / 3)), all(2));
  return multiplyAdd(f32x4.convert_i32x4_s(n), all(<f32>Math.LN2), f32x4.mul(s, series));
}

export function sigmoid(x: v128): v128 {
  return f32x4.div(all(1), f32x4.add(all(1), inline.always(exp(f32x4.pmin(f32x4.neg(x), all(40))))));
}

/** Replaces `count` floats, a multiple of four, by their logarithms. */
export function logarithms(values: usize, count: usize): void {
  for (let at = values; at < values + (count << 2); at += 16) v128.store(at, inline.always(log(v128.load(at))));
}
