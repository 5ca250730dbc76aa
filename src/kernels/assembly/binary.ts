// Dual coordinate descent for two-class problems, one problem to a lane (Hsieh et al. 2008; Yu, Huang and Lin 2011).
// With w = sum_i alpha_i y_i x_i, a step maximises the dual in one row's alpha. src/models/solvers/binary-dual.ts
// lays out the memory.
import { denseAdd4, denseDot4, denseDotSome } from './dense';
import { CACHED_ROWS, FETCHED_ROWS, fetchEntries, fetchRecords } from './fetch';
import { all, multiplyAdd, sigmoid } from './math';
import { add4, add8, dot4, dot8, entryOffset } from './rows';

const LOGISTIC = 0;
const SQUARED_HINGE = 1;
const SQUARED_ERROR = 3;

// A row's state, for four lanes. A cost of 0 leaves the row out of that lane.
const SIGNED_COST = 0;
const ALPHA = 16;
const LOGIT = 32;
// In its place, under squared error: the value to predict.
const VALUE = 32;
// How much the last full pass moved the row; `markLaggards` turns that into a mask.
const MOVEMENT = 48;
const ROW_BYTES = 64;

// The state of four lanes that share a loss.
const INTERCEPT = 0;
const INTERCEPT_RATE = 16;
const GAP = 32;
const ALPHA_SUM = 48;
const MOVEMENT_SUM = 64;
const LAGGARD_MOVEMENT = 80;
const LOSS = 96;
const LANES_BYTES = 112;

const scores = memory.data(32, 16);

function addTo(address: usize, amount: v128): void {
  v128.store(address, f32x4.add(v128.load(address), amount));
}

/** The new alpha = C sigmoid(t), where t + q sigmoid(t) = q p - margin, p = alpha / C and q = C |x|^2. */
function logisticAlpha(margin: v128, cost: v128, length: v128, active: v128, row: usize, lanes: usize): v128 {
  const p = v128.and(f32x4.div(v128.load(row, ALPHA), cost), active);
  const logit = v128.load(row, LOGIT);
  // Near the optimum this is the row's duality gap, C KL(p, sigmoid(-margin)).
  const mismatch = f32x4.sub(p, inline.always(sigmoid(f32x4.neg(margin))));
  addTo(lanes + GAP, f32x4.mul(f32x4.mul(cost, all(0.5)), f32x4.abs(f32x4.mul(mismatch, f32x4.add(logit, margin)))));

  // Mirror the equation so that its root is negative. There it is convex, and Newton's method cannot cycle.
  const q = f32x4.mul(cost, length);
  const right = f32x4.sub(f32x4.mul(q, p), margin);
  const mirrored = f32x4.gt(right, f32x4.mul(q, all(0.5)));
  const sign = v128.and(mirrored, all(-0.0));
  const target = v128.bitselect(f32x4.sub(q, right), right, mirrored);
  const ceiling = f32x4.pmin(target, all(0));
  let t = f32x4.pmin(v128.xor(logit, sign), ceiling);
  let share = all(0);
  let moving = active;
  for (let step = 0; step < 40 && v128.any_true(moving); step++) {
    const value = inline.always(sigmoid(t));
    const slope = f32x4.mul(value, f32x4.sub(all(1), value));
    const newton = f32x4.div(f32x4.sub(target, multiplyAdd(q, value, t)), multiplyAdd(q, slope, all(1)));
    const change = v128.and(f32x4.pmin(newton, f32x4.sub(ceiling, t)), moving);
    // A lane that has settled keeps its value, however long the others take.
    share = v128.bitselect(multiplyAdd(slope, change, value), share, moving);
    t = f32x4.add(t, change);
    moving = f32x4.gt(f32x4.abs(change), all(0.1));
  }
  v128.store(row, v128.bitselect(v128.xor(t, sign), logit, active), LOGIT);
  return f32x4.mul(cost, v128.bitselect(f32x4.sub(all(1), share), share, mirrored));
}

