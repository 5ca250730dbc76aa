import { type Convergence, type Design, negligible } from './design.js';
import { exponentiate, RowLoss } from './loss.js';
import type { LinearProblem } from './problem.js';
import { ProximalStep } from './proximal-step.js';
import { multiply } from './vectors.js';

/** Improves every weight once. Returns the objective's fall, and the fall that its models promised. */
type Round = (enough: number) => { fall: number; promised: number };

/** The slowest rate of convergence that the estimate of what is left allows for. */
const SLOWEST_RATE = 0.99;

/** Proximal Newton steps, for an L1 or elastic-net penalty. */
export function coordinateDescent(problem: LinearProblem, design: Design, point: Float64Array): Convergence {
  const { outputs } = problem;
  const step = new ProximalStep(problem, design);
  const weights = Array.from({ length: outputs }, (_, output) => point.filter((_, at) => at % outputs === output));
  const margins = new Float64Array(design.rows * outputs);
  multiply(design, point, point.subarray(design.columns * outputs), margins);
  const loss = new RowLoss(problem.loss, outputs, design.targets, design.costs);
  let lossValue = loss.evaluate(margins);
  let objective = weights.reduce((sum, vector) => sum + step.penalty(vector), lossValue);
  const round: Round =
    problem.loss === 'softmax'
      ? classByClass(design, step, weights, margins)
      : (enough) => {
          const taken = step.take(weights[0], margins, loss, lossValue, enough);
          lossValue = taken.lossValue;
          return taken;
        };

  let iterations = 0;
  let converged = false;
  let lastFall = Number.POSITIVE_INFINITY;
  while (!converged && lastFall > 0 && iterations < problem.maxIter) {
    const enough = negligible(problem, design, objective);
    const { fall, promised } = round(enough);
    // Falls that shrink by a steady rate add up to a geometric series. The rate tends to slow, hence the margin.
    const rate = Math.min(fall / lastFall, SLOWEST_RATE);
    converged = Math.max(fall, promised) / (1 - rate) <= enough / 4;
    objective -= fall;
    lastFall = fall;
    iterations++;
  }
  weights.forEach((vector, output) => {
    for (let column = 0; column < vector.length; column++) point[column * outputs + output] = vector[column];
  });
  return { iterations, converged };
}

/**
 * With the other classes held still, softmax is a logistic loss on one class's margin less the log-sum-exp of theirs
 * (Friedman, Hastie and Tibshirani, 2010).
 */
function classByClass(design: Design, step: ProximalStep, weights: Float64Array[], margins: Float64Array): Round {
  const { rows } = design;
  const outputs = weights.length;
  const targets = new Int32Array(rows);
  const loss = new RowLoss('logistic', 1, targets, design.costs);
  const powers = new Float64Array(margins.length);
  const [references, offsets, logOdds] = Array.from({ length: 3 }, () => new Float64Array(rows));
  return (enough) => {
    const total = { fall: 0, promised: 0 };
    for (let row = 0; row < rows; row++) {
      references[row] = exponentiate(margins, row * outputs, (row + 1) * outputs, powers);
    }
    weights.forEach((vector, output) => {
      for (let row = 0; row < rows; row++) {
        let others = Number.MIN_VALUE;
        for (let other = 0; other < outputs; other++) if (other !== output) others += powers[row * outputs + other];
        offsets[row] = references[row] + Math.log(others);
        logOdds[row] = margins[row * outputs + output] - offsets[row];
        targets[row] = design.targets[row] === output ? 1 : 0;
      }
      const { fall, promised } = step.take(vector, logOdds, loss, loss.evaluate(logOdds), enough / outputs);
      total.fall += fall;
      total.promised += promised;
      for (let row = 0, at = output; row < rows; row++, at += outputs) {
        margins[at] = logOdds[row] + offsets[row];
        powers[at] = Math.exp(margins[at] - references[row]);
        if (powers[at] > 1e100) references[row] = exponentiate(margins, row * outputs, (row + 1) * outputs, powers);
      }
    });
    return total;
  };
}
