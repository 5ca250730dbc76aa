import type { TrainingSet } from '../../features/matrix.js';
import { classSizes } from '../../features/matrix.js';
import type { CommonOptions } from '../../models/common-options.js';
import type { Fit, PendingFit } from '../../models/model.js';
import { solveLinear } from '../../models/solvers/solve.js';
import { total } from '../../support/arrays.js';

/** Models are fitted in batches whose weights take about this much of the arena. */
export const BATCH_BYTES = 192 << 20;

export function withClassWeights(
  training: TrainingSet,
  classWeight: CommonOptions['classWeight'],
  names: readonly string[],
): TrainingSet {
  if (classWeight === 'none') return training;
  const sizes = classSizes(training);
  const total = sizes.reduce((sum, size) => sum + size);
  const factors = sizes.map((size, label) => {
    if (classWeight === 'balanced') return total / (sizes.length * size);
    return Object.hasOwn(classWeight, names[label]) ? classWeight[names[label]] : 1;
  });
  const weights = training.weights.slice();
  for (let row = 0; row < weights.length; row++) weights[row] *= factors[training.labels[row]];
  return { ...training, weights };
}

/** Finishes the fits side by side, so that their linear problems share each pass over the rows. */
export function finishTogether(started: readonly (Fit | PendingFit)[]): (Fit & { readonly milliseconds: number })[] {
  const solutions = solveLinear(started.flatMap((fit) => ('problems' in fit ? fit.problems : [])));
  return started.map((fit) => {
    if (!('problems' in fit)) return { ...fit, milliseconds: 0 };
    const own = solutions.splice(0, fit.problems.length);
    return { ...fit.finish(own), milliseconds: total(own.map(({ milliseconds }) => milliseconds)) };
  });
}
