// Runs src/kernels/assembly/binary.ts: up to eight two-class problems in one pass over the rows.
import { allocate, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import { type DualJob, DualProgress, LAGGARDS, logShares } from './dual-progress.js';
import type { DualRows } from './dual-rows.js';

const LOSSES = ['logistic', 'squaredHinge', 'hinge', 'squaredError'];

// The kernel's layout, in floats. A set is four lanes with one loss.
const LANES = 4;
const ROW_SIZE = 16;
const ROW_VALUE = 8;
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

/**
 * Shrinking (Hsieh et al. 2008): in an SVM most rows soon stop moving, so each full pass is followed by this many over
 * the rows that moved. It pays where a row's cost is by the lane, as a dense row's is.
 */
const SHRUNK_PASSES = 6;

function solveSets(rows: DualRows, sets: readonly (readonly DualJob[])[]): void {
  const { matrix } = rows;
  const weights = zeros(Float32Array, matrix.sharedColumns * sets.length * LANES);
  const { denseWidth } = rows.dense;
  const denseWeights = zeros(Float32Array, denseWidth * sets.length * LANES);
  const rowStates = zeros(Float32Array, matrix.rows * sets.length * ROW_SIZE);
  const setStates = zeros(Float32Array, sets.length * SET.size);
  const shrinks = matrix.dense !== undefined;
  const laggards = allocate(Int32Array, matrix.rows);

  const lanes = sets.flatMap((jobs, set) => {
    const loss = LOSSES.indexOf(jobs[0].problem.loss);
    new Int32Array(setStates.buffer, setStates.byteOffset)[set * SET.size + SET.loss] = loss;
    return jobs.map((job, lane) => {
      const { targets, values, costs, l2, intercept } = job.problem;
      const own = {
        rows: matrix.rows,
        // A regression has no sides, so every sign is positive.
        targets: values ? allocate(Int32Array, matrix.rows).fill(1) : targets,
        rowStates: rowStates.subarray(set * ROW_SIZE + lane),
        sets: sets.length,
      };
      const state = setStates.subarray(set * SET.size + lane);
      kernels.writeCosts({ ...own, costs, l2 });
      for (let row = 0; values && row < matrix.rows; row++)
        own.rowStates[row * sets.length * ROW_SIZE + ROW_VALUE] = values[targets[row]];
      if (intercept === 'free' && job.problem.loss === 'logistic')
        state[SET.intercept] = 2 * logShares(job.problem, 2)[1];
      const { interceptRate, activeRows } = rows.stepSizesOf(job.problem);
      state[SET.interceptRate] = interceptRate;
      const pace = { interceptRate: state[SET.interceptRate], activeRows };
      const progress = new DualProgress(job, pace, [state[SET.intercept]]);
      return { job, set, lane, own, state, progress };
    });
  });

  let running = lanes;
  const runningSets = () => {
    const [first, last] = [running[0].set, running[running.length - 1].set];
    return {
      weights: weights.subarray(first * LANES),
      denseWeights: denseWeights.subarray(first * LANES * denseWidth),
      rowStates: rowStates.subarray(first * ROW_SIZE),
      lanes: setStates.subarray(first * SET.size),
      sets: sets.length,
      running: last - first + 1,
    };
  };
  // One object serves every pass: on small data, making it anew is a visible part of each.
  const passing = { ...rows.visiting(laggards), ...runningSets(), laggardsOnly: false };
  const visit = (order: Int32Array, laggardsOnly: boolean): void => {
    kernels.binaryPass(Object.assign(passing, runningSets(), { order, rows: order.length, laggardsOnly }));
  };
  for (let pass = 0; running.length > 0; pass++) {
    const order = rows.orderOf(pass);
    if (pass > 0 && running.some(({ state }) => Number.isFinite(state[SET.laggardMovement]))) {
      const count = kernels.markLaggards({ rows: order.length, order, ...runningSets(), out: laggards });
      const lagging = laggards.subarray(0, count);
      if (shrinks) for (const own of rows.reorderings(lagging, pass, SHRUNK_PASSES)) visit(own, true);
      else for (let extra = 0; extra < LAGGARDS.passes; extra++) visit(lagging, true);
    }
    for (let set = 0; set < sets.length; set++)
      setStates.fill(0, set * SET.size + SET.gap, set * SET.size + SET.laggardMovement);
    visit(order, false);
    running = running.filter(({ job, own, state, progress }) => {
      const next = progress.record(state[SET.gap], state[SET.alphaSum], [state[SET.intercept]]);
      const least = shrinks && job.problem.loss !== 'logistic' ? 0 : progress.laggardMovement(state[SET.movementSum]);
      state[SET.laggardMovement] = next ? least : Number.POSITIVE_INFINITY;
      if (next) {
        state[SET.intercept] = next[0];
        return true;
      }
      // With no cost on any row, the lane stays as it is while the others go on.
      kernels.writeCosts({ ...own, costs: null, l2: 1 });
      return false;
    });
  }

  const width = sets.length * LANES;
  const vectors = new Array<Float32Array | null>(width).fill(null);
  const coefficients = allocate(Float32Array, matrix.rows * width);
  for (const { job, set, lane, own } of lanes) {
    vectors[set * LANES + lane] = job.solution.weights[0];
    kernels.readCoefficients({ ...own, out: coefficients.subarray(set * LANES + lane) });
  }
  rows.readWeights(vectors, weights, denseWeights, coefficients, width);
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
