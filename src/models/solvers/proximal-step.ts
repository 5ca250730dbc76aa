import { type SparseColumns, transpose } from '../../features/transpose.js';
import { type Random, randomStream, shuffle } from '../../support/random.js';
import type { Design } from './design.js';
import type { RowLoss } from './loss.js';
import type { LinearProblem } from './problem.js';
import { addScaled, dot } from './vectors.js';

/** Passes stop once one adds less than this share of their mean gain. */
const ROUGH = 0.5;
const THOROUGH = 0.05;
const MAX_PASSES = 500;
const MAX_HALVINGS = 40;
const SUFFICIENT_DECREASE = 0.01;

/**
 * One proximal Newton step on one output's weights (newGLMNET: Yuan, Ho and Lin, 2012). Coordinate descent minimises
 * a quadratic model of the loss plus the penalty, over the columns that are in use or want to be.
 *
 * A free intercept follows each coordinate to its best value, which is the same as centring the columns.
 */
export class ProximalStep {
  private readonly byColumn: SparseColumns;
  /** A merged column pays the L1 penalty of all its parts. */
  private readonly l1: Float64Array;
  private readonly random: Random;
  private readonly active: Int32Array;
  private readonly proposed: Float64Array;
  /** Per column: the sum of curvature * value, and the second derivative along the centred column. */
  private readonly moments: Float64Array;
  private readonly diagonal: Float64Array;
  /** Per row: the model's slope, but for the intercept's move. */
  private readonly residuals: Float64Array;
  private readonly marginSteps: Float64Array;
  private readonly trialMargins: Float64Array;
  private interceptStep = 0;
  /** 1 / the intercept's second derivative, or 0 if it cannot move. */
  private interceptScale = 0;

  constructor(
    private readonly problem: LinearProblem,
    { rows, columns, columnOf, shares, ...entries }: Design,
  ) {
    this.byColumn = transpose({ rows, columns, ...entries });
    this.l1 = new Float64Array(columns);
    for (let column = 0; column < columnOf.length; column++) {
      if (columnOf[column] >= 0) this.l1[columnOf[column]] += problem.l1 * Math.abs(shares[column]);
    }
    if (problem.intercept === 'penalised') this.l1[columns - 1] = problem.l1;
    this.random = randomStream(problem.seed, 'coordinates');
    this.active = new Int32Array(columns);
    this.proposed = new Float64Array(columns);
    this.moments = new Float64Array(columns);
    this.diagonal = new Float64Array(columns);
    this.residuals = new Float64Array(rows);
    this.marginSteps = new Float64Array(rows);
    this.trialMargins = new Float64Array(rows);
  }

  penalty(weights: Float64Array): number {
    let sum = 0;
    for (let column = 0; column < this.l1.length; column++) sum += this.columnPenalty(column, weights[column]);
    return sum;
  }

