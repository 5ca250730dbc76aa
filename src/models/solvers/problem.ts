import type { SparseMatrix } from '../../predict/features/matrix.js';

/**
 * Minimise  sum_i costs[i] * loss(targets[i], W x_i + b)  +  l2/2 * |W|^2  +  l1 * |W|_1,
 * where x_i is row i with each column multiplied by `columnScale`.
 */
export interface LinearProblem {
  readonly matrix: SparseMatrix;
  readonly columnScale: Float32Array | null;
  /** softmax has `outputs` weight vectors and class indices as targets. The others have one, and targets 0 or 1. */
  readonly loss: 'logistic' | 'squaredHinge' | 'hinge' | 'softmax' | 'squaredError';
  /** For squaredError: the value to predict for each target, which is then a class index. */
  readonly values?: readonly number[];
  readonly outputs: number;
  readonly targets: Int32Array;
  readonly costs: Float32Array;
  readonly l2: number;
  readonly l1: number;
  /** penalised: the weight of a constant feature 1, under the same penalty as the rest. */
  readonly intercept: 'free' | 'penalised' | 'none';
  readonly maxIter: number;
  /** Stop when the objective is estimated to be within this share of its minimum. */
  readonly tol: number;
  readonly seed: number;
}

export interface LinearSolution {
  /** A vector per output, for the scaled columns. */
  readonly weights: readonly Float32Array[];
  readonly intercepts: readonly number[];
  readonly iterations: number;
  readonly converged: boolean;
}
