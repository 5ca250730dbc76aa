// What the models that solve a penalised linear problem share.
import * as z from 'zod';
import { classSizes, type TrainingSet, withIndices } from '../features/matrix.js';
import { allocate, scoped, zeros } from '../kernels/arena.js';
import { type Conventions, orNone } from '../support/options.js';
import type { Fit, PendingFit } from './model.js';
import { once } from './shared-work.js';
import type { LinearProblem, LinearSolution } from './solvers/problem.js';

export const DEFAULT_TOL = 1e-4;

export const solverOptions = {
  maxIter: z.int().positive().describe('The most passes or iterations that the solver may take.'),
  tol: z.number().positive().describe('Stop when the objective is within about this share of its minimum.'),
};

export const linearOptions = z.strictObject({
  C: orNone(z.number().positive()).describe(
    'The weight of the summed loss against the penalty, as in scikit-learn. Larger fits the training rows more closely.',
  ),
  regParam: orNone(z.number().nonnegative()).describe(
    'Instead of C: the weight of the penalty against the mean loss, as in Spark.',
  ),
  elasticNetParam: z.number().min(0).max(1).describe("L1's share of the penalty: 0 is L2, 1 is L1."),
  standardization: z.boolean().describe('Penalise weights as if every feature had unit variance.'),
  fitIntercept: z.boolean().describe('Fit an intercept.'),
  ...solverOptions,
});

export type LinearOptions = z.infer<typeof linearOptions>;

const isSet = (value: number | 'none' | undefined): value is number => typeof value === 'number';

export function resolveLinear(written: Partial<LinearOptions>, conventions: Conventions): LinearOptions {
  const spark = conventions === 'spark';
  const usesC = isSet(written.C) || (!isSet(written.regParam) && !spark);
  const { C, regParam, ...others } = written;
  return {
    C: usesC ? (isSet(C) ? C : 1) : 'none',
    regParam: usesC ? 'none' : isSet(regParam) ? regParam : 0,
    elasticNetParam: 0,
    standardization: spark,
    fitIntercept: true,
    maxIter: spark ? 100 : 1000,
    tol: DEFAULT_TOL,
    ...others,
  };
}

export function penaltyConflict({
  C,
  regParam,
}: Partial<LinearOptions>): { option: string; message: string } | undefined {
  if (!isSet(C) || !isSet(regParam)) return undefined;
  return { option: 'regParam', message: 'C and regParam both set the strength of the penalty; keep one' };
}

/** 1 / each column's sample standard deviation, as if a row of weight 2 were two rows; 0 for a constant column. */
function inverseDeviations({ matrix, weights }: TrainingSet, total: number): Float32Array {
  const { rowStarts, indices, values, columns } = withIndices(matrix);
  const inverses = allocate(Float32Array, columns);
  scoped(() => {
    const sums = zeros(Float64Array, columns);
    const squares = zeros(Float64Array, columns);
    for (let row = 0; row < matrix.rows; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        sums[indices[at]] += weights[row] * values[at];
        squares[indices[at]] += weights[row] * values[at] ** 2;
      }
    }
    for (let column = 0; column < columns; column++) {
      const spread = squares[column] - sums[column] ** 2 / total;
      inverses[column] = spread > 1e-10 * squares[column] && total > 1 ? Math.sqrt((total - 1) / spread) : 0;
    }
  });
  return inverses;
}

/** The problems of one class against the rest: for each class, or for two classes just the second. */
export function targetsAgainstRest(training: TrainingSet): Int32Array[] {
  const { labels, classCount } = training;
  if (classCount === 2) return [labels];
  return once(training, 'against the rest', () => {
    const targets = Array.from({ length: classCount }, () => new Int32Array(labels.length));
    for (let row = 0; row < labels.length; row++) targets[labels[row]][row] = 1;
    return targets;
  });
}

/** The model made of solutions, one after the other. It undoes the column scaling in place. */
export function linearFit(
  problems: readonly LinearProblem[],
  solutions: readonly LinearSolution[],
  probabilistic: boolean,
): Fit {
  problems.forEach(({ columnScale }, index) => {
    if (columnScale === null) return;
    for (const vector of solutions[index].weights) {
      for (let column = 0; column < vector.length; column++) vector[column] *= columnScale[column];
    }
  });
  return {
    model: {
      kind: 'linear',
      weights: solutions.flatMap((solution) => solution.weights),
      intercepts: solutions.flatMap((solution) => solution.intercepts),
      probabilistic,
    },
    convergence: {
      converged: solutions.every((solution) => solution.converged),
      iterations: Math.max(...solutions.map((solution) => solution.iterations)),
    },
  };
}

export function pendingLinearFit(
  training: TrainingSet,
  options: LinearOptions,
  loss: LinearProblem['loss'],
  intercept: LinearProblem['intercept'],
  seed: number,
): PendingFit {
  const total = classSizes(training).reduce((sum, size) => sum + size);
  const strength = isSet(options.C) ? 1 / options.C : Number(options.regParam) * total;
  const problems = (loss === 'softmax' ? [training.labels] : targetsAgainstRest(training)).map(
    (targets): LinearProblem => ({
      matrix: training.matrix,
      columnScale: options.standardization
        ? once(training, 'deviations', () => inverseDeviations(training, total))
        : null,
      loss,
      outputs: loss === 'softmax' ? training.classCount : 1,
      targets,
      costs: training.weights,
      l2: strength * (1 - options.elasticNetParam),
      l1: strength * options.elasticNetParam,
      intercept: options.fitIntercept ? intercept : 'none',
      maxIter: options.maxIter,
      tol: options.tol,
      seed,
    }),
  );
  return { problems, finish: (solutions) => linearFit(problems, solutions, loss === 'logistic' || loss === 'softmax') };
}
