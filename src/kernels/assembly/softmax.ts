// Dual coordinate ascent for multinomial logistic regression, one class to a lane (Shalev-Shwartz and Zhang 2016).
// Each row has a distribution p, and w_k = sum_i C_i ([y_i = k] - p_ik) x_i. A step moves p towards the softmax u
// of the row's scores. src/models/solvers/softmax-dual.ts lays out the memory.
import { denseAdd4, denseDot4 } from './dense';
import { FETCHED_ROWS, fetchEntries, fetchRecords } from './fetch';
import { all, exp, largestOf, log, multiplyAdd, sumOfLanes } from './math';
import { addLanes, dotLanes, entryOffset } from './rows';

/** Turns the scores at `logs` into log-probabilities, and stores the probabilities at `shares`. */
function softmax(logs: usize, shares: usize, stride: usize): void {
  const largest = inline.always(largestOf(logs, stride));
  let total = all(0);
  for (let at: usize = 0; at < stride; at += 16) {
    const shifted = f32x4.sub(v128.load(logs + at), all(largest));
    const power = inline.always(exp(shifted));
    v128.store(logs + at, shifted);
    v128.store(shares + at, power);
    total = f32x4.add(total, power);
  }
  const sum = all(sumOfLanes(total));
  const logSum = inline.always(log(sum));
  for (let at: usize = 0; at < stride; at += 16) {
    v128.store(logs + at, f32x4.pmax(f32x4.sub(v128.load(logs + at), logSum), all(-40)));
    v128.store(shares + at, f32x4.div(v128.load(shares + at), sum));
  }
}

/**
 * One pass over the rows in `order`. `stride` is the bytes of one value per class, padded to a multiple of eight
 * classes, and `scratch` has twice that. Stores the duality gap and sum_i C_i (1 - p_iy) at `totals`, as float64,
 * and how far each row moved at `movements`.
 */
export function softmaxPass(
  rows: usize,
  order: usize,
  rowStarts: usize,
  sharedEnds: usize,
  indices: usize,
  values: usize,
  lengths: usize,
  weights: usize,
  denseValues: usize,
  denseWidth: usize,
  denseWeights: usize,
  distributions: usize,
  targets: usize,
  costs: usize,
  intercepts: usize,
  movements: usize,
  interceptRate: f32,
  stride: usize,
  scratch: usize,
  totals: usize,
): void {
  const logs = scratch;
  const shares = scratch + stride;
  const bytes = denseWidth << 2;
  // Many classes' weights and distributions outgrow the cache.
  const isWide = stride > 128;
  let gap: f64 = 0;
  let alphaSum: f64 = 0;
  for (let visit: usize = 0; visit < rows; visit++) {
    if (isWide && visit % FETCHED_ROWS === 0) {
      const next = order + (visit << 2);
      const end = order + (min(visit + FETCHED_ROWS, rows) << 2);
      fetchRecords(next, end, distributions, stride);
      fetchEntries(next, end, rowStarts, sharedEnds, indices, values);
    }
    const row = <usize>load<i32>(order + (visit << 2));
    const cost = load<f32>(costs + (row << 2));
    if (cost === 0) continue;
    const from = entryOffset(rowStarts, row);
    const to = entryOffset(sharedEnds, row);
    const target = entryOffset(targets, row);
    const distribution = distributions + row * stride;
    const dense = denseValues + row * bytes;
    const privatePart = cost * load<f32>(lengths + (row << 3), 4);

    if (isWide) fetchRecords(indices + from, indices + to, weights, stride);
    inline.always(dotLanes(indices, values, from, to, weights, stride, logs));
    for (let at: usize = 0; at < stride; at += 16) {
      let score = f32x4.add(v128.load(logs + at), v128.load(intercepts + at));
      if (bytes > 0) score = f32x4.add(score, denseDot4(dense, denseWeights + at * denseWidth, bytes));
      v128.store(logs + at, multiplyAdd(v128.load(distribution + at), all(-privatePart), score));
    }
    store<f32>(logs + target, load<f32>(logs + target) + privatePart);
    inline.always(softmax(logs, shares, stride));

    let divergences = all(0);
    let squares = all(0);
    for (let at: usize = 0; at < stride; at += 16) {
      const p = v128.load(distribution + at);
      const direction = f32x4.sub(v128.load(shares + at), p);
      const logRatio = f32x4.sub(inline.always(log(f32x4.pmax(p, all(1e-18)))), v128.load(logs + at));
      divergences = f32x4.add(divergences, multiplyAdd(p, logRatio, direction));
      // Differences below 1e-9 change nothing, and their squares would be denormal.
      const kept = v128.and(direction, f32x4.gt(f32x4.abs(direction), all(1e-9)));
      squares = multiplyAdd(kept, kept, squares);
      v128.store(shares + at, kept);
    }
    const divergence = max<f32>(sumOfLanes(divergences), 0);
    const square = sumOfLanes(squares);
    gap += cost * divergence;
    alphaSum += cost * (1 - load<f32>(distribution + target));
    store<f32>(movements + (row << 2), 0);
    if (square === 0) continue;

    // Entropy is 2-strongly concave on the simplex, so this step is sure to raise the dual.
    const q = cost * (load<f32>(lengths + (row << 3)) + interceptRate);
    const size = min<f32>(1, (divergence + square) / ((2 + q) * square));
    store<f32>(movements + (row << 2), cost * q * size * size * square);
    for (let at: usize = 0; at < stride; at += 16) {
      const change = f32x4.mul(v128.load(shares + at), all(size));
      const step = f32x4.mul(change, all(-cost));
      v128.store(distribution + at, f32x4.add(v128.load(distribution + at), change));
      v128.store(intercepts + at, multiplyAdd(step, all(interceptRate), v128.load(intercepts + at)));
      v128.store(shares + at, step);
      if (bytes > 0) denseAdd4(dense, denseWeights + at * denseWidth, bytes, step);
    }
    inline.always(addLanes(indices, values, from, to, weights, stride, shares));
  }
  store<f64>(totals, gap);
  store<f64>(totals, alphaSum, 8);
}
