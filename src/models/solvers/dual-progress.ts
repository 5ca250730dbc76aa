import { weightByLabel } from '../../features/matrix.js';
import type { LinearProblem, LinearSolution } from './problem.js';

/** A problem for a dual solver, with room for its solution. */
export interface DualJob {
  readonly problem: LinearProblem;
  readonly solution: {
    weights: Float32Array[];
    intercepts: number[];
    iterations: number;
    converged: boolean;
  } & LinearSolution;
}

export interface StepSizes {
  /** How far the intercept moves per unit of dual step. */
  readonly interceptRate: number;
  /** Those with a cost. */
  readonly activeRows: number;
}

/** Progress is judged over this many passes. */
const WINDOW = 20;
/** A primal solver takes about as long as this many passes. */
const PASSES_WORTH_WAITING = 600;

/**
 * A few rows, such as near copies with opposite labels, can need hundreds of steps where the rest need ten. When
 * progress is slow, rows that moved `factor` times more than the mean get `passes` extra passes to themselves.
 */
export const LAGGARDS = { factor: 16, passes: 20 };

/** Decides, pass by pass, when one problem is done. It sees no other problem, so lanes do not affect each other. */
export class DualProgress {
  private readonly gaps: number[] = [];
  private centres: number[];
  private isSlow = false;

  constructor(
    private readonly job: DualJob,
    private readonly pace: StepSizes,
    intercepts: readonly number[],
  ) {
    this.centres = [...intercepts];
  }

  /** A penalised intercept keeps the part of its centre that its own penalty accounts for. */
  private driftsOf(intercepts: readonly number[]): number[] {
    const share = this.job.problem.intercept === 'free' ? 1 : 1 - this.pace.interceptRate;
    return intercepts.map((value, index) => share * (value - this.centres[index]));
  }

  /** The rows' duality gap and the intercepts', against the objective, which is about the size of `alphaSum`. */
  relativeGap(gap: number, alphaSum: number, intercepts: readonly number[]): number {
    const interceptGap = this.driftsOf(intercepts).reduce(
      (sum, drift) => sum + (drift === 0 ? 0 : drift ** 2 / this.pace.interceptRate),
      0,
    );
    return (gap + interceptGap) / Math.max(alphaSum, Number.MIN_VALUE);
  }

  /** Centres the intercepts' penalty on these, and returns those for the next pass. */
  recentre(intercepts: number[]): number[] {
    const drifts = this.driftsOf(intercepts);
    this.centres = intercepts;
    return intercepts.map((value, index) => value + drifts[index]);
  }

  /**
   * Records a pass, and returns the intercepts for the next one, or null to stop. Where `gap` sums the rows' gaps as
   * each was visited, it overstates the gap now.
   */
  record(gap: number, alphaSum: number, intercepts: number[]): number[] | null {
    const { problem, solution } = this.job;
    const relativeGap = this.relativeGap(gap, alphaSum, intercepts);
    this.gaps.push(relativeGap);
    solution.intercepts = intercepts;
    solution.iterations = this.gaps.length;
    solution.converged = relativeGap <= problem.tol;
    if (solution.converged || solution.iterations >= problem.maxIter || this.isTooSlow()) return null;
    return this.recentre(intercepts);
  }

  /** The movement above which a row lags, given the sum over the last pass. */
  laggardMovement(movementSum: number): number {
    const { gaps } = this;
    this.isSlow ||= gaps[gaps.length - 1] > 0.5 * gaps[gaps.length - 2] && gaps.length > 2;
    return this.isSlow ? (LAGGARDS.factor * movementSum) / this.pace.activeRows : Number.POSITIVE_INFINITY;
  }

  private isTooSlow(): boolean {
    const { gaps } = this;
    const { loss, tol } = this.job.problem;
    // The hinge has no smooth primal to turn to.
    if (loss === 'hinge' || gaps.length < 2 * WINDOW || gaps.length % WINDOW !== 0) return false;
    const best = (from: number, to?: number): number => Math.min(...gaps.slice(from, to));
    const gainPerPass = Math.log(best(-2 * WINDOW, -WINDOW) / best(-WINDOW)) / WINDOW;
    return !(gainPerPass * PASSES_WORTH_WAITING > Math.log(best(-WINDOW) / tol));
  }
}

/** The log of each class's share, which is where a free logistic intercept starts. */
export function logShares({ targets, costs }: LinearProblem, classes: number): number[] {
  const totals = weightByLabel(targets, costs, new Float64Array(classes).fill(1e-6));
  const logs = [...totals].map(Math.log);
  const mean = logs.reduce((sum, value) => sum + value) / classes;
  return logs.map((value) => value - mean);
}
