import * as z from 'zod';
import { randomStream } from '../support/random.js';
import type { ModelDefinition } from './model.js';
import { Grower, type LeafRule } from './trees/grower.js';
import {
  columnsPerNode,
  featureSubsetStrategy,
  GROWTH_DEFAULTS,
  growthOptions,
  impurity,
  subsamplingRate,
} from './trees/options.js';
import { sampleRows, withoutReplacement, withReplacement } from './trees/sample.js';

const options = z.strictObject({
  numTrees: z.int().min(1).describe('How many trees vote.'),
  ...growthOptions.shape,
  impurity,
  featureSubsetStrategy,
  subsamplingRate,
  bootstrap: z.boolean().describe("Draw each tree's rows with replacement."),
});

const classProportions: LeafRule = ({ totals, weight }, _rows, add) => {
  for (let label = 0; label < totals.length; label++) if (totals[label] > 0) add(label, totals[label] / weight);
};

/** Breiman, "Random Forests" (2001). Trees vote with their leaves' class proportions; the bootstrap is Poisson. */
export const randomForest: ModelDefinition<z.infer<typeof options>> = {
  description: 'Averages decision trees, each grown on a random draw of the rows and features.',
  options,
  slow: true,
  singleLabel: true,
  resolve: (written, conventions) => ({
    numTrees: conventions === 'spark' ? 20 : 100,
    ...GROWTH_DEFAULTS[conventions],
    impurity: 'gini',
    featureSubsetStrategy: conventions === 'spark' ? 'auto' : 'sqrt',
    subsamplingRate: 1,
    bootstrap: true,
    ...written,
  }),
  fit(training, options, seed) {
    const { matrix, labels, classCount, weights } = training;
    const auto = options.numTrees > 1 ? 'sqrt' : 'all';
    const grower = new Grower(training, {
      ...options,
      entropy: options.impurity === 'entropy',
      columnsPerNode: columnsPerNode(options.featureSubsetStrategy, matrix.columns, auto),
      equalTrees: true,
      placesEveryRow: false,
    });
    const targets = { outputs: classCount, slots: labels, values: null };
    const drawing = options.bootstrap ? withReplacement : withoutReplacement;
    for (let tree = 0; tree < options.numTrees; tree++) {
      const random = randomStream(seed, 'forest', tree);
      grower.grow(sampleRows(weights, drawing(options.subsamplingRate, random)), targets, random, classProportions);
    }
    return { model: grower.model('proportions', new Array(classCount).fill(0)) };
  },
};
