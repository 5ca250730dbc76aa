import type { LinearProblem } from './problem.js';

/** Each row's loss as a function of its margins, with the derivatives at the margins last given. */
export class RowLoss {
  /** First derivatives, times the row's cost. */
  readonly slopes: Float64Array;
  /** Second derivatives, times the row's cost. For softmax, the class probabilities, from which they follow. */
  readonly curvatures: Float64Array;

  constructor(
    private readonly kind: LinearProblem['loss'],
    private readonly outputs: number,
    private readonly targets: Int32Array,
    private readonly costs: Float64Array,
    private readonly values?: readonly number[],
  ) {
    this.slopes = new Float64Array(costs.length * outputs);
    this.curvatures = new Float64Array(costs.length * outputs);
  }

  /** The total loss. */
  evaluate(margins: Float64Array): number {
    if (this.values) return this.squaredError(margins, this.values);
    if (this.kind === 'softmax') return this.softmax(margins);
    return this.kind === 'logistic' ? this.logistic(margins) : this.hinge(margins, this.kind === 'squaredHinge');
  }

  private squaredError(margins: Float64Array, values: readonly number[]): number {
    const { targets, costs, slopes, curvatures } = this;
    let total = 0;
    for (let row = 0; row < costs.length; row++) {
      const error = margins[row] - values[targets[row]];
      total += costs[row] * error * error;
      slopes[row] = 2 * costs[row] * error;
      curvatures[row] = 2 * costs[row];
    }
    return total;
  }

  private logistic(margins: Float64Array): number {
    const { targets, costs, slopes, curvatures } = this;
    let total = 0;
    for (let row = 0; row < costs.length; row++) {
      const sign = 2 * targets[row] - 1;
      const margin = sign * margins[row];
      const odds = Math.exp(-Math.abs(margin));
      const likelier = 1 / (1 + odds);
      total += costs[row] * (Math.log1p(odds) - Math.min(margin, 0));
      slopes[row] = -sign * costs[row] * (margin > 0 ? odds * likelier : likelier);
      curvatures[row] = costs[row] * odds * likelier * likelier;
    }
    return total;
  }

  private hinge(margins: Float64Array, squared: boolean): number {
    const { targets, costs, slopes, curvatures } = this;
    let total = 0;
    for (let row = 0; row < costs.length; row++) {
      const sign = 2 * targets[row] - 1;
      const shortfall = 1 - sign * margins[row];
      const cost = shortfall > 0 ? costs[row] : 0;
      total += cost * (squared ? shortfall * shortfall : shortfall);
      slopes[row] = -sign * cost * (squared ? 2 * shortfall : 1);
      curvatures[row] = squared ? 2 * cost : 0;
    }
    return total;
  }

  private softmax(margins: Float64Array): number {
    const { outputs, targets, costs, slopes, curvatures: probabilities } = this;
    let total = 0;
    for (let row = 0; row < costs.length; row++) {
      const first = row * outputs;
      const largest = exponentiate(margins, first, first + outputs, probabilities);
      let sum = 0;
      for (let at = first; at < first + outputs; at++) sum += probabilities[at];
      for (let at = first; at < first + outputs; at++) {
        probabilities[at] /= sum;
        slopes[at] = costs[row] * probabilities[at];
      }
      slopes[first + targets[row]] -= costs[row];
      total += costs[row] * (Math.log(sum) + largest - margins[first + targets[row]]);
    }
    return total;
  }
}

/** Writes exp(margin - largest) for a range of margins, and returns the largest. */
export function exponentiate(margins: Float64Array, first: number, end: number, powers: Float64Array): number {
  let largest = margins[first];
  for (let at = first + 1; at < end; at++) largest = Math.max(largest, margins[at]);
  for (let at = first; at < end; at++) powers[at] = Math.exp(margins[at] - largest);
  return largest;
}
