// What a report shows beyond the summary and the predictions. Stored with the run, so that it needs no data later.
import * as z from 'zod';
import { byKind } from '../../data/summary.js';
import { mistake, weightedTerm } from '../../fit/result.js';
import { interval } from '../../metrics/types.js';
import { checkedAs, figure, figures, flag, list, number, object, text } from '../../support/schema.js';
import { audit } from '../audit/result.js';

export const DETAILS_FORMAT_VERSION = 1;

/** A count for each class, in the order of the summary's `classes`. */
const classCounts = figures;

const histogram = object({
  /** Bin i holds the values from start + i * width up to, but not including, the next bin's. */
  start: number,
  width: number,
  bins: list(classCounts),
  /** Values too far out to chart. */
  outliers: number,
  /** Of each class; null where it has no value. */
  medians: list(figure.nullable()),
});
export type Histogram = z.infer<typeof histogram>;

const valueCounts = object({ value: text, counts: classCounts });
export type ValueCounts = z.infer<typeof valueCounts>;

const explored = { column: text, empty: number };
const exploration = z.discriminatedUnion('kind', [
  object({ ...explored, kind: z.enum(['categories', 'list']), distinct: number, top: list(valueCounts) }),
  object({
    ...explored,
    kind: z.enum(['numbers', 'years']),
    unit: text,
    /** Values that are no number, or have another unit. */
    unread: number,
    histogram: histogram.nullable(),
  }),
]);
export type Exploration = z.infer<typeof exploration>;

const wordCount = object({
  word: text,
  /** Texts that hold it. */
  texts: number,
});
export type WordCount = z.infer<typeof wordCount>;

const wordProfile = object({
  /** The texts of each class that were read: all of them, or an even sample. */
  sampled: classCounts,
  /** The language whose stop words were left out. */
  stopwords: text.nullable(),
  byClass: list(list(wordCount)),
  /** `leansTo`: the class in whose texts the word is much more common than in the others. */
  overall: list(object({ ...wordCount.unwrap().shape, leansTo: number.nullable() })),
});
export type WordProfile = z.infer<typeof wordProfile>;

const profiled = {
  trainingRows: classCounts,
  testRows: classCounts,
  /** In characters, perhaps of an even sample. */
  lengths: histogram,
  /** Rows that repeat an earlier row's text, and the distinct texts that have more than one label. */
  duplicates: object({ rows: number, conflicting: number }),
  /** null without source text. */
  words: wordProfile.nullable(),
};
const dataProfile = byKind('labelSets', {
  singleLabel: profiled,
  // Its lengths, words and other columns are counted as those of one class.
  multiLabel: {
    ...profiled,
    labelSets: object({
      /** Rows by how many labels they have, from 0. */
      rowsBySize: figures,
      /** The commonest pairs. */
      pairs: list(checkedAs<readonly [label: number, other: number, rows: number]>(figures)),
    }),
  },
});
export type DataProfile = z.infer<typeof dataProfile>;

const trialExplanation = object({
  trial: text,
  terms: list(list(weightedTerm)).nullable(),
  mistakes: list(mistake.and(object({ id: text }))),
});
export type TrialExplanation = z.infer<typeof trialExplanation>;

/** A row that the winner got wrong: its classes, and those that it was given. */
const example = object({ id: text, text, labels: figures, given: figures });
export type Example = z.infer<typeof example>;

const coverage = object({ share: number, accuracy: number, interval: interval.nullable() });
/** The rows at or above a confidence: their share of all, and how often they are right. */
export type Coverage = z.infer<typeof coverage>;

const confidenceProfile = object({
  trial: text,
  /** From the surest rows down. */
  curve: list(object({ confidence: number, share: number, accuracy: number })),
  /** For each accuracy that some rows reach: the least confidence that gives it on the folds. */
  promises: list(
    object({
      target: number,
      confidence: number,
      folds: coverage,
      test: coverage.nullable(),
      /** Only if the test rows clearly fall short: what it takes on them, or null if nothing is enough. */
      retuned: object({ confidence: number, share: number }).nullish(),
    }),
  ),
});
export type ConfidenceProfile = z.infer<typeof confidenceProfile>;

export const runDetails = object({
  formatVersion: checkedAs<typeof DETAILS_FORMAT_VERSION>(number),
  /** Left out for a run without folds, or from textsweep 0.1. */
  confidence: confidenceProfile.optional(),
  /** false: no text, word, row id or category from the data is held here. */
  sourceText: flag,
  profile: dataProfile,
  /** Left out without folds or a built-in model, and in older runs. */
  audit: audit.optional(),
  explorations: list(exploration),
  /** From each finalist's test refit, or from the first fold when there is no test set. */
  explanations: list(trialExplanation),
  /** Left out without source text, and in older runs. */
  examples: list(example).optional(),
});
export type RunDetails = z.infer<typeof runDetails>;
