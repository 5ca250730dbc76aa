// Runs src/kernels/assembly/binary.ts: up to eight two-class problems in one pass over the rows.
import { allocate, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import { type DualJob, DualProgress, LAGGARDS, logShares } from './dual-progress.js';
import type { DualRows } from './dual-rows.js';
import type { LinearProblem } from './problem.js';

const LOSSES = ['logistic', 'squaredHinge', 'hinge'];

// The kernel's layout, in floats. A set is four lanes with one loss.
const LANES = 4;
const ROW = { signedCost: 0, alpha: 4, size: 16 };
const SET = {
  intercept: 0,
  interceptRate: 4,
  gap: 8,
  alphaSum: 12,
  movementSum: 16,
  laggardMovement: 20,
  loss: 24,
  size: 28,
};

// The loops over rows stand alone, so that the engine compiles just them and not the long function around them.
function writeCosts({ targets, costs, l2 }: LinearProblem, rowState: Float32Array, rowStep: number): void {
  for (let row = 0; row < costs.length; row++) {
    rowState[row * rowStep + ROW.signedCost] = ((2 * targets[row] - 1) * costs[row]) / l2;
  }
}

/** With no cost on any row, a lane stays as it is while the others go on. */
function clearCosts(rowState: Float32Array, rowStep: number): void {
  for (let at = ROW.signedCost; at < rowState.length; at += rowStep) rowState[at] = 0;
}

function readCoefficients(
  { targets }: LinearProblem,
  rowState: Float32Array,
  rowStep: number,
  out: Float32Array,
  width: number,
): void {
  for (let row = 0; row < targets.length; row++) {
    out[row * width] = (2 * targets[row] - 1) * rowState[row * rowStep + ROW.alpha];
  }
}

function solveSets(rows: DualRows, sets: readonly (readonly DualJob[])[]): void {
  const { matrix } = rows;
  const weights = zeros(Float32Array, matrix.sharedColumns * sets.length * LANES);
  const rowStates = zeros(Float32Array, matrix.rows * sets.length * ROW.size);
  const setStates = zeros(Float32Array, sets.length * SET.size);
  const laggards = allocate(Int32Array, matrix.rows);
  const rowStep = sets.length * ROW.size;

  const lanes = sets.flatMap((jobs, set) => {
    const loss = LOSSES.indexOf(jobs[0].problem.loss);
    new Int32Array(setStates.buffer, setStates.byteOffset)[set * SET.size + SET.loss] = loss;
    return jobs.map((job, lane) => {
      const rowState = rowStates.subarray(set * ROW.size + lane);
      const state = setStates.subarray(set * SET.size + lane);
      writeCosts(job.problem, rowState, rowStep);
      if (job.problem.intercept === 'free' && job.problem.loss === 'logistic')
        state[SET.intercept] = 2 * logShares(job.problem, 2)[1];
      state[SET.interceptRate] = rows.interceptRate(job.problem);
      const progress = new DualProgress(job, state[SET.interceptRate], [state[SET.intercept]]);
      return { job, set, lane, rowState, state, progress };
    });
  });

  let running = lanes;
  // The addresses and counts of the sets that still run.
  const runningSets = (): number[] => {
    const first = running[0].set;
    const [rowState, setState] = [
      rowStates.byteOffset + 4 * first * ROW.size,
      setStates.byteOffset + 4 * first * SET.size,
    ];
    return [rowState, setState, sets.length, running[running.length - 1].set - first + 1];
  };
  const visit = (order: Int32Array, laggardsOnly: boolean): void => {
    kernels().binaryPass(
      ...rows.visiting(order),
      weights.byteOffset + 4 * running[0].set * LANES,
      ...runningSets(),
      Number(laggardsOnly),
    );
  };

  for (let pass = 0; running.length > 0; pass++) {
    const order = rows.orderOf(pass);
    if (pass > 0 && running.some(({ state }) => Number.isFinite(state[SET.laggardMovement]))) {
      const count = kernels().markLaggards(order.length, order.byteOffset, ...runningSets(), laggards.byteOffset);
      for (let extra = 0; extra < LAGGARDS.passes; extra++) visit(laggards.subarray(0, count), true);
    }
    for (let set = 0; set < sets.length; set++)
      setStates.fill(0, set * SET.size + SET.gap, set * SET.size + SET.laggardMovement);
    visit(order, false);
    running = running.filter(({ rowState, state, progress }) => {
      const next = progress.record(state[SET.gap], state[SET.alphaSum], [state[SET.intercept]]);
      state[SET.laggardMovement] = next ? progress.laggardMovement(state[SET.movementSum]) : Number.POSITIVE_INFINITY;
      if (next) {
        state[SET.intercept] = next[0];
        return true;
      }
      clearCosts(rowState, rowStep);
      return false;
    });
  }

  const width = sets.length * LANES;
  const vectors = new Array<Float32Array | null>(width).fill(null);
  const coefficients = allocate(Float32Array, matrix.rows * width);
  for (const { job, set, lane, rowState } of lanes) {
    vectors[set * LANES + lane] = job.solution.weights[0];
    readCoefficients(job.problem, rowState, rowStep, coefficients.subarray(set * LANES + lane), width);
  }
  rows.readWeights(vectors, weights, coefficients, width);
}

export function solveBinaryDual(rows: DualRows, jobs: readonly DualJob[]): void {
  // The weaker the penalty, the more passes. Problems that finish together waste the fewest lanes.
  const effort = ({ problem }: DualJob): number => (problem.loss === 'logistic' ? 1 : 8) / problem.l2;
  const hardestFirst = jobs.toSorted((a, b) => effort(b) - effort(a));
  const sets = LOSSES.flatMap((loss) => {
    const alike = hardestFirst.filter((job) => job.problem.loss === loss);
    return Array.from({ length: Math.ceil(alike.length / LANES) }, (_, set) =>
      alike.slice(set * LANES, (set + 1) * LANES),
    );
  }).sort((a, b) => effort(b[0]) - effort(a[0]));
  for (let set = 0; set < sets.length; set += 2) scoped(() => solveSets(rows, sets.slice(set, set + 2)));
}