  /**
   * Moves `weights` (the intercept last) and `margins`. `loss` must have just been evaluated there, as `lossValue`,
   * and is left evaluated at the new margins. Returns the objective's fall, and the fall that the model promised.
   */
  take(
    weights: Float64Array,
    margins: Float64Array,
    loss: RowLoss,
    lossValue: number,
    enough: number,
  ): { fall: number; promised: number; lossValue: number } {
    const { proposed, marginSteps, trialMargins } = this;
    const { columnStarts, rowIndices, values } = this.byColumn;
    let promised = this.moveIntercept(loss);
    const active = this.chooseColumns(weights, loss);
    for (let pass = 1; pass <= MAX_PASSES; pass++) {
      const gain = this.sweep(shuffle(active, this.random), loss.curvatures);
      promised += gain;
      if (pass * gain <= (promised > enough ? ROUGH : THOROUGH) * promised || gain <= 1e-6 * enough) break;
    }

    const moved = active.filter((column) => proposed[column] !== weights[column]);
    marginSteps.fill(this.interceptStep);
    for (const column of moved) {
      const change = proposed[column] - weights[column];
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        marginSteps[rowIndices[entry]] += change * values[entry];
      }
    }
    const weightAt = (column: number, step: number): number => (1 - step) * weights[column] + step * proposed[column];
    const penaltyRise = (step: number): number =>
      moved.reduce(
        (sum, column) =>
          sum + this.columnPenalty(column, weightAt(column, step)) - this.columnPenalty(column, weights[column]),
        0,
      );
    const slope = dot(loss.slopes, marginSteps) + penaltyRise(1);
    for (let halvings = 0, step = 1; slope < 0 && halvings < MAX_HALVINGS; halvings++, step /= 2) {
      trialMargins.set(margins);
      addScaled(trialMargins, step, marginSteps);
      const trialLoss = loss.evaluate(trialMargins);
      const fall = lossValue - trialLoss - penaltyRise(step);
      if (!(fall >= -SUFFICIENT_DECREASE * step * slope)) continue;
      for (const column of moved) weights[column] = weightAt(column, step);
      weights[proposed.length] += step * this.interceptStep;
      margins.set(trialMargins);
      return { fall, promised, lossValue: trialLoss };
    }
    return { fall: 0, promised, lossValue: loss.evaluate(margins) };
  }

  private columnPenalty(column: number, weight: number): number {
    return this.l1[column] * Math.abs(weight) + (this.problem.l2 / 2) * weight * weight;
  }

  /** Starts the model at its best intercept, and returns the gain. */
  private moveIntercept({ slopes, curvatures }: RowLoss): number {
    let slope = 0;
    let curvature = 0;
    for (let row = 0; row < slopes.length; row++) {
      slope += slopes[row];
      curvature += curvatures[row];
    }
    this.residuals.set(slopes);
    this.interceptScale = this.problem.intercept === 'free' && curvature > 0 ? 1 / curvature : 0;
    this.interceptStep = -slope * this.interceptScale;
    return (-slope * this.interceptStep) / 2;
  }

  private chooseColumns(weights: Float64Array, { slopes, curvatures }: RowLoss): Int32Array {
    const { l1, active } = this;
    const { columnStarts, rowIndices, values } = this.byColumn;
    let count = 0;
    for (let column = 0; column < l1.length; column++) {
      const [first, end] = [columnStarts[column], columnStarts[column + 1]];
      if (weights[column] === 0) {
        let slope = 0;
        for (let entry = first; entry < end; entry++) slope += values[entry] * slopes[rowIndices[entry]];
        if (Math.abs(slope) <= l1[column]) continue;
      }
      let moment = 0;
      let squares = 0;
      for (let entry = first; entry < end; entry++) {
        const weighted = values[entry] * curvatures[rowIndices[entry]];
        moment += weighted;
        squares += weighted * values[entry];
      }
      this.moments[column] = moment;
      // The floor keeps a constant column, or one whose rows have no curvature, from an endless step.
      this.diagonal[column] = Math.max(squares - moment * moment * this.interceptScale, 1e-12 * (squares + l1[column]));
      this.proposed[column] = weights[column];
      active[count++] = column;
    }
    return active.subarray(0, count);
  }

  /** One pass of coordinate descent on the model. Returns its gain. */
  private sweep(active: Int32Array, curvatures: Float64Array): number {
    const { l1, proposed, moments, diagonal, residuals, interceptScale } = this;
    const { columnStarts, rowIndices, values } = this.byColumn;
    const { l2 } = this.problem;
    let { interceptStep } = this;
    let gain = 0;
    for (let position = 0; position < active.length; position++) {
      const column = active[position];
      const first = columnStarts[column];
      const end = columnStarts[column + 1];
      const weight = proposed[column];
      let slope = l2 * weight + interceptStep * moments[column];
      for (let entry = first; entry < end; entry++) slope += values[entry] * residuals[rowIndices[entry]];
      const curvature = diagonal[column] + l2;
      const pull = curvature * weight - slope;
      const next = Math.abs(pull) > l1[column] ? (pull - Math.sign(pull) * l1[column]) / curvature : 0;
      const change = next - weight;
      if (change === 0) continue;
      gain -= change * (slope + (curvature * change) / 2) + l1[column] * (Math.abs(next) - Math.abs(weight));
      proposed[column] = next;
      interceptStep -= change * moments[column] * interceptScale;
      for (let entry = first; entry < end; entry++) {
        residuals[rowIndices[entry]] += change * values[entry] * curvatures[rowIndices[entry]];
      }
    }
    this.interceptStep = interceptStep;
    return gain;
  }
}
