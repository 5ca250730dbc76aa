import { type Convergence, type Design, negligible } from './design.js';
import { Objective } from './objective.js';
import type { LinearProblem } from './problem.js';
import { addScaled, dot } from './vectors.js';

const MEMORY = 10;
/** Progress is judged over this many iterations, as single ones vary widely. */
const WINDOW = 20;

interface Pair {
  readonly step: Float64Array;
  readonly gradientChange: Float64Array;
  readonly curvature: number;
}

/** Limited-memory BFGS (Liu and Nocedal, 1989), for problems with no penalty, as Spark solves them. */
export function lbfgs(problem: LinearProblem, design: Design, point: Float64Array): Convergence {
  const objective = new Objective(problem, design, point);
  const { gradient } = objective;
  const values = [objective.value];
  // Separable rows have no minimum, only a loss that falls towards zero.
  const separated = problem.l2 === 0 ? negligible(problem, design, objective.value) : 0;
  const pairs: Pair[] = [];
  let spare: Pair | undefined;
  for (let iteration = 1; iteration <= problem.maxIter; iteration++) {
    const step = spare?.step ?? new Float64Array(point.length);
    const gradientChange = spare?.gradientChange ?? new Float64Array(point.length);
    gradientChange.set(gradient);
    quasiNewtonDirection(gradient, pairs, step);
    const length = objective.advance(step, pairs.length > 0 ? 1 : 1 / Math.sqrt(dot(gradient, gradient)));
    // Not even the gradient leads down: this is the minimum, or a kink of the hinge beside it.
    if (length === 0 && pairs.length === 0) return { iterations: iteration, converged: true };

    values.push(objective.value);
    const fall = iteration >= WINDOW ? values[iteration - WINDOW] - objective.value : Number.POSITIVE_INFINITY;
    if (objective.value <= separated || fall <= negligible(problem, design, objective.value)) {
      return { iterations: iteration, converged: true };
    }

    for (let at = 0; at < step.length; at++) {
      step[at] *= length;
      gradientChange[at] = gradient[at] - gradientChange[at];
    }
    const curvature = dot(step, gradientChange);
    if (curvature > 0) pairs.push({ step, gradientChange, curvature });
    else pairs.length = 0;
    spare = pairs.length > MEMORY ? pairs.shift() : undefined;
  }
  return { iterations: problem.maxIter, converged: false };
}

/** The two-loop recursion. */
function quasiNewtonDirection(gradient: Float64Array, pairs: readonly Pair[], direction: Float64Array): void {
  for (let at = 0; at < direction.length; at++) direction[at] = -gradient[at];
  const latest = pairs.at(-1);
  if (!latest) return;
  const factors = new Float64Array(pairs.length);
  for (let index = pairs.length - 1; index >= 0; index--) {
    const { step, gradientChange, curvature } = pairs[index];
    factors[index] = dot(step, direction) / curvature;
    addScaled(direction, -factors[index], gradientChange);
  }
  const scale = latest.curvature / dot(latest.gradientChange, latest.gradientChange);
  for (let at = 0; at < direction.length; at++) direction[at] *= scale;
  pairs.forEach(({ step, gradientChange, curvature }, index) => {
    addScaled(direction, factors[index] - dot(gradientChange, direction) / curvature, step);
  });
}
