// The dual coordinate descent of ./binary.ts, for one squared hinge and only the rows that may be support vectors.
// A row's cost is negative where its target is 0. src/models/solvers/working-set.ts lays out the memory.
import { entryOffset } from './rows';

// The problem's totals, as float64.
const INTERCEPT = 0;
const GAP = 8;
const ALPHA_SUM = 16;

function rowGap(cost: f32, alpha: f32, slack: f32): f32 {
  const violation = slack > 0 ? slack : 0;
  const residual = violation - (0.5 * alpha) / cost;
  return cost * residual * residual + alpha * (violation - slack);
}

function dot(indices: usize, values: usize, from: usize, to: usize, weights: usize): f32 {
  // Two sums, since each addition waits for the last.
  let even: f32 = 0;
  let odd: f32 = 0;
  let at = from;
  for (; at + 4 < to; at += 8) {
    even += load<f32>(values + at) * load<f32>(weights + entryOffset(indices + at, 0));
    odd += load<f32>(values + at, 4) * load<f32>(weights + entryOffset(indices + at, 1));
  }
  if (at < to) even += load<f32>(values + at) * load<f32>(weights + entryOffset(indices + at, 0));
  return even + odd;
}

function shuffle(count: usize, items: usize, seed: u32): void {
  let state = seed;
  for (let left = count; left > 1; left--) {
    state = state * 1664525 + 1013904223;
    const other = items + ((<usize>((<u64>state * <u64>left) >>> 32)) << 2);
    const last = items + ((left - 1) << 2);
    const item = load<i32>(other);
    store<i32>(other, load<i32>(last));
    store<i32>(last, item);
  }
}

/** One pass over the `rows` listed at `working`, in random order. Those left with an alpha stay listed, and are counted. */
export function workingPass(
  rows: usize,
  working: usize,
  rowStarts: usize,
  indices: usize,
  values: usize,
  lengths: usize,
  weights: usize,
  signedCosts: usize,
  alphas: usize,
  totals: usize,
  interceptRate: f32,
  seed: u32,
): usize {
  shuffle(rows, working, seed);
  let intercept = <f32>load<f64>(totals, INTERCEPT);
  let gap: f64 = 0;
  let alphaSum: f64 = 0;
  let kept: usize = 0;
  for (let visit: usize = 0; visit < rows; visit++) {
    const row = <usize>load<i32>(working + (visit << 2));
    const from = entryOffset(rowStarts, row);
    const to = entryOffset(rowStarts, row + 1);
    const signedCost = load<f32>(signedCosts + (row << 2));
    const sign = copysign<f32>(1, signedCost);
    const cost = abs(signedCost);
    const alpha = load<f32>(alphas + (row << 2));
    const slack: f32 = 1 - sign * (inline.always(dot(indices, values, from, to, weights)) + intercept);
    if (alpha === 0 && slack <= 0) continue;

    gap += inline.always(rowGap(cost, alpha, slack));
    const diagonal: f32 = 0.5 / cost;
    const free = alpha + (slack - alpha * diagonal) / (load<f32>(lengths + (row << 3)) + interceptRate + diagonal);
    const next = max<f32>(free, 0);
    const step = sign * (next - alpha);
    for (let at = from; at < to; at += 4) {
      const weight = weights + entryOffset(indices + at, 0);
      store<f32>(weight, load<f32>(weight) + step * load<f32>(values + at));
    }
    store<f32>(alphas + (row << 2), next);
    intercept += step * interceptRate;
    alphaSum += next;
    store<i32>(working + (kept << 2), row);
    kept += <usize>(next > 0);
  }
  store<f64>(totals, intercept, INTERCEPT);
  store<f64>(totals, gap, GAP);
  store<f64>(totals, alphaSum, ALPHA_SUM);
  return kept;
}

/**
 * Lists at `working` the rows that have an alpha or violate the margin, counts them, and stores the exact duality gap.
 * A row's product with the shared columns' weights is at `products`, in a table of eight lanes.
 */
export function chooseWorkingRows(
  rows: usize,
  products: usize,
  lengths: usize,
  signedCosts: usize,
  alphas: usize,
  totals: usize,
  working: usize,
): usize {
  const intercept = <f32>load<f64>(totals, INTERCEPT);
  let gap: f64 = 0;
  let count: usize = 0;
  for (let row: usize = 0; row < rows; row++) {
    const signedCost = load<f32>(signedCosts + (row << 2));
    const alpha = load<f32>(alphas + (row << 2));
    const margin = copysign<f32>(1, signedCost) * (load<f32>(products + (row << 5)) + intercept);
    if ((alpha === 0 && margin >= 1) || signedCost === 0) continue;
    const slack: f32 = 1 - margin - alpha * load<f32>(lengths + (row << 3), 4);
    gap += inline.always(rowGap(abs(signedCost), alpha, slack));
    store<i32>(working + (count++ << 2), row);
  }
  store<f64>(totals, gap, GAP);
  return count;
}
