import * as z from 'zod';
import type { TrainingSet } from '../features/matrix.js';
import { randomStream } from '../support/random.js';
import type { ModelDefinition } from './model.js';
import { Grower } from './trees/grower.js';
import type { Node } from './trees/node-rows.js';
import {
  columnsPerNode,
  featureSubsetStrategy,
  GROWTH_DEFAULTS,
  growthOptions,
  subsamplingRate,
} from './trees/options.js';
import { sampleRows, withoutReplacement } from './trees/sample.js';

const options = z.strictObject({
  maxIter: z.int().min(1).describe('Rounds of boosting. Each adds a tree, or with over two classes a tree per class.'),
  stepSize: z.number().positive().max(1).describe("The share of each tree's correction that is applied."),
  leaves: z
    .enum(['newton', 'mean'])
    .describe('What a leaf holds: a Newton step, as in scikit-learn, or its mean gradient, as in Spark.'),
  ...growthOptions.shape,
  featureSubsetStrategy,
  subsamplingRate,
});

type Options = z.infer<typeof options>;

/** Keeps the start of a class with no rows, and a step on rows of no curvature, finite. */
const MIN_SHARE = 1e-15;

/**
 * Friedman, "Greedy Function Approximation" (2001), on the log loss: each tree is a regression on the residuals y - p.
 *
 * Spark's version has no prior and no Newton step. Its score F is half the log-odds; its first tree fits y = +-1 at
 * full weight, and the rest fit 4y / (1 + exp(2yF)). Those are 2 and 4 times the residual. It takes two classes only,
 * so here each of more classes is fitted against the rest.
 */
export const gradientBoosting: ModelDefinition<Options> = {
  description: 'Adds up small trees, each correcting the errors of those before it.',
  options,
  slow: true,
  singleLabel: true,
  resolve: (written, conventions) => ({
    ...(conventions === 'spark'
      ? { maxIter: 20, stepSize: 0.1, leaves: 'mean', ...GROWTH_DEFAULTS.spark }
      : { maxIter: 100, stepSize: 0.1, leaves: 'newton', ...GROWTH_DEFAULTS.sklearn, maxDepth: 3 }),
    featureSubsetStrategy: 'all',
    subsamplingRate: 1,
    ...written,
  }),
  fit(training, options, seed) {
    const { matrix, labels, classCount, weights } = training;
    const grower = new Grower(training, {
      ...options,
      entropy: false,
      columnsPerNode: columnsPerNode(options.featureSubsetStrategy, matrix.columns, 'all'),
      equalTrees: false,
      placesEveryRow: true,
    });
    const newton = options.leaves === 'newton';
    const outputs = classCount === 2 ? 1 : classCount;
    const softmax = newton && outputs > 1;
    const base = newton ? priorMargins(training) : new Array<number>(outputs).fill(0);
    const margins = base.map((start) => new Float64Array(matrix.rows).fill(start));
    const residuals = new Float64Array(matrix.rows);
    const targets = { outputs: 1, slots: new Int32Array(matrix.rows), values: residuals };
    const groupSteps = new Float64Array(matrix.rows + 1);

    for (let round = 0; round < options.maxIter; round++) {
      const random = randomStream(seed, 'boosting', round);
      const sample = sampleRows(weights, withoutReplacement(options.subsamplingRate, random));
      const normalisers = softmax ? logSumExp(margins) : null;
      const residualScale = newton ? 1 : round === 0 ? 2 : 4;
      const stepOf = (leaf: Node, order: Int32Array): number => {
        if (!newton) return 2 * (round === 0 ? 1 : options.stepSize) * (leaf.totals[0] / leaf.weight);
        const step = newtonStep(leaf, order, sample.weights, residuals);
        return options.stepSize * step * (softmax ? (outputs - 1) / outputs : 1);
      };
      margins.forEach((margin, output) => {
        const label = outputs === 1 ? 1 : output;
        for (let row = 0; row < matrix.rows; row++) {
          const probability = normalisers ? Math.exp(margin[row] - normalisers[row]) : 1 / (1 + Math.exp(-margin[row]));
          residuals[row] = residualScale * ((labels[row] === label ? 1 : 0) - probability);
        }
        groupSteps[0] = 0;
        const { groups } = grower.grow(sample, targets, random, (leaf, { order }, add) => {
          groupSteps[leaf.group] = stepOf(leaf, order);
          add(output, groupSteps[leaf.group]);
        });
        for (let row = 0; row < matrix.rows; row++) margin[row] += groupSteps[Math.max(groups[row], ~groups[row])];
      });
    }
    return { model: grower.model(newton || outputs === 1 ? 'margins' : 'logOdds', base) };
  },
};

function priorMargins({ labels, classCount, weights }: TrainingSet): number[] {
  const totals = new Array<number>(classCount).fill(0);
  weights.forEach((weight, row) => {
    totals[labels[row]] += weight;
  });
  const total = totals.reduce((sum, weight) => sum + weight, 0) || 1;
  const logs = totals.map((weight) => Math.log(Math.max(weight / total, MIN_SHARE)));
  return classCount === 2 ? [logs[1] - logs[0]] : logs;
}

function logSumExp(margins: readonly Float64Array[]): Float64Array {
  return margins[0].map((_, row) => {
    let largest = Number.NEGATIVE_INFINITY;
    for (const margin of margins) largest = Math.max(largest, margin[row]);
    let sum = 0;
    for (const margin of margins) sum += Math.exp(margin[row] - largest);
    return largest + Math.log(sum);
  });
}

/** sum(w r) / sum(w p (1 - p)), where p (1 - p) = |r| (1 - |r|). */
function newtonStep(leaf: Node, order: Int32Array, weights: Float64Array, residuals: Float64Array): number {
  let curvature = 0;
  for (let place = leaf.start; place < leaf.end; place++) {
    const size = Math.abs(residuals[order[place]]);
    curvature += weights[order[place]] * size * (1 - size);
  }
  return curvature > MIN_SHARE * leaf.weight ? leaf.totals[0] / curvature : 0;
}
