import * as z from 'zod';
import { orNone } from '../support/options.js';
import { DATE_ORDERS } from './dates.js';
import { MAX_FOLDS } from './partition.js';

const column = z.union([z.string(), z.int().positive()]);
const value = z.union([z.string(), z.number(), z.boolean()]);

export const splitOptions = z.strictObject({
  test: z
    .union([
      z.literal('none'),
      z.number().gt(0).lt(1),
      z.strictObject({
        column: column.describe('The column that says which rows are test rows.'),
        value: z.union([value, z.array(value).min(1)]).describe('Its value in the test rows, or a list of them.'),
      }),
      z.strictObject({ path: z.string().describe('A file of test rows, with the same columns as the data.') }),
      z.strictObject({
        run: z.string().min(1).describe('An earlier run, whose test rows are kept however the data has grown.'),
      }),
    ])
    .describe(
      'Rows kept out of the search, to score the finalists: a share, the rows that a column marks, a file, or those of an earlier run.',
    ),
  folds: z
    .union([
      z.literal('none'),
      z.int().min(2).max(MAX_FOLDS),
      z.strictObject({ column: column.describe("The column that names each row's fold.") }),
    ])
    .describe('Cross-validation folds of the training rows: a count, or a column.'),
  strategy: z
    .enum(['stratified', 'random', 'interleaved', 'time'])
    .describe(
      'stratified: at random, with each class in proportion. random: at random. ' +
        'interleaved: training row i, from 0, is in fold i mod k. time: test on the latest rows, and train each fold on earlier ones.',
    ),
  time: column.optional().describe('For strategy: time, the column of dates or numbers that orders the rows.'),
  dateOrder: z
    .enum(DATE_ORDERS)
    .optional()
    .describe('How to read a date such as 03/04/05, where the dates themselves do not tell.'),
  duplicates: z
    .enum(['group', 'similar', 'keep', 'drop'])
    .describe(
      'Equal texts. group: keep them on one side of every split. similar: near copies too. keep: ignore that. drop: use only the first.',
    ),
  group: orNone(column).describe('Keep rows with the same value in this column on one side of every split.'),
  repeats: z.int().min(1).max(100).describe('Repeat cross-validation this many times, with new folds.'),
});

export type SplitOptions = z.infer<typeof splitOptions>;

export const SPLIT_DEFAULTS: SplitOptions = {
  test: 0.2,
  folds: 5,
  strategy: 'stratified',
  duplicates: 'group',
  group: 'none',
  repeats: 1,
};
