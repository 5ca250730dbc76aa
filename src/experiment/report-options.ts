import * as z from 'zod';

const column = z.union([z.string(), z.int().positive()]).describe('A column, or its number from 1.');

const exploredColumn = z.strictObject({
  column,
  as: z
    .enum(['categories', 'numbers', 'years', 'list'])
    .optional()
    .describe(
      'categories: a bar per value. numbers: a histogram, also of values such as "90 min". years: rows per year, ' +
        'also from dates. list: a bar per item of comma-separated cells. Default: guessed from the values.',
    ),
  top: z.int().min(1).max(50).optional().describe('categories, list: how many of the commonest to show. Default 10.'),
  binWidth: z.number().positive().optional().describe("numbers: a bar's width. Default: a round number that fits."),
  unit: z
    .string()
    .optional()
    .describe('numbers: chart the values with this unit, such as min. Default: the commonest.'),
});

export const exploreOptions = z
  .array(z.union([column, exploredColumn]))
  .describe('Other columns for the report to chart by class. They are not features.');

export const sliceOptions = z
  .array(z.union([column, exploredColumn]))
  .describe(
    "Columns to break the winner's score down by, written as in explore. top defaults to 20, and numbers are cut " +
      'into quarters. length and novelty are always there. Default for a data file: its columns with few values.',
  );

export const reportOptions = z
  .strictObject({
    sourceText: z
      .boolean()
      .default(true)
      .describe('false leaves texts, words, row ids and explored categories out of the report, for private data.'),
  })
  .describe('What the report shows.');

export type ExploredColumn = z.infer<typeof exploredColumn>;
export type ExploreOptions = z.infer<typeof exploreOptions>;
export type ReportOptions = z.infer<typeof reportOptions>;

/** The `explore` list with every entry in its long form. Each entry's `column` must be loaded with the data. */
export function exploredColumns(explore: ExploreOptions): ExploredColumn[] {
  return explore.map((entry) => (typeof entry === 'object' ? entry : { column: entry }));
}

/** The same for `slices`. A bare `length` or `novelty` names the built-in slice, and no column. */
export const slicedColumns = (slices: Readonly<ExploreOptions> = []): ExploredColumn[] =>
  exploredColumns(slices.filter((entry) => entry !== 'length' && entry !== 'novelty'));
