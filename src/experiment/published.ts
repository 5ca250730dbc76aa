import * as z from 'zod';
import { rangeOf } from '../metrics/direction.js';
import { METRICS } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';

const score = z.number().min(-1).max(1, 'must be a share, such as 0.79 for 79%');

const scores = Object.fromEntries(
  METRICS.map((metric) => {
    const own = rangeOf(metric)[1] > 1 ? z.number().nonnegative() : score;
    return [metric, z.union([own, z.record(z.string(), own)]).optional()];
  }),
) as Record<Metric, z.ZodOptional<z.ZodUnion<[typeof score, z.ZodRecord<z.ZodString, typeof score>]>>>;

const figure = z.strictObject({
  name: z.string().min(1).describe('What the source calls it.'),
  match: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe("The options of our trial to set beside it, as in { model: linearSvc, C: 1 }. Default: the run's best."),
  ...scores,
});

export const publishedOptions = z
  .array(
    z.strictObject({
      source: z.string().min(1).describe('Where the figures were published.'),
      figures: z.array(figure).min(1).describe('Each with a name, and a score under the name of its metric.'),
    }),
  )
  .describe("Figures from elsewhere, to set beside the run's own: a source and its figures, or a list of those.");

export type Published = z.infer<typeof publishedOptions>;
