// What a report shows beyond the summary and the predictions. Stored with the run, so that it needs no data later.

import type { Mistake, WeightedTerm } from '../../fit/result.js';
import type { Interval } from '../../metrics/types.js';
import type { Audit } from '../audit/result.js';

export const DETAILS_FORMAT_VERSION = 1;

/** A count for each class, in the order of the summary's `classes`. */
export type ClassCounts = readonly number[];

export interface Histogram {
  /** Bin i holds the values from start + i * width up to, but not including, the next bin's. */
  readonly start: number;
  readonly width: number;
  readonly bins: readonly ClassCounts[];
  /** Values too far out to chart. */
  readonly outliers: number;
  /** Of each class; null where it has no value. */
  readonly medians: readonly (number | null)[];
}

export interface ValueCounts {
  readonly value: string;
  readonly counts: ClassCounts;
}

export type Exploration = { readonly column: string; readonly empty: number } & (
  | { readonly kind: 'categories' | 'list'; readonly distinct: number; readonly top: readonly ValueCounts[] }
  | {
      readonly kind: 'numbers' | 'years';
      readonly unit: string;
      /** Values that are no number, or have another unit. */
      readonly unread: number;
      readonly histogram: Histogram | null;
    }
);

export interface WordCount {
  readonly word: string;
  /** Texts that hold it. */
  readonly texts: number;
}

export interface WordProfile {
  /** The texts of each class that were read: all of them, or an even sample. */
  readonly sampled: ClassCounts;
  /** The language whose stop words were left out. */
  readonly stopwords: string | null;
  readonly byClass: readonly (readonly WordCount[])[];
  /** `leansTo`: the class in whose texts the word is much more common than in the others. */
  readonly overall: readonly (WordCount & { readonly leansTo: number | null })[];
}

export interface DataProfile {
  readonly trainingRows: ClassCounts;
  readonly testRows: ClassCounts;
  /** In characters, perhaps of an even sample. */
  readonly lengths: Histogram;
  /** Rows that repeat an earlier row's text, and the distinct texts that have more than one label. */
  readonly duplicates: { readonly rows: number; readonly conflicting: number };
  /** Only of multi-label data, whose lengths, words and other columns are counted as those of one class. */
  readonly labelSets?: {
    /** Rows by how many labels they have, from 0. */
    readonly rowsBySize: readonly number[];
    /** The commonest pairs. */
    readonly pairs: readonly (readonly [label: number, other: number, rows: number])[];
  };
  /** null without source text. */
  readonly words: WordProfile | null;
}

export interface TrialExplanation {
  readonly trial: string;
  readonly terms: readonly (readonly WeightedTerm[])[] | null;
  readonly mistakes: readonly (Mistake & { readonly id: string })[];
}

/** The rows at or above a confidence: their share of all, and how often they are right. */
export interface Coverage {
  readonly share: number;
  readonly accuracy: number;
  readonly interval: Interval | null;
}

export interface ConfidenceProfile {
  readonly trial: string;
  /** From the surest rows down. */
  readonly curve: readonly { readonly confidence: number; readonly share: number; readonly accuracy: number }[];
  /** For each accuracy that some rows reach: the least confidence that gives it on the folds. */
  readonly promises: readonly {
    readonly target: number;
    readonly confidence: number;
    readonly folds: Coverage;
    readonly test: Coverage | null;
    /** Only if the test rows clearly fall short: what it takes on them, or null if nothing is enough. */
    readonly retuned?: { readonly confidence: number; readonly share: number } | null;
  }[];
}

export interface RunDetails {
  /** Left out for a run without folds, or from textsweep 0.1. */
  readonly confidence?: ConfidenceProfile;
  readonly formatVersion: typeof DETAILS_FORMAT_VERSION;
  /** false: no text, word, row id or category from the data is held here. */
  readonly sourceText: boolean;
  readonly profile: DataProfile;
  /** Left out without folds or a built-in model, and in older runs. */
  readonly audit?: Audit;
  readonly explorations: readonly Exploration[];
  /** From each finalist's test refit, or from the first fold when there is no test set. */
  readonly explanations: readonly TrialExplanation[];
}
