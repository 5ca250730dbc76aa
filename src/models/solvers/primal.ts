import { withIndices } from '../../features/matrix.js';
import { coordinateDescent } from './coordinate-descent.js';
import { compact, expand, startingPoint } from './design.js';
import { lbfgs } from './lbfgs.js';
import { newton } from './newton.js';
import type { LinearProblem, LinearSolution } from './problem.js';

/** Solves what the dual solvers cannot, or only slowly. `start` continues from an unfinished solution. */
export function solvePrimal(given: LinearProblem, start?: LinearSolution): LinearSolution {
  const problem = { ...given, matrix: withIndices(given.matrix) };
  const design = compact(problem);
  const point = startingPoint(problem, design, start);
  const progress = design.rows === 0 ? { iterations: 0, converged: true } : solverFor(problem)(problem, design, point);
  return { ...expand(problem, design, point), ...progress };
}

function solverFor({ l1, l2, loss }: LinearProblem): typeof newton {
  if (l1 > 0 && loss === 'hinge') throw new Error('The hinge loss cannot take an L1 penalty.');
  if (l1 > 0) return coordinateDescent;
  // Newton's method needs the curvature that only a smooth loss with an L2 penalty is sure to have.
  return l2 > 0 && loss !== 'hinge' ? newton : lbfgs;
}
