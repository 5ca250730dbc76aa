import * as z from 'zod';
import type { LabelSets } from '../data/label-sets.js';
import { figure, object } from '../support/schema.js';

/** With one label a row, each of these is the accuracy, or one minus that. */
const MULTI_LABEL_METRICS = [
  'f1Micro',
  'precisionMicro',
  'recallMicro',
  'f1Samples',
  'hammingLoss',
  'precisionAt1',
] as const;

export const METRICS = [
  'accuracy',
  'balancedAccuracy',
  'precision',
  'recall',
  'f1',
  'precisionMacro',
  'recallMacro',
  'f1Macro',
  'precisionWeighted',
  'recallWeighted',
  'f1Weighted',
  'mcc',
  'rocAuc',
  'prAuc',
  'logLoss',
  ...MULTI_LABEL_METRICS,
] as const;

export type Metric = (typeof METRICS)[number];

/** Those that a run stores. It leaves out the ones that would only repeat its accuracy. */
export function metricsFor(isMultiLabel: boolean, ranking: Metric): Metric[] {
  const repeats: readonly Metric[] = isMultiLabel ? [] : MULTI_LABEL_METRICS;
  return METRICS.filter((metric) => metric === ranking || !repeats.includes(metric));
}

/** Whether a metric scores the positive class alone. Past two classes, PR AUC is a mean over all of them. */
export function scoresPositive(metric: Metric, isBinary: boolean): boolean {
  return metric === 'precision' || metric === 'recall' || metric === 'f1' || (metric === 'prAuc' && isBinary);
}

/** null where a metric does not apply. */
export type Scores = Readonly<Record<Metric, number | null>>;

/** Rows of each true class (outer) by predicted class (inner). */
export type Confusion = readonly (readonly number[])[];

/** The cells of a confusion matrix that are not 0, in its order: true class, predicted class and rows, end to end. */
export type SparseConfusion = Int32Array;

export type ConfusionCell = readonly [label: number, predicted: number, rows: number];

export interface Classes {
  readonly count: number;
  readonly positive: number | null;
  /** The training rows have two classes, though the test rows may have more. AUCs are then the positive class's. */
  readonly isBinary: boolean;
  /** In multi-label data: what the rows' labels stand for, and the labels that only test rows have. */
  readonly labelSets?: LabelSets;
  readonly testOnly?: readonly number[];
}

/** Held-out rows. Those of one unit, such as a group or the copies of a text, are not independent. */
export interface ScoredRows {
  readonly labels: Int32Array;
  readonly classes: Classes;
  /** For each row, any number that names its unit. Without them, each row is a unit. */
  readonly units?: Int32Array;
}

/** For each class: its rows, the rows given it, and those that are both. Label metrics need no more. */
export interface Tally {
  readonly rows: Float64Array;
  readonly predicted: Float64Array;
  readonly right: Float64Array;
}

/** Multi-label metrics also need sums over the rows. */
export interface SetTally extends Tally {
  /** Rows: all, those that were given just their own labels, and those whose highest label is right. */
  texts: number;
  exact: number;
  rightTops: number;
  /** Labels: the rows' own, those given, and those that are both. */
  own: number;
  given: number;
  hits: number;
  /** Each row's own F1. */
  f1s: number;
}

export interface Evaluation {
  readonly scores: Scores;
  /** In multi-label data, just pairs of a label that was missed and the surest wrong one in its row. */
  readonly confusion: SparseConfusion;
  readonly tally?: SetTally;
}

export type Interval = readonly [low: number, high: number];
export const interval: z.ZodType<Interval> = z.tuple([figure, figure]);

export const difference = object({
  difference: figure,
  /** 95%. */
  interval,
  pValue: figure,
});
/** A paired difference in one metric. */
export type Difference = z.infer<typeof difference>;
