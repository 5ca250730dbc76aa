import * as z from 'zod';
import type { Losses } from '../data/losses.js';
import type { TargetKind } from '../data/summary.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { figure, object } from '../support/schema.js';
import type { Metric } from './table.js';

export type { Metric };

/** null where a metric does not apply. */
export type Scores = Readonly<Record<Metric, number | null>>;

/** Rows of each true class (outer) by predicted class (inner). */
export type Confusion = readonly (readonly number[])[];

/** The cells of a confusion matrix that are not 0, in its order: true class, predicted class and rows, end to end. */
export type SparseConfusion = Int32Array;

export type ConfusionCell = readonly [label: number, predicted: number, rows: number];

/** What happened to a row: its classes, those that it was given, and the one with the highest margin. */
export interface Outcome {
  readonly truth: readonly number[];
  readonly given: ArrayLike<number>;
  readonly top: number;
}

/** Sums over some rows' outcomes. A metric that reads no margins needs no more. */
export interface Tally {
  /** For each class: its rows, the rows given it, and those that are both. */
  readonly rows: Float64Array;
  readonly predicted: Float64Array;
  readonly right: Float64Array;
  /** Rows by true class x classes + predicted class, where each row has one of each. */
  readonly cells?: Map<number, number>;
  /** Rows: all, those that were given just their own classes, and those whose highest class is right. */
  texts: number;
  exact: number;
  rightTops: number;
  /** Classes: the rows' own, those given, and those that are both. */
  own: number;
  given: number;
  hits: number;
  /** Each row's own F1. */
  f1s: number;
}

export interface Areas {
  readonly rocAuc: number;
  /** Average precision. */
  readonly prAuc: number;
}

/** What some rows' margins score. Null where the margins cannot tell. */
export interface MarginScores {
  areas(): Areas | null;
  logLoss(): number | null;
}

export interface Measured extends MarginScores {
  readonly tally: Tally;
  confusion(): SparseConfusion;
}

export interface Classes extends Losses {
  readonly count: number;
  readonly positive: number | null;
  /** The training rows have two classes, though the test rows may have more. AUCs are then the positive class's. */
  readonly isBinary: boolean;
  /** Those that no training row has. */
  readonly testOnly?: readonly number[];
}

/** What the metrics ask of a target. A label is a row's number in `labels`. */
export interface Scoring extends Classes {
  readonly kind: TargetKind;
  /** A row has just one class, and is given just one. */
  readonly isExclusive: boolean;
  classesIn(label: number): readonly number[];
  /** The result may live in the arena. */
  measure(labels: Int32Array, predictions: Predictions): Measured;
  /** Rows that fared alike may share an object, which is then worked on once. */
  outcomes(labels: Int32Array, predictions: Predictions): Outcome[];
  /** Each way in which one more unit of so many rows could be right or wrong. */
  unseenOutcomes(tally: Tally, rows: number): { outcomes: Outcome[]; rows: number };
  /** For each row, a number that rises with the belief in one class. Undefined unless every margin was kept. */
  classScores(predictions: Predictions): ((label: number) => Float32Array) | undefined;
  /** How many of a row's classes can be wrongly given or missed. */
  mostErrors(tally: Tally): number;
}

/** Held-out rows. Those of one unit, such as a group or the copies of a text, are not independent. */
export interface ScoredRows<Target extends Scoring = Scoring> {
  readonly labels: Int32Array;
  readonly target: Target;
  /** For each row, any number that names its unit. Without them, each row is a unit. */
  readonly units?: Int32Array;
}

export interface Units {
  /** Each row's unit, numbered from 0. */
  readonly of: Int32Array;
  readonly sizes: Int32Array;
}

export interface Influences {
  /** For each unit: the score, less the score without that unit. */
  readonly byUnit: Float64Array;
  /** What one more unit would add to the score, for each way in which it could be wrong or right. */
  ofNewUnit(rows: number): number[];
  /** By how much so few rows flatter the score. */
  readonly bias?: number;
}

export interface Evaluation {
  readonly scores: Scores;
  /** Where rows have several classes, just pairs of one that was missed and the surest wrong one in its row. */
  readonly confusion: SparseConfusion;
  /** Where the confusion does not tell it. */
  readonly tally?: Tally;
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
