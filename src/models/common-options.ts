import * as z from 'zod';
import { orNone } from '../support/options.js';

/** Options that every model takes. They are applied around its fit. */
export const commonOptions = z.strictObject({
  classWeight: z
    .union([z.enum(['none', 'balanced']), z.record(z.string(), z.number().positive())])
    .describe('Weights for the rows of each class: balanced, or a weight per label.'),
  threshold: z
    .union([
      z.enum(['default', 'tuned', 'perLabel']),
      z.number().gt(0).lt(1),
      z.strictObject({ precision: z.number().gt(0).max(1).describe('The precision to reach.') }),
      z.strictObject({ recall: z.number().gt(0).max(1).describe('The recall to reach.') }),
    ])
    .describe(
      "tuned suits the decisions to the experiment's metric, or to its costs, on inner folds of the training rows. A number is the least probability of the positive class, and { precision } or { recall } is a level for it to reach. In multi-label data those hold for each label, tuned is one threshold for all labels, and perLabel tunes each.",
    ),
  calibrate: z.boolean().describe('Turn margins into calibrated probabilities, on inner folds of the training rows.'),
  atLeastOne: z.boolean().describe("Multi-label: always give a row's highest label."),
  topK: orNone(z.int().min(1).max(1000)).describe(
    "Multi-label: give a row's highest k labels, in place of a threshold.",
  ),
  ordinal: z.boolean().describe('Ordered classes: fit a two-class model for each "more than k", and give the median.'),
});

export type CommonOptions = z.infer<typeof commonOptions>;

export const isTuned = ({ threshold, topK }: CommonOptions): boolean =>
  (threshold === 'tuned' || threshold === 'perLabel') && topK === 'none';

/** A level that a threshold is to reach. */
export interface Goal {
  readonly metric: 'precision' | 'recall';
  readonly level: number;
}

/** The least probability, or the goal, that the user gave in place of a tuned threshold. */
export function fixedThresholdOf({ threshold, topK }: CommonOptions): number | Goal | undefined {
  if (typeof threshold === 'string' || topK !== 'none') return undefined;
  if (typeof threshold === 'number') return threshold;
  return 'precision' in threshold
    ? { metric: 'precision', level: threshold.precision }
    : { metric: 'recall', level: threshold.recall };
}

/** Of any trial's model. Trials with other goals answer other questions, so each goal has a finalist. */
export function goalOf(model: object): Goal | undefined {
  const fixed = 'threshold' in model && 'topK' in model ? fixedThresholdOf(model as CommonOptions) : undefined;
  return typeof fixed === 'object' ? fixed : undefined;
}
