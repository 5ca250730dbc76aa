import type { MessageLists } from '../support/messages.js';
import type { Strings } from '../support/strings.js';
import type { LabelSets } from './label-sets.js';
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
export interface LabelledRows {
  readonly texts: Strings;
  /** For each row an index into `classes`, or in multi-label data into `labelSets`. */
  readonly labels: Int32Array;
  readonly labelSets?: LabelSets;
  /** Sorted by value, numbers as numbers. */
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

export type Targets = Pick<LabelledRows, 'labels' | 'labelSets' | 'classes' | 'positive' | 'testOnly'>;

/** What scoring needs to know of the classes. */
export function classesOf({ classes, positive, testOnly, labelSets }: Targets): {
  count: number;
  positive: number | null;
  isBinary: boolean;
  labelSets?: LabelSets;
  testOnly?: readonly number[];
} {
  if (labelSets) return { count: classes.length, positive, isBinary: false, labelSets, testOnly };
  return { count: classes.length, positive, isBinary: classes.length - testOnly.length === 2 };
}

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
  labelSets,
}: LabelledRows): LabelledRows {
  return { texts, labels, classes, positive, columns, groups, testOnly, embeddings, ...(labelSets && { labelSets }) };
}

export interface Dataset extends LabelledRows, MessageLists {
  /** The id column, else the row's number in its file, from 1. */
  readonly ids: Strings;
  /** Rows from here on came from a separate test file; the row count if there is none. */
  readonly testFileStart: number;
  readonly summary: DataSummary;
}
