import * as z from 'zod';
import type { ModelDefinition } from './model.js';
import { randomForest } from './random-forest.js';
import { GROWTH_DEFAULTS, growthOptions, impurity } from './trees/options.js';

const options = z.strictObject({ ...growthOptions.shape, impurity });

/** A forest of one tree that sees every row and every feature. */
export const decisionTree: ModelDefinition<z.infer<typeof options>> = {
  description: 'Tests one feature at a time, and predicts the class proportions of the leaf that a row reaches.',
  options,
  slow: true,
  singleLabel: true,
  resolve: (written, conventions) => ({ ...GROWTH_DEFAULTS[conventions], impurity: 'gini', ...written }),
  fit: (training, options, seed) =>
    randomForest.fit(
      training,
      { ...options, numTrees: 1, featureSubsetStrategy: 'all', subsamplingRate: 1, bootstrap: false },
      seed,
    ),
};
