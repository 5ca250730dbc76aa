// Runs src/kernels/assembly/working-set.ts. Against a rare class few rows are support vectors, so an SVM is solved on
// a working set of rows, which a scan of all rows renews (Joachims 1999). Problems share only the scans.
import { allocate, cleared, scoped, zeros } from '../../kernels/arena.js';
import { kernels } from '../../kernels/kernels.js';
import { type ProductTable, sparseProducts, VECTORS_TOGETHER } from '../../kernels/sparse.js';
import { type DualJob, DualProgress } from './dual-progress.js';
import type { DualRows } from './dual-rows.js';
import type { LinearProblem } from './problem.js';

const E = (k: string, d: number) => Number(process.env[k] ?? d);
/** The largest share of the rows that a rare class has. */
const RARE = E('RARE', 1 / 32);
/** With a larger share of support vectors, as under a strong penalty, whole passes side by side are faster. */
const MAX_SUPPORT = E('SUP', 1 / 4);
/** The first working set has the class's rows, and this many times as many others. */
const FIRST_NEGATIVES = E('NEG', 16);
/** Passes go on until the working set's gap is this share of the last scan's, or for `most` passes. */
const PASSES = { gain: E('GAIN', 0.03), most: E('MOST', 10) };
/** Places in the kernel's totals. */
const [INTERCEPT, GAP, ALPHA_SUM] = [0, 1, 2];

function positiveRows({ targets, costs }: LinearProblem): number {
  let count = 0;
  for (let row = 0; row < targets.length; row++) if (targets[row] === 1 && costs[row] > 0) count++;
  return count;
}

class WorkingSet {
  private readonly state;
  private readonly progress: DualProgress;
  private readonly pace;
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
      (globalThis as any).visits += this.size;
      this.size = kernels.workingPass({ ...this.state, rows: this.size, interceptRate, seed: seed + this.passes++ });
      const intercepts = [totals[INTERCEPT]];
      if (pass === PASSES.most || this.progress.relativeGap(totals[GAP], totals[ALPHA_SUM], intercepts) <= target)
        break;
      [totals[INTERCEPT]] = this.progress.recentre(intercepts);
    }
    return this.size <= MAX_SUPPORT * this.pace.activeRows;
  }

  /** Returns whether there is more to do. */
  renew({ values, width }: ProductTable, lane: number, isFirst: boolean): boolean {
    const { totals } = this.state;
    this.size = kernels.chooseWorkingRows({ ...this.state, products: values.subarray(lane), stride: 4 * width });
    const seen = [totals[GAP], totals[ALPHA_SUM], [totals[INTERCEPT]]] as [number, number, number[]];
    this.gapAtScan = Math.min(1, this.progress.relativeGap(...seen));
    // A fit to a sample is no iteration yet.
    const next = isFirst ? this.progress.recentre(seen[2]) : this.progress.record(...seen);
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
        const goesOn = own.renew(table, lane, scan === 0);
        if (!goesOn) solved.add(own.job);
        return goesOn;
      });
    });
  }
}

/** Solves those of the two-class jobs that it suits, and returns the others. */
export function solveOnWorkingSets(rows: DualRows, jobs: readonly DualJob[]): DualJob[] {
  const suited = jobs.filter(({ problem }) => {
    if (problem.loss !== 'squaredHinge' || rows.matrix.dense) return false;
    const positives = positiveRows(problem);
    return positives > 0 && positives <= RARE * rows.matrix.rows;
  });
  const solved = new Set<DualJob>();
  for (let first = 0; first < suited.length; first += VECTORS_TOGETHER) {
    scoped(() => solveTogether(rows, suited.slice(first, first + VECTORS_TOGETHER), solved));
  }
  return jobs.filter((job) => !solved.has(job));
}
