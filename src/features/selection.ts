import { scoped } from '../kernels/arena.js';
import type { ColumnChoice } from '../predict/features/matrix.js';
import { sumByClass } from './class-sums.js';
import { classSizes, type TrainingSet } from './matrix.js';

/** For each column, sum over classes of (observed - expected)^2 / expected, where rows share its total equally. */
export function chiSquared(training: TrainingSet): Float64Array {
  const sizes = classSizes(training);
  const rows = sizes.reduce((sum, size) => sum + size);
  return scoped(() => {
    const observed = sumByClass(training, false);
    return new Float64Array(training.matrix.columns).map((_, column) => {
      let total = 0;
      for (const sums of observed) total += sums[column];
      let score = 0;
      for (let label = 0; label < sizes.length; label++) {
        const expected = (total * sizes[label]) / rows;
        if (expected > 0) score += (observed[label][column] - expected) ** 2 / expected;
      }
      return score;
    });
  });
}

/** Chooses the `count` best columns. Of equal ones the first, and so the commoner, stay. */
export function chooseBest(scores: Float64Array, count: number): ColumnChoice {
  const top = scores.toSorted().subarray(scores.length - count);
  const cut = top[0];
  let tiesLeft = top.lastIndexOf(cut) + 1;
  let next = 0;
  return new Int32Array(scores.length).map((_, column) =>
    scores[column] > cut || (scores[column] === cut && tiesLeft-- > 0) ? next++ : -1,
  );
}
