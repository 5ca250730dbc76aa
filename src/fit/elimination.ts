import type { TrainingSet } from '../features/matrix.js';
import { chooseBest } from '../features/selection.js';
import { scoped } from '../kernels/arena.js';
import { pendingLinearFit, resolveLinear } from '../models/linear.js';
import { solveLinear } from '../models/solvers/solve.js';
import type { ColumnChoice } from '../predict/features/matrix.js';

/** Each round keeps this share of the columns left. */
const KEPT_PER_ROUND = 0.6;

/** Recursive feature elimination (Guyon et al. 2002): fit a linear SVM, drop the smallest weights, and fit again. */
export function eliminateColumns(training: TrainingSet, count: number, seed: number): ColumnChoice {
  const { columns } = training.matrix;
  // A ranking needs no tight fit.
  const options = resolveLinear({ tol: 1e-2, maxIter: 30 }, 'sklearn');
  let choice = new Int32Array(columns).map((_, column) => column) as ColumnChoice;
  for (let left = columns; left > count; ) {
    const columnScale = Float32Array.from(choice, (column) => (column < 0 ? 0 : 1));
    const importance = Float64Array.from(columnScale, (kept) => kept - 1);
    scoped(() => {
      const { problems } = pendingLinearFit(training, options, 'squaredHinge', 'penalised', seed);
      for (const { weights } of solveLinear(problems.map((problem) => ({ ...problem, columnScale })))) {
        for (let column = 0; column < columns; column++) importance[column] += weights[0][column] ** 2;
      }
    });
    left = Math.max(count, Math.floor(left * KEPT_PER_ROUND));
    choice = chooseBest(importance, left);
  }
  return choice;
}
