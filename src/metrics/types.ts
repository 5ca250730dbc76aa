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
] as const;

export type Metric = (typeof METRICS)[number];

/** The metrics that score the positive class alone. */
export const NEEDS_POSITIVE: readonly Metric[] = ['precision', 'recall', 'f1', 'prAuc'];

/** null where a metric does not apply. */
export type Scores = Readonly<Record<Metric, number | null>>;

/** Rows of each true class (outer) by predicted class (inner). */
export type Confusion = readonly (readonly number[])[];

export interface Classes {
  readonly count: number;
  readonly positive: number | null;
}

export interface Evaluation {
  readonly scores: Scores;
  readonly confusion: Confusion;
}

export type Interval = readonly [low: number, high: number];

/** A paired difference in one metric. */
export interface Difference {
  readonly difference: number;
  /** 95%. */
  readonly interval: Interval;
  readonly pValue: number;
}
