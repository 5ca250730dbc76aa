// Runs src/kernels/assembly/softmax.ts: one multinomial problem, its classes side by side.
import { allocate, inArena, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import { type DualJob, DualProgress, LAGGARDS, logShares } from './dual-progress.js';
import type { DualRows } from './dual-rows.js';

/** The intercept of a padding lane, which so never gets a share. */
const NEVER = -1e30;

export function solveSoftmaxDual(rows: DualRows, job: DualJob): void {
  const { matrix } = rows;
  const { outputs, targets, l2 } = job.problem;
  const width = Math.ceil(outputs / 8) * 8;
  const weights = zeros(Float32Array, matrix.sharedColumns * width);
  const denseWeights = zeros(Float32Array, rows.dense.denseWidth * width);
  const distributions = zeros(Float32Array, matrix.rows * width);
  const costs = allocate(Float32Array, matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    distributions[row * width + targets[row]] = 1;
    costs[row] = job.problem.costs[row] / l2;
  }
  const intercepts = zeros(Float32Array, width).fill(NEVER, outputs);
  if (job.problem.intercept === 'free') intercepts.set(logShares(job.problem, outputs));
  const current = (): number[] => [...intercepts.subarray(0, outputs)];
  const pace = rows.stepSizesOf(job.problem);
  const { interceptRate } = pace;
  const progress = new DualProgress(job, pace, current());
  const movements = zeros(Float32Array, matrix.rows);
  const laggards = allocate(Int32Array, matrix.rows);
  const state = { weights, denseWeights, distributions, targets: inArena(targets), costs, intercepts, movements };
  const scratch = allocate(Float32Array, 2 * width);
  const totals = allocate(Float64Array, 2);

  const visit = (order: Int32Array): void => {
    kernels.softmaxPass({ ...rows.visiting(order), ...state, interceptRate, stride: 4 * width, scratch, totals });
  };

  for (let pass = 0; ; pass++) {
    const order = rows.orderOf(pass);
    visit(order);
    const next = progress.record(totals[0], totals[1], current());
    if (!next) break;
    intercepts.set(next);
    const least = progress.laggardMovement(movements.reduce((sum, movement) => sum + movement, 0));
    const lagging = order.filter((row) => movements[row] > least);
    laggards.set(lagging);
    for (let extra = 0; extra < LAGGARDS.passes; extra++) visit(laggards.subarray(0, lagging.length));
  }
  // Each distribution becomes its row's dual coefficients.
  for (let row = 0; row < matrix.rows; row++) {
    distributions[row * width + targets[row]]--;
    for (let at = row * width; at < row * width + outputs; at++) distributions[at] *= -costs[row];
  }
  rows.readWeights(job.solution.weights, weights, denseWeights, distributions, width);
}
