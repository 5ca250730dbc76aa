import { type Convergence, type Design, negligible } from './design.js';
import { Objective } from './objective.js';
import type { LinearProblem } from './problem.js';
import { addScaled, dot } from './vectors.js';

/** The Hessian's bare diagonal slows text problems down; a little of it helps (Hsia, Chiang and Lin, 2018). */
const DIAGONAL_SHARE = 0.01;
/** Conjugate gradients stop once a step adds less than this share of their mean gain (Nash and Sofer, 1990). */
const ROUGH = 0.2;
const THOROUGH = 0.05;
const MAX_STEPS = 1000;

/** Truncated Newton: each direction comes from preconditioned conjugate gradients. For smooth losses with l2 > 0. */
export function newton(problem: LinearProblem, design: Design, point: Float64Array): Convergence {
  const objective = new Objective(problem, design, point);
  const [direction, ...workspace] = Array.from({ length: 5 }, () => new Float64Array(point.length));
  for (let iteration = 1; iteration <= problem.maxIter; iteration++) {
    const before = objective.value;
    const enough = negligible(problem, design, before);
    const promised = newtonDirection(problem, objective, enough, direction, workspace);
    const step = objective.advance(direction);
    const converged = Math.max(promised, before - objective.value) <= enough;
    if (converged || step === 0) return { iterations: iteration, converged };
  }
  return { iterations: problem.maxIter, converged: false };
}

/** Solves Hessian . direction = -gradient roughly, and returns the fall that the quadratic model promises. */
function newtonDirection(
  { l2, outputs }: LinearProblem,
  objective: Objective,
  enough: number,
  direction: Float64Array,
  [residual, search, product, scales]: Float64Array[],
): number {
  const diagonal = objective.lossDiagonal();
  for (let column = 0, at = 0; column < diagonal.length; column++) {
    const scale = 1 / (l2 + DIAGONAL_SHARE * diagonal[column]);
    for (let output = 0; output < outputs; output++) scales[at++] = scale;
  }
  direction.fill(0);
  residual.fill(0);
  search.fill(0);
  product.set(objective.gradient);

  let promised = 0;
  let length = 1;
  let previous = Number.POSITIVE_INFINITY;
  for (let step = 1; step <= MAX_STEPS; step++) {
    let size = 0;
    for (let at = 0; at < residual.length; at++) {
      residual[at] -= length * product[at];
      size += residual[at] * residual[at] * scales[at];
    }
    // Solved: further steps would follow rounding error.
    if (size <= 1e-6 * enough) break;
    const carried = size / previous;
    for (let at = 0; at < search.length; at++) search[at] = residual[at] * scales[at] + carried * search[at];
    previous = size;

    objective.hessianTimes(search, product);
    const curvature = dot(search, product);
    if (!(curvature > 0)) {
      if (step > 1) break;
      direction.set(search);
      return size;
    }
    length = size / curvature;
    addScaled(direction, length, search);
    const gain = (length * size) / 2;
    promised += gain;
    // A promise small enough to end the fit must not be an underestimate.
    if (step * gain <= (promised > enough ? ROUGH : THOROUGH) * promised) break;
  }
  return promised;
}
