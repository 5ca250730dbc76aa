import type * as z from 'zod';
import type { LabelSets } from '../../data/labels.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { checkedAs, figures, flag, list, object, text, typedArray, word } from '../../support/schema.js';

const numbers = typedArray<Int32Array>();
const anyArray = typedArray();

export const trialPredictions = object({
  trial: text,
  /** The test set, or each row from the fold that held it out (in the first repeat). */
  source: word<'test' | 'folds'>(),
  /** Indices into the data set, ascending, and their true classes. */
  rows: numbers,
  labels: numbers,
  /** What `labels` stand for, in multi-label data. */
  labelSets: checkedAs<LabelSets>(list(figures)).optional(),
  predictions: checkedAs<Predictions>(
    object({
      predicted: anyArray,
      margins: anyArray,
      probabilistic: flag,
      lists: object({ starts: anyArray, labels: anyArray, given: anyArray }).optional(),
    }),
  ),
  /** Rows with the same number are not independent. Runs stored by textsweep 0.1 lack this and `keys`. */
  units: numbers.optional(),
  /** A hash of each test row's text, by which runs on different data are paired. */
  keys: typedArray<Float64Array>().optional(),
});
/** A trial's predictions for rows that it was not fitted to. */
export type TrialPredictions = z.infer<typeof trialPredictions>;

export const sliceRows = object({
  ...trialPredictions.unwrap().shape,
  /** For each group of each of the run's `slices`, its places in `rows`. */
  places: list(list(numbers)),
});
/** The winner's predictions for the rows that were sliced, which may be the folds' and the test set's together. */
export type SliceRows = z.infer<typeof sliceRows>;
