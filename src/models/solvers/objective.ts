import type { Design } from './design.js';
import { RowLoss } from './loss.js';
import type { LinearProblem } from './problem.js';
import { addScaled, dot, gatherRow, multiply, scatterRow } from './vectors.js';

const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MAX_TRIALS = 50;

/**
 * Loss plus L2 penalty, at a point that it moves in place.
 *
 * With a free intercept, gradients and directions are those of centred columns, x - mean, which condition far better.
 * The rows stay sparse: a direction (w, b) moves the point's intercept by b - mean . w.
 */
export class Objective {
  value: number;
  readonly gradient: Float64Array;
  private readonly loss: RowLoss;
  private readonly means: Float64Array | null;
  private readonly outputs: number;
  /** How many of a point's numbers are weights. */
  private readonly weightCount: number;
  private readonly margins: Float64Array;
  private readonly marginSteps: Float64Array;
  private readonly trialMargins: Float64Array;

  constructor(
    private readonly problem: LinearProblem,
    private readonly design: Design,
    private readonly point: Float64Array,
  ) {
    this.outputs = problem.outputs;
    this.weightCount = design.columns * this.outputs;
    this.loss = new RowLoss(problem.loss, this.outputs, design.targets, design.costs, problem.values);
    this.means = problem.intercept === 'free' ? columnMeans(design) : null;
    this.gradient = new Float64Array(point.length);
    this.margins = new Float64Array(design.rows * this.outputs);
    this.marginSteps = this.margins.slice();
    this.trialMargins = this.margins.slice();
    multiply(design, point, point.subarray(this.weightCount), this.margins);
    this.value = this.loss.evaluate(this.margins) + (problem.l2 / 2) * dot(point, point, this.weightCount);
    this.updateGradient();
  }

  /**
   * Moves along a direction by a step that meets the weak Wolfe conditions, which a hinge's kinks allow too
   * (Lewis and Overton, 2013). Returns the step, or 0 if none lowers the objective.
   */
  advance(direction: Float64Array, firstStep = 1): number {
    const { point, weightCount, margins, marginSteps, trialMargins, loss } = this;
    const { l2 } = this.problem;
    const slope = dot(this.gradient, direction);
    if (!(slope < 0)) return 0;
    const interceptSteps = this.interceptsOf(direction);
    multiply(this.design, direction, interceptSteps, marginSteps);
    const pointSquared = dot(point, point, weightCount);
    const cross = dot(point, direction, weightCount);
    const directionSquared = dot(direction, direction, weightCount);
    const valueAt = (step: number): number => {
      trialMargins.set(margins);
      addScaled(trialMargins, step, marginSteps);
      return loss.evaluate(trialMargins) + (l2 / 2) * (pointSquared + step * (2 * cross + step * directionSquared));
    };

    let [short, long, step] = [0, Number.POSITIVE_INFINITY, firstStep];
    let value = valueAt(step);
    for (let trial = 1; ; trial++) {
      if (!(value <= this.value + SUFFICIENT_DECREASE * step * slope)) long = step;
      else {
        const slopeThere = dot(loss.slopes, marginSteps) + l2 * (cross + step * directionSquared);
        if (slopeThere >= SUFFICIENT_FLATTENING * slope) break;
        short = step;
      }
      if (trial === MAX_TRIALS) {
        step = short;
        value = valueAt(step);
        break;
      }
      step = Number.isFinite(long) ? (short + long) / 2 : 2 * step;
      value = valueAt(step);
    }

    addScaled(point, step, direction, weightCount);
    addScaled(point.subarray(weightCount), step, interceptSteps);
    margins.set(trialMargins);
    this.value = value;
    this.updateGradient();
    return step;
  }

  /** product = Hessian . vector, in one pass over the rows. */
  hessianTimes(vector: Float64Array, product: Float64Array): void {
    const { design, outputs } = this;
    const { curvatures } = this.loss;
    const softmax = this.problem.loss === 'softmax';
    const intercepts = this.interceptsOf(vector);
    const changes = new Float64Array(outputs);
    const totals = new Float64Array(outputs);
    product.fill(0);
    for (let row = 0; row < design.rows; row++) {
      if (!softmax && curvatures[row] === 0) continue;
      for (let output = 0; output < outputs; output++) changes[output] = intercepts[output];
      gatherRow(design, row, outputs, vector, changes, 0);
      if (softmax) {
        // A row's Hessian is cost * (diag(p) - p p').
        const first = row * outputs;
        let mean = 0;
        for (let output = 0; output < outputs; output++) mean += curvatures[first + output] * changes[output];
        for (let output = 0; output < outputs; output++) {
          changes[output] = design.costs[row] * curvatures[first + output] * (changes[output] - mean);
        }
      } else changes[0] *= curvatures[row];
      scatterRow(design, row, outputs, product, changes, 0);
      addScaled(totals, 1, changes);
    }
    this.complete(product, totals, vector);
  }

  /** The loss's part of the Hessian's diagonal: one number per column, averaged over outputs, then the intercept's. */
  lossDiagonal(): Float64Array {
    const { outputs, means } = this;
    const { rows, columns, rowStarts, indices, values, costs } = this.design;
    const { curvatures } = this.loss;
    const diagonal = new Float64Array(columns + 1);
    for (let row = 0; row < rows; row++) {
      let curvature = curvatures[row];
      if (this.problem.loss === 'softmax') {
        let squares = 0;
        for (let at = row * outputs; at < (row + 1) * outputs; at++) squares += curvatures[at] ** 2;
        curvature = (costs[row] * (1 - squares)) / outputs;
      }
      if (curvature <= 0) continue;
      diagonal[columns] += curvature;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        const column = indices[entry];
        diagonal[column] += curvature * values[entry] * (means ? values[entry] - 2 * means[column] : values[entry]);
      }
    }
    for (let column = 0; means && column < columns; column++) {
      diagonal[column] = Math.max(0, diagonal[column] + diagonal[columns] * means[column] ** 2);
    }
    return diagonal;
  }

  private updateGradient(): void {
    const { design, outputs, gradient } = this;
    const { slopes } = this.loss;
    const totals = new Float64Array(outputs);
    gradient.fill(0);
    for (let row = 0; row < design.rows; row++) {
      scatterRow(design, row, outputs, gradient, slopes, row * outputs);
      for (let output = 0; output < outputs; output++) totals[output] += slopes[row * outputs + output];
    }
    this.complete(gradient, totals, this.point);
  }

  /** Adds the penalty's, the centring's and the intercept's parts to a sum over rows. */
  private complete(sum: Float64Array, totals: Float64Array, penalised: Float64Array): void {
    const { means, outputs, weightCount } = this;
    addScaled(sum, this.problem.l2, penalised, weightCount);
    if (!means) return;
    totals.forEach((total, output) => {
      for (let column = 0; column < means.length; column++) sum[column * outputs + output] -= total * means[column];
    });
    sum.set(totals, weightCount);
  }

  private interceptsOf(direction: Float64Array): Float64Array {
    const { means, outputs, weightCount } = this;
    if (!means) return new Float64Array(outputs);
    return direction.subarray(weightCount).map((centred, output) => {
      let shift = 0;
      for (let column = 0; column < means.length; column++)
        shift += means[column] * direction[column * outputs + output];
      return centred - shift;
    });
  }
}

function columnMeans(design: Design): Float64Array {
  const means = new Float64Array(design.columns);
  const shares = design.costs.map((cost) => cost / design.totalCost);
  for (let row = 0; row < design.rows; row++) scatterRow(design, row, 1, means, shares, row);
  return means;
}
