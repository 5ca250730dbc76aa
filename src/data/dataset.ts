import type { MessageLists } from '../support/messages.js';
import type { Strings } from '../support/strings.js';
import type { LabelMeaning } from './labels.js';
import { meaningOf } from './labels.js';
import type { Losses } from './losses.js';
import { lossesOf } from './losses.js';
import type { DataOptions, SplitFiles } from './options.js';
import type { DataSummary } from './summary.js';

/** One encoder's vector for each row, end to end. No label has a part in them, so all folds share them. */
export interface Embeddings {
  /** The encoder as the experiment asked for it. */
  readonly key: string;
  /** Of the model's content and of the settings that it was run with. */
  readonly hash: string;
  readonly dimensions: number;
  readonly vectors: Float32Array;
}

/** What fitting needs of the data. Every array is in shared memory. */
export interface LabelledRows extends LabelMeaning, Losses {
  readonly texts: Strings;
  /** For each row a number that `classesIn` turns into classes. */
  readonly labels: Int32Array;
  /** In their order, if they have one; else sorted by value, numbers as numbers. */
  readonly classes: readonly string[];
  /** The index of the positive class; null when there are more than two classes and none was named. */
  readonly positive: number | null;
  /** The other columns that were asked for, under the names that the experiment used. A missing value is ''. */
  readonly columns: readonly { readonly name: string; readonly values: Strings }[];
  /** Each row's value of `split.group`; once split with `duplicates: similar`, its unit. Inner folds keep to these. */
  readonly groups: Strings | null;
  /** The classes that only test rows have. Folds are fitted and scored as if there were no such class. */
  readonly testOnly: readonly number[];
  readonly embeddings?: readonly Embeddings[];
}

export type Labelling = Pick<
  LabelledRows,
  'labels' | keyof LabelMeaning | keyof Losses | 'classes' | 'positive' | 'testOnly'
>;

/** Leaves out the rest of a data set, which need not be sent to a thread or a machine. */
export function fittingRows({
  texts,
  labels,
  classes,
  positive,
  columns,
  groups,
  testOnly,
  embeddings = [],
  ...rest
}: LabelledRows): LabelledRows {
  return {
    texts,
    labels,
    classes,
    positive,
    columns,
    groups,
    testOnly,
    embeddings,
    ...meaningOf(rest),
    ...lossesOf(rest),
  };
}

export interface Dataset extends LabelledRows, MessageLists {
  /** The id column, else the row's number in its file, from 1. */
  readonly ids: Strings;
  /** Rows from here on came from a separate test file; the row count if there is none. */
  readonly testFileStart: number;
  /** For `split.test.run`: that run, and where its test rows are in this data. */
  readonly earlierTest?: { readonly run: string; readonly rows: Int32Array };
  /** The one of `columns` that may name each row's part, and the files that hold the parts, if they were looked for. */
  readonly splitColumn?: string;
  readonly splitFiles?: SplitFiles;
  /** For checks and slices alone: short columns that the text was joined from, and unused ones with few values. */
  readonly otherColumns?: LabelledRows['columns'];
  readonly summary: DataSummary;
  /** Options that were guessed, and that an experiment file must state to read the data in this way. */
  readonly guessed?: Partial<DataOptions>;
  /** The label cells were found to be lists, if only of one label each, as [0, 1, 0] is. */
  readonly wereLists?: boolean;
}
