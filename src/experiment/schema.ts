import * as z from 'zod';
import { dataOptions } from '../data/options.js';
import { splitOptions } from '../data/split-options.js';
import { METRICS } from '../metrics/table.js';
import { publishedOptions } from './published.js';
import { exploreOptions, reportOptions, sliceOptions } from './report-options.js';

export const MAX_TRIALS = 20_000;
export const DEFAULT_SEED = 42;
export const DEFAULT_METRIC = 'f1Macro';
export const DEFAULT_HALVING_FACTOR = 3;
export const DEFAULT_CURVE: readonly number[] = [0.1, 0.25, 0.5, 0.75, 1];

const method = z
  .enum(['grid', 'random', 'halving'])
  .describe(
    'grid: every trial on every fold. random: a budget of trials, drawn at random. ' +
      'halving: every trial on one fold, and only the best on more.',
  );

export const searchOptions = z.strictObject({
  method,
  budget: z
    .int()
    .min(1)
    .max(MAX_TRIALS)
    .optional()
    .describe('How many trials to draw. random needs it; halving without it starts from the whole grid.'),
  factor: z
    .number()
    .min(1.5)
    .max(100)
    .optional()
    .describe(`halving: one trial in this many goes on to the next round. Default ${DEFAULT_HALVING_FACTOR}.`),
});

/** Every top-level option but the three that are swept: features, resampling and models. */
export const settings = z.strictObject({
  name: z.string().min(1).max(200).optional().describe("The name of the experiment's runs. Default: the file's name."),
  seed: z.int().optional().describe('Decides every random choice.'),
  conventions: z
    .enum(['sklearn', 'spark'])
    .optional()
    .describe("Whose defaults and formulas to follow, scikit-learn's or Spark ML's. Each can also be set on its own."),
  metric: z.enum(METRICS).optional().describe('Ranks the trials. With costs the default is cost.'),
  costs: z
    .record(z.string(), z.record(z.string(), z.number().nonnegative()))
    .optional()
    .describe(
      'What mistakes cost, by true class and then predicted class, as in { ham: { spam: 20 } }. Any other costs 1.',
    ),
  tags: z.array(z.string().min(1)).optional().describe('Words to find its runs by.'),
  note: z.string().optional().describe('A remark to keep with its runs.'),
  data: z.union([z.string().min(1), dataOptions]).describe('The labelled texts: a path, or a mapping with path.'),
  split: splitOptions.partial().optional().describe('How rows are divided for training and scoring.'),
  search: z.union([method, searchOptions]).optional().describe('Which trials are fitted, and on how many folds.'),
  learningCurve: z
    .union([z.boolean(), z.array(z.number().positive().max(1)).max(50)])
    .optional()
    .describe(`Refit the finalists on these shares of the training rows. true means ${DEFAULT_CURVE.join(', ')}.`),
  ensemble: z
    .enum(['none', 'vote', 'stack'])
    .optional()
    .describe("Also combine each model's best trial. vote: the mean of their probabilities. stack: learned weights."),
  published: publishedOptions.optional(),
  explore: exploreOptions.optional(),
  slices: sliceOptions.optional(),
  report: reportOptions.optional(),
  $schema: z.string().optional().describe('Tells an editor where the JSON Schema is. It changes nothing.'),
});

export type ExperimentSettings = z.infer<typeof settings>;

export const SWEPT_HELP = {
  features: 'Ways to turn texts into features. A list under an option sweeps it.',
  models: 'The models to try. A list under an option sweeps it. The best trial of each entry is a finalist.',
} as const;
