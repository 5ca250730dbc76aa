import * as z from 'zod';
import { classSizes } from '../features/matrix.js';
import { total } from '../support/arrays.js';
import { DEFAULT_TOL, linearFit, solverOptions } from './linear.js';
import type { ModelDefinition } from './model.js';
import type { LinearProblem } from './solvers/problem.js';

const options = z.strictObject({
  alpha: z
    .number()
    .positive()
    .describe('The weight of the penalty against the summed squared error, as in scikit-learn.'),
  ...solverOptions,
});

/** Minimises sum_i (value_i - w . x_i - b)^2 + alpha |w|^2, where a row's value is its class's place on the scale. */
export const ridge: ModelDefinition<z.infer<typeof options>> = {
  description: 'For ordered classes: a ridge regression on their numbers, cut into classes on inner folds.',
  options,
  takesNegatives: true,
  regresses: true,
  resolve: (written) => ({ alpha: 1, maxIter: 1000, tol: DEFAULT_TOL, ...written }),
  fit(training, { alpha, maxIter, tol }, seed) {
    const { matrix, labels, weights, scale = [] } = training;
    const sizes = classSizes(training);
    // Centred values start the intercept near its optimum.
    const mean = total(sizes.map((size, label) => size * scale[label])) / total(sizes);
    const problem: LinearProblem = {
      ...{ matrix, columnScale: null, loss: 'squaredError', outputs: 1, targets: labels, costs: weights },
      ...{ values: scale.map((value) => value - mean), l2: 2 * alpha, l1: 0, intercept: 'free', maxIter, tol, seed },
    };
    return {
      problems: [problem],
      finish: ([own]) => linearFit([problem], [{ ...own, intercepts: [own.intercepts[0] + mean] }], false),
    };
  },
};
