import * as z from 'zod';
import { orNone } from '../support/options.js';

/** Options that every model takes. They are applied around its fit. */
export const commonOptions = z.strictObject({
  classWeight: z
    .union([z.enum(['none', 'balanced']), z.record(z.string(), z.number().positive())])
    .describe('Weights for the rows of each class: balanced, or a weight per label.'),
  threshold: z
    .enum(['default', 'tuned', 'perLabel'])
    .describe(
      "tuned moves the decision threshold to suit the experiment's metric, on inner folds of the training rows. In multi-label data it is one for all labels, and perLabel gives each its own.",
    ),
  calibrate: z.boolean().describe('Turn margins into calibrated probabilities, on inner folds of the training rows.'),
  atLeastOne: z.boolean().describe("Multi-label: always give a row's highest label."),
  topK: orNone(z.int().min(1).max(1000)).describe(
    "Multi-label: give a row's highest k labels, in place of a threshold.",
  ),
});

export type CommonOptions = z.infer<typeof commonOptions>;

export const isTuned = ({ threshold, topK }: CommonOptions): boolean => threshold !== 'default' && topK === 'none';

export const needsInnerFolds = (options: CommonOptions): boolean => options.calibrate || isTuned(options);
