import { allocate, scoped } from '../../kernels/arena.js';
import { columnCount } from '../../predict/features/matrix.js';
import { total } from '../../support/arrays.js';
import { solveBinaryDual } from './binary-dual.js';
import type { DualJob } from './dual-progress.js';
import { DualRows } from './dual-rows.js';
import { solvePrimal } from './primal.js';
import type { LinearProblem, LinearSolution } from './problem.js';
import { solveSoftmaxDual } from './softmax-dual.js';
import { solveOnWorkingSets } from './working-set.js';

const hasSameRows = (a: LinearProblem, b: LinearProblem): boolean =>
  a.matrix === b.matrix && a.columnScale === b.columnScale && a.seed === b.seed;

export interface TimedSolution extends LinearSolution {
  /** Its own time, and its share of the work that it did together with others. */
  readonly milliseconds: number;
}

function solveDual(problems: readonly LinearProblem[]): Map<LinearProblem, TimedSolution> {
  const milliseconds = new Map<DualJob, number>();
  const timed = (together: readonly DualJob[], work: () => void): void => {
    const start = performance.now();
    work();
    const passesOf = ({ solution }: DualJob): number => Math.max(1, solution.iterations);
    const perPass = (performance.now() - start) / total(together.map(passesOf));
    for (const job of together) milliseconds.set(job, (milliseconds.get(job) ?? 0) + perPass * passesOf(job));
  };
  const jobs = problems.map((problem): DualJob => {
    const weights = Array.from({ length: problem.outputs }, () => allocate(Float32Array, columnCount(problem.matrix)));
    return { problem, solution: { weights, intercepts: [], iterations: 0, converged: false } };
  });
  for (let waiting = jobs; waiting.length > 0; ) {
    const { problem: first } = waiting[0];
    const group = waiting.filter(({ problem }) => hasSameRows(problem, first));
    waiting = waiting.filter(({ problem }) => !hasSameRows(problem, first));
    scoped(() => {
      let rows!: DualRows;
      timed(group, () => {
        rows = new DualRows(first);
      });
      const binary = group.filter(({ problem }) => problem.loss !== 'softmax');
      timed(binary, () => solveBinaryDual(rows, solveOnWorkingSets(rows, binary)));
      for (const job of group) {
        if (job.problem.loss === 'softmax') timed([job], () => scoped(() => solveSoftmaxDual(rows, job)));
      }
    });
  }
  return new Map(jobs.map((job) => [job.problem, { ...job.solution, milliseconds: milliseconds.get(job) ?? 0 }]));
}

function finishInPrimal(problem: LinearProblem, dual: TimedSolution | undefined): TimedSolution {
  if (dual && (dual.converged || dual.iterations >= problem.maxIter)) return dual;
  const start = performance.now();
  const solution = solvePrimal(problem, dual);
  return {
    ...solution,
    iterations: (dual?.iterations ?? 0) + solution.iterations,
    milliseconds: (dual?.milliseconds ?? 0) + performance.now() - start,
  };
}

function solveDistinct(problems: readonly LinearProblem[]): TimedSolution[] {
  const dual = solveDual(problems.filter(({ l1, l2 }) => l1 === 0 && l2 > 0));
  return problems.map((problem) => finishInPrimal(problem, dual.get(problem)));
}

function differOnlyInLimit(a: LinearProblem, b: LinearProblem): boolean {
  return (Object.keys(a) as (keyof LinearProblem)[]).every((key) => key === 'maxIter' || a[key] === b[key]);
}

function copyOf(solution: TimedSolution): TimedSolution {
  const weights = solution.weights.map((vector) => {
    const copy = allocate(Float32Array, vector.length);
    copy.set(vector);
    return copy;
  });
  return { ...solution, weights };
}

/**
 * Problems with only an L2 penalty go to the dual solvers, together. The primal solver takes the others, and those on
 * which the dual proves slow. Each solution is the same as if its problem were solved alone, and has weights of its own
 * in the arena. A problem that comes twice is solved once, and so is one that ends within a twin's lower maxIter.
 */
export function solveLinear(problems: readonly LinearProblem[]): TimedSolution[] {
  if (problems.length === 0) return [];
  const longestFirst = problems.toSorted((a, b) => b.maxIter - a.maxIter);
  const leaders = problems.map((problem) => longestFirst.find((other) => differOnlyInLimit(problem, other)) ?? problem);
  const distinct = [...new Set(leaders)];
  const solved = solveDistinct(distinct).map((solution, index) => ({
    ...solution,
    milliseconds: solution.milliseconds / leaders.filter((leader) => leader === distinct[index]).length,
  }));
  const served = problems.map((problem, index) => {
    const solution = solved[distinct.indexOf(leaders[index])];
    if (leaders[index] === problem) return solution;
    const isSame =
      problem.maxIter === leaders[index].maxIter || (solution.converged && solution.iterations < problem.maxIter);
    return isSame ? copyOf(solution) : undefined;
  });
  const rest = solveLinear(problems.filter((_, index) => !served[index]));
  let next = 0;
  return served.map((solution) => solution ?? rest[next++]);
}