function hingeAlpha(margin: v128, cost: v128, length: v128, active: v128, row: usize, lanes: usize): v128 {
  const alpha = v128.load(row, ALPHA);
  if (load<i32>(lanes, LOSS) === SQUARED_ERROR) {
    // As the squared hinge, with no bound on alpha.
    const diagonal = f32x4.div(all(0.5), cost);
    const residual = f32x4.sub(f32x4.sub(v128.load(row, VALUE), margin), f32x4.mul(alpha, diagonal));
    addTo(lanes + GAP, v128.and(f32x4.mul(f32x4.mul(cost, residual), residual), active));
    return f32x4.add(alpha, f32x4.div(residual, f32x4.add(length, diagonal)));
  }
  const slack = f32x4.sub(all(1), margin);
  const violation = f32x4.pmax(slack, all(0));
  if (load<i32>(lanes, LOSS) === SQUARED_HINGE) {
    const diagonal = f32x4.div(all(0.5), cost);
    const pull = f32x4.mul(alpha, diagonal);
    const residual = f32x4.sub(violation, pull);
    const gap = multiplyAdd(f32x4.mul(cost, residual), residual, f32x4.mul(alpha, f32x4.sub(violation, slack)));
    addTo(lanes + GAP, v128.and(gap, active));
    return f32x4.pmax(f32x4.add(alpha, f32x4.div(f32x4.sub(slack, pull), f32x4.add(length, diagonal))), all(0));
  }
  addTo(lanes + GAP, v128.and(f32x4.sub(f32x4.mul(cost, violation), f32x4.mul(alpha, slack)), active));
  const free = f32x4.add(alpha, f32x4.div(slack, f32x4.pmax(length, all(1e-20))));
  return f32x4.pmin(f32x4.pmax(free, all(0)), cost);
}

/** Updates one row in four lanes, and returns the multiple of the row to add to their weights. */
function stepRow(dot: v128, lengths: usize, row: usize, lanes: usize, laggardsOnly: bool): v128 {
  const signedCost = v128.load(row, SIGNED_COST);
  const sign = v128.and(signedCost, all(-0.0));
  const cost = f32x4.abs(signedCost);
  const active = laggardsOnly ? v128.load(row, MOVEMENT) : f32x4.gt(cost, all(0));
  const alpha = v128.load(row, ALPHA);
  const rate = v128.load(lanes, INTERCEPT_RATE);
  // The row's private columns have weights alpha y x, so they add alpha times their squared length.
  const margin = multiplyAdd(
    alpha,
    v128.load32_splat(lengths, 4),
    v128.xor(f32x4.add(dot, v128.load(lanes, INTERCEPT)), sign),
  );
  const length = f32x4.add(v128.load32_splat(lengths), rate);
  const proposed =
    load<i32>(lanes, LOSS) === LOGISTIC
      ? inline.always(logisticAlpha(margin, cost, length, active, row, lanes))
      : inline.always(hingeAlpha(margin, cost, length, active, row, lanes));
  const next = v128.bitselect(proposed, alpha, active);
  const step = v128.xor(f32x4.sub(next, alpha), sign);
  v128.store(row, next, ALPHA);
  if (!laggardsOnly) {
    const movement = f32x4.mul(f32x4.mul(step, length), step);
    v128.store(row, movement, MOVEMENT);
    addTo(lanes + MOVEMENT_SUM, movement);
    const isRegression = load<i32>(lanes, LOSS) === SQUARED_ERROR;
    addTo(lanes + ALPHA_SUM, isRegression ? f32x4.mul(next, v128.load(row, VALUE)) : next);
  }
  addTo(lanes + INTERCEPT, f32x4.mul(step, rate));
  return step;
}

function denseDot(values: usize, weights: usize, bytes: usize, row: usize, laggardsOnly: bool): v128 {
  return laggardsOnly
    ? denseDotSome(values, weights, bytes, v128.load(row, MOVEMENT))
    : denseDot4(values, weights, bytes);
}

function anyNonZero(x: v128): bool {
  return v128.any_true(f32x4.ne(x, all(0)));
}

/**
 * One pass over the rows in `order`, for one or two sets of four lanes. Memory is laid out for `sets` of them,
 * and `running` are stepped, starting at the given addresses. With `laggardsOnly`, a row steps just in the lanes
 * that `markLaggards` chose.
 */
