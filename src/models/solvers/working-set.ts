// Runs src/kernels/assembly/working-set.ts. Against a rare class few rows are support vectors, so an SVM is solved on
// a working set of rows, which a scan of all rows renews (Joachims 1999). Problems share only the scans.
import { allocate, cleared, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import { LANES, sparseProducts } from '../../kernels/sparse.js';
import { type DualJob, DualProgress, type StepSizes } from './dual-progress.js';
import type { DualRows } from './dual-rows.js';
import type { LinearProblem } from './problem.js';

/** The largest share of the rows that a rare class has. */
export const RARE = 1 / 32;
/** On shorter rows, finding a row costs more than its step, and eight problems side by side share that. */
const MIN_ENTRIES_PER_ROW = 32;
/** With a larger share of support vectors, as under a strong penalty, whole passes side by side are faster too. */
const MAX_SUPPORT = 1 / 4;
/** The first working set has the class's rows, and this many times as many others. */
const FIRST_NEGATIVES = 16;
/** Passes go on until the working set's gap is this share of the last scan's, or for `most` passes. */
const PASSES = { gain: 0.03, most: 10 };
/** Places in the kernel's totals. */
const [INTERCEPT, GAP, ALPHA_SUM] = [0, 1, 2];

function suits({ loss, matrix, columnScale, targets, costs }: LinearProblem): boolean {
  if (loss !== 'squaredHinge' || matrix.dense) return false;
  // NBSVM scales the columns for each class, so its problems could never run side by side.
  if (columnScale === null && matrix.rowStarts[matrix.rows] < MIN_ENTRIES_PER_ROW * matrix.rows) return false;
  let positives = 0;
  for (let row = 0; row < matrix.rows; row++) if (targets[row] === 1 && costs[row] > 0) positives++;
  return positives > 0 && positives <= RARE * matrix.rows;
}

class WorkingSet {
  private readonly state: Omit<Parameters<typeof kernels.workingPass>[0], 'interceptRate' | 'seed'>;
  private readonly progress: DualProgress;
  private readonly pace: StepSizes;
  private size = 0;
  private passes = 0;
  private gapAtScan = 1;

  constructor(
    rows: DualRows,
    readonly job: DualJob,
  ) {
    const { targets, costs, l2 } = job.problem;
    const signedCosts = allocate(Float32Array, targets.length);
    const working = allocate(Int32Array, targets.length);
    for (let row = 0; row < targets.length; row++) {
      signedCosts[row] = ((2 * targets[row] - 1) * costs[row]) / l2;
      if (signedCosts[row] > 0) working[this.size++] = row;
    }
    const order = rows.orderOf(0);
    const wanted = (1 + FIRST_NEGATIVES) * this.size;
    for (let at = 0; at < order.length && this.size < wanted; at++) {
      if (signedCosts[order[at]] < 0) working[this.size++] = order[at];
    }
    const [alphas, totals] = [zeros(Float32Array, targets.length), zeros(Float64Array, 3)];
    const weights = cleared(job.solution.weights[0]);
    this.state = { ...rows.visiting(order), weights, signedCosts, alphas, working, totals };
    this.pace = rows.stepSizesOf(job.problem);
    this.progress = new DualProgress(job, this.pace, [0]);
  }

  /** Returns whether the support vectors are few enough to go on. */
  improve(): boolean {
    const { totals } = this.state;
    const { seed, tol } = this.job.problem;
    const target = Math.max(PASSES.gain * this.gapAtScan, tol);
    for (let pass = 1; ; pass++) {
      const { interceptRate } = this.pace;
      this.size = kernels.workingPass({ ...this.state, rows: this.size, interceptRate, seed: seed + this.passes++ });
      const intercepts = [totals[INTERCEPT]];
      if (pass === PASSES.most || this.progress.relativeGap(totals[GAP], totals[ALPHA_SUM], intercepts) <= target)
        break;
      [totals[INTERCEPT]] = this.progress.recentre(intercepts);
    }
    return this.size <= MAX_SUPPORT * this.pace.activeRows;
  }

  /** Returns whether there is more to do. */
  renew(products: Float32Array, isFirst: boolean): boolean {
    const { totals } = this.state;
    this.size = kernels.chooseWorkingRows({ ...this.state, products });
    const [intercept, gap, alphaSum] = totals;
    this.gapAtScan = Math.min(1, this.progress.relativeGap(gap, alphaSum, [intercept]));
    // A fit to a sample is no iteration yet.
    const next = isFirst ? this.progress.recentre([intercept]) : this.progress.record(gap, alphaSum, [intercept]);
    if (next) [totals[INTERCEPT]] = next;
    return next !== null;
  }
}

function solveTogether(rows: DualRows, jobs: readonly DualJob[], solved: Set<DualJob>): void {
  let running = jobs.map((job) => new WorkingSet(rows, job));
  for (let scan = 0; ; scan++) {
    running = running.filter((own) => own.improve());
    if (running.length === 0) return;
    running = scoped(() => {
      const [table] = sparseProducts(
        running.map(({ job }) => job.solution.weights[0]),
        [rows.matrix],
        'shared',
      );
      return running.filter((own, lane) => {
        const goesOn = own.renew(table.subarray(lane), scan === 0);
        if (!goesOn) solved.add(own.job);
        return goesOn;
      });
    });
  }
}

/** Solves those of the two-class jobs that it suits, and returns the others. */
export function solveOnWorkingSets(rows: DualRows, jobs: readonly DualJob[]): DualJob[] {
  const suited = jobs.filter(({ problem }) => suits(problem));
  const solved = new Set<DualJob>();
  for (let first = 0; first < suited.length; first += LANES) {
    scoped(() => solveTogether(rows, suited.slice(first, first + LANES), solved));
  }
  return jobs.filter((job) => !solved.has(job));
}
