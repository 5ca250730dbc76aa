import { classSizes, type TrainingSet } from '../features/matrix.js';
import { resample } from '../features/resample.js';
import { scoped } from '../kernels/arena.js';
import type { CommonOptions } from '../models/common-options.js';
import type { Fit } from '../models/model.js';
import { definitionOf } from '../models/registry.js';
import { solveLinear } from '../models/solvers/solve.js';
import { type Decision, widthFor } from '../predict/decisions/decision.js';
import { columnCount } from '../predict/features/matrix.js';
import { canonicalJson } from '../support/hash.js';
import type { FitContext, Fold } from './fold.js';
import type { FitRequest } from './task.js';

/** Models are fitted in batches whose weights take about this much of the arena. */
export const BATCH_BYTES = 192 << 20;

export interface FittedRequest extends Fit {
  readonly request: FitRequest;
  readonly decision: Decision;
  /** After resampling, for every class of the data. */
  readonly classSizes: number[];
  readonly seconds: number;
}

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

function remembered<T>(known: Map<string, T>, parts: unknown, make: () => T): T {
  const key = canonicalJson(parts);
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Stands in for any model when the training rows hold one class. */
function loneClassFit({ matrix }: TrainingSet): Fit {
  return {
    model: { kind: 'linear', weights: [new Float32Array(columnCount(matrix))], intercepts: [0], probabilistic: true },
    warnings: ['The training rows of a fold hold a single class, so every prediction there is that class.'],
  };
}

/** Fits the models side by side. Their weights live in the arena. */
export function fitTogether({ data, seed }: FitContext, fold: Fold, requests: readonly FitRequest[]): FittedRequest[] {
  const names = fold.present.map((label) => data.classes[label]);
  const trainingSets = new Map<string, TrainingSet>();
  const started = requests.map(({ resampling, model }) => {
    const start = performance.now();
    // A copy, as work that is shared per training set must not outlive this batch's part of the arena.
    const resampled = remembered(trainingSets, [resampling], () => ({ ...resample(fold.training, resampling, seed) }));
    const training = remembered(trainingSets, [resampling, model.classWeight], () =>
      withClassWeights(resampled, model.classWeight, names),
    );
    const fit = training.classCount < 2 ? loneClassFit(training) : definitionOf(model.type).fit(training, model, seed);
    return { fit, sizes: classSizes(resampled), milliseconds: performance.now() - start };
  });

  const problems = started.flatMap(({ fit }) => ('problems' in fit ? fit.problems : []));
  const solutions = solveLinear(problems);

  return started.map(({ fit, sizes, milliseconds }, index) => {
    const own = 'problems' in fit ? solutions.splice(0, fit.problems.length) : [];
    const finished = 'problems' in fit ? fit.finish(own) : fit;
    const { probabilistic } = finished.model;
    return {
      ...finished,
      request: requests[index],
      decision: {
        classCount: data.classes.length,
        present: fold.present,
        probabilistic,
        calibration: null,
        offsets: null,
      },
      classSizes: data.classes.map((_, label) => sizes[fold.present.indexOf(label)] ?? 0),
      seconds: own.reduce((sum, solution) => sum + solution.milliseconds, milliseconds) / 1000,
    };
  });
}

/** Fits the requests batch by batch, and keeps what `use` makes of each batch before its memory is used again. */
export function fitInBatches<T>(
  context: FitContext,
  fold: Fold,
  requests: readonly FitRequest[],
  use: (batch: FittedRequest[]) => T[],
): T[] {
  const { matrix } = fold.training;
  const [columns, rows] = [columnCount(matrix), matrix.rows];
  const size = Math.max(1, Math.floor(BATCH_BYTES / (4 * (columns + 2 * rows) * widthFor(fold.present.length))));
  const results: T[] = [];
  for (let first = 0; first < requests.length; first += size) {
    results.push(...scoped(() => use(fitTogether(context, fold, requests.slice(first, first + size)))));
  }
  return results;
}