export function binaryPass(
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
  rowStates: usize,
  lanes: usize,
  sets: usize,
  running: usize,
  laggardsOnly: bool,
): void {
  const stride = sets << 4;
  const bytes = denseWidth << 2;
  const secondWeights = denseWeights + 4 * bytes;
  for (let visit: usize = 0; visit < rows; visit++) {
    if (rows > CACHED_ROWS && visit % FETCHED_ROWS === 0) {
      const next = order + (visit << 2);
      const end = order + (min(visit + FETCHED_ROWS, rows) << 2);
      fetchRecords(next, end, rowStates, sets * ROW_BYTES);
      fetchRecords(next, end, lengths, 8);
      fetchEntries(next, end, rowStarts, sharedEnds, indices, values);
    }
    const row = <usize>load<i32>(order + (visit << 2));
    const state = rowStates + row * sets * ROW_BYTES;
    const from = entryOffset(rowStarts, row);
    const to = entryOffset(sharedEnds, row);
    const length = lengths + (row << 3);
    const dense = denseValues + row * bytes;
    if (running === 1) {
      if (!anyNonZero(v128.load(state, SIGNED_COST))) continue;
      let dot = inline.always(dot4(indices, values, from, to, weights, stride));
      if (bytes > 0) dot = f32x4.add(dot, denseDot(dense, denseWeights, bytes, state, laggardsOnly));
      const step = inline.always(stepRow(dot, length, state, lanes, laggardsOnly));
      if (!anyNonZero(step)) continue;
      inline.always(add4(indices, values, from, to, weights, stride, step));
      if (bytes > 0) denseAdd4(dense, denseWeights, bytes, step);
    } else {
      inline.always(dot8(indices, values, from, to, weights, 32, scores));
      if (bytes > 0) {
        addTo(scores, denseDot(dense, denseWeights, bytes, state, laggardsOnly));
        addTo(scores + 16, denseDot(dense, secondWeights, bytes, state + ROW_BYTES, laggardsOnly));
      }
      const first = inline.always(stepRow(v128.load(scores), length, state, lanes, laggardsOnly));
      const second = inline.always(
        stepRow(v128.load(scores, 16), length, state + ROW_BYTES, lanes + LANES_BYTES, laggardsOnly),
      );
      if (!anyNonZero(v128.or(first, second))) continue;
      inline.always(add8(indices, values, from, to, weights, 32, first, second));
      if (bytes > 0) {
        denseAdd4(dense, denseWeights, bytes, first);
        denseAdd4(dense, secondWeights, bytes, second);
      }
    }
  }
}

/** Masks each row with the lanes in which it lags. Lists at `out`, in `order`, the rows that lag in any, and counts them. */
export function markLaggards(
  rows: usize,
  order: usize,
  rowStates: usize,
  lanes: usize,
  sets: usize,
  running: usize,
  out: usize,
): usize {
  let count: usize = 0;
  for (let visit: usize = 0; visit < rows; visit++) {
    const row = <usize>load<i32>(order + (visit << 2));
    let inAny = all(0);
    for (let set: usize = 0; set < running; set++) {
      const state = rowStates + (row * sets + set) * ROW_BYTES;
      const lagging = f32x4.gt(v128.load(state, MOVEMENT), v128.load(lanes + set * LANES_BYTES, LAGGARD_MOVEMENT));
      v128.store(state, lagging, MOVEMENT);
      inAny = v128.or(inAny, lagging);
    }
    store<i32>(out + (count << 2), row);
    count += <usize>v128.any_true(inAny);
  }
  return count;
}

/** Gives one lane of each row its cost over `l2`, negative where the target is 0. A `costs` of 0 gives no row any. */
export function writeCosts(rows: usize, targets: usize, costs: usize, l2: f64, rowStates: usize, sets: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const cost = costs === 0 ? 0 : (signOf(targets, row) * <f64>load<f32>(costs + (row << 2))) / l2;
    store<f32>(rowStates + row * sets * ROW_BYTES, <f32>cost, SIGNED_COST);
  }
}

/** Copies one lane's alpha y from each row to `out`, whose rows have the same lanes. */
export function readCoefficients(rows: usize, targets: usize, rowStates: usize, sets: usize, out: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    store<f32>(
      out + ((row * sets) << 4),
      <f32>signOf(targets, row) * load<f32>(rowStates + row * sets * ROW_BYTES, ALPHA),
    );
  }
}

function signOf(targets: usize, row: usize): f64 {
  return <f64>(2 * load<i32>(targets + (row << 2)) - 1);
}
