// What the naive Bayes models share. Each is linear in its features, with weights that are logs of smoothed shares.

import * as z from 'zod';
import { sumByClass, totalOf } from '../features/class-sums.js';
import { classSizes, type TrainingSet } from '../features/matrix.js';
import { allocate, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { LinearModel } from '../predict/scoring/margins.js';
import type { Conventions } from '../support/options.js';
import type { Fit } from './model.js';
import { once } from './shared-work.js';

/** With no smoothing at all, one unseen term would rule a class out. */
export const MIN_SMOOTHING = 1e-10;

export const smoothing = z.number().nonnegative().describe("Added to every term's count in every class.");

export const bayesOptions = z.strictObject({
  smoothing,
  smoothPrior: z.boolean().describe('Add the smoothing to the class sizes too, as Spark does.'),
});

export type BayesOptions = z.infer<typeof bayesOptions>;

export function resolveBayes(written: Partial<BayesOptions>, conventions: Conventions): BayesOptions {
  return { smoothing: 1, smoothPrior: conventions === 'spark', ...written };
}

export function bayesFit(
  written: number,
  fit: (smoothing: number) => Omit<LinearModel, 'kind' | 'probabilistic'>,
): Fit {
  return { model: { kind: 'linear', probabilistic: true, ...fit(Math.max(written, MIN_SMOOTHING)) } };
}

export interface ClassSums {
  readonly sums: readonly Float64Array[];
  readonly totals: readonly number[];
}

export function classSums(training: TrainingSet, presence = false): ClassSums {
  return once(training, `sums ${presence}`, () => {
    const sums = sumByClass(training, presence);
    return { sums, totals: sums.map(totalOf) };
  });
}

/** A vector in the arena: the logarithms of what `fill` writes. */
export function logVector(length: number, fill: (out: Float32Array) => void): Float32Array {
  const padded = allocate(Float32Array, Math.ceil(length / 4) * 4).fill(1, length);
  const vector = padded.subarray(0, length);
  fill(vector);
  kernels.logarithms({ values: padded, count: padded.length });
  return vector;
}

/** ln(P(j | a) / P(j | b)) for each column j, where P(j | k) = (S_kj + smoothing) / (sum_j S_kj + V smoothing). */
export function logRatios(
  a: Float64Array,
  b: Float64Array,
  totalOfA: number,
  totalOfB: number,
  smoothing: number,
): Float32Array {
  const scale = (totalOfB + a.length * smoothing) / (totalOfA + a.length * smoothing);
  return logVector(a.length, (out) => kernels.shareRatios({ a, b, columns: out.length, smoothing, scale, out }));
}

/** For two classes, the one weight vector of multinomial and of complement naive Bayes. */
export function twoClassRatios(training: TrainingSet, smoothing: number): Float32Array {
  const { sums, totals } = classSums(training);
  return once(training, `ratios ${smoothing}`, () => logRatios(sums[1], sums[0], totals[1], totals[0], smoothing));
}

/** The sums of all classes but one. The array is good until the next call. */
export function complementSums(training: TrainingSet): (label: number) => { sums: Float64Array; total: number } {
  const { sums, totals } = classSums(training);
  const { columns } = training.matrix;
  const overall = once(training, 'overall', () => {
    const all = zeros(Float64Array, columns);
    for (const own of sums) for (let column = 0; column < columns; column++) all[column] += own[column];
    return all;
  });
  const others = once(training, 'others', () => allocate(Float64Array, columns));
  const total = totals.reduce((sum, value) => sum + value);
  return (label) => {
    for (let column = 0; column < columns; column++)
      others[column] = Math.max(0, overall[column] - sums[label][column]);
    return { sums: others, total: total - totals[label] };
  };
}

/** Subtracts each column's mean over the classes. It changes no probability, and keeps float32 margins precise. */
export function centred(weights: Float32Array[]): Float32Array[] {
  const means = new Float64Array(weights[0].length);
  const count = weights.length;
  for (const vector of weights)
    for (let column = 0; column < means.length; column++) means[column] += vector[column] / count;
  for (const vector of weights) for (let column = 0; column < means.length; column++) vector[column] -= means[column];
  return weights;
}

/** Per-class constants as intercepts: for two classes, their difference. */
export function asIntercepts(constants: readonly number[]): number[] {
  const highest = Math.max(...constants);
  return constants.length === 2 ? [constants[1] - constants[0]] : constants.map((value) => value - highest);
}

/** The log of each class's prior, up to a constant. */
export function logPriors(training: TrainingSet, options: BayesOptions): number[] {
  return classSizes(training).map((size) => Math.log(size + (options.smoothPrior ? options.smoothing : 0)));
}
