import * as z from 'zod';
import { classSizes } from '../features/matrix.js';
import { zeros } from '../kernels/arena.js';
import { columnCount } from '../predict/features/matrix.js';
import { asIntercepts } from './bayes.js';
import type { ModelDefinition } from './model.js';

/** No weights, and the class shares as probabilities. */
export const majority: ModelDefinition<Record<string, never>> = {
  description: 'Always predicts the commonest class: the baseline that a model must beat.',
  options: z.strictObject({}),
  takesNegatives: true,
  resolve: () => ({}),
  fit(training) {
    const intercepts = asIntercepts(classSizes(training).map(Math.log));
    const none = zeros(Float32Array, columnCount(training.matrix));
    return { model: { kind: 'linear', weights: intercepts.map(() => none), intercepts, probabilistic: true } };
  },
};
