// A target is what a row's label is: one class, an ordered class, or a set of labels. Code outside this folder asks
// the target, and does not ask which kind it is.

import type { Stratifier } from '../../data/stratify.js';
import type { TrainingSet } from '../../features/matrix.js';
import type { Resampling } from '../../features/options.js';
import type { Metric, Scoring } from '../../metrics/types.js';
import type { ModelOptions, ModelType } from '../../models/registry.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import type { Decision } from '../../predict/decisions/decision.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import type { SparseMatrix } from '../../predict/features/matrix.js';
import type { FittedModel } from '../../predict/scoring/margins.js';

export interface FitRequest {
  readonly resampling: Resampling;
  readonly model: ModelOptions;
  /** Also find the strongest terms and the worst mistakes. */
  readonly explain: boolean;
}

/** A block for each problem that was fitted, with its margins row by row. */
export type Margins = readonly Float32Array[];

export type WeightOf = (column: number) => number;
export type Terms = readonly { readonly term: string; readonly weight: number }[];

/** Models to fit to one fold's training rows. */
export interface FitJob {
  readonly training: TrainingSet;
  /** From `Target.renumber`. */
  readonly present: readonly number[];
  readonly seed: number;
  /** No two have the same margins. */
  readonly requests: readonly FitRequest[];
  /** The rows to score. A model may decline all but the first. */
  readonly matrices: readonly SparseMatrix[];
  /** For the requests that are explained. */
  readonly strongest?: (weightOf: WeightOf) => Terms;
  readonly keepsModels?: boolean;
}

/** A wrong prediction, at a place among the held-out rows. */
export type FoundMistake = {
  readonly index: number;
  readonly label: number;
  readonly predicted: number;
  readonly margin: number;
  readonly probability: number | null;
} & (
  | { readonly kind: 'singleLabel'; readonly labels?: undefined }
  /** The row's labels, and those given. `label` and `predicted` are both the one at fault. */
  | { readonly kind: 'multiLabel'; readonly labels: readonly number[]; readonly given: readonly number[] }
);

/** One request's fit. It may live in the arena, so it serves only until the call that it is handed to returns. */
export interface FoldModel {
  /** After resampling, for every class. */
  readonly classSizes: readonly number[];
  readonly converged: boolean;
  readonly iterations: number | null;
  readonly seconds: number;
  readonly warnings: readonly string[];
  /** Before any tuning, for a model with these margins. */
  decision(options: ModelOptions): Decision;
  /** For every class, on one of the job's matrices. */
  margins(matrix: number): Margins | undefined;
  /** Out of the arena. The job must keep its models. */
  copy(): FittedModel;
  /** Each class's strongest terms. None for a model without weights. */
  terms(): Terms[];
  /** What `read` makes of each mistake, given the weights that pulled towards it. */
  pulls<T>(
    mistakes: readonly FoundMistake[],
    read: (index: number, model: FittedModel, pull: WeightOf | null) => T,
  ): T[];
}

export interface Tuning extends Pick<Decision, 'calibration' | 'onLogOdds' | 'offsets' | 'rule'> {
  readonly warnings?: readonly string[];
}

/** Held-out margins from the inner folds, which some models share. */
export interface InnerFit {
  readonly margins: Margins;
  readonly labels: Int32Array;
  readonly probabilistic: boolean;
}

/** constant: always the same. random: a class drawn by chance. shares: the classes' shares, as probabilities. */
export interface BlindPredictor {
  readonly strategy: 'constant' | 'random' | 'shares';
  /** The class of a constant one, or in its place, its labels. */
  readonly label: number | null;
  readonly labels?: readonly number[];
}

/** Predictors that do not read the texts. */
export interface Baselines {
  /** The commonest of these labels, as a label. */
  commonest(labels: Int32Array): number;
  /** What always predicting the commonest training label scores. */
  majorityScore(training: Int32Array, heldOut: Int32Array, metric: Metric): number | null;
  /** The one that can expect most on these rows. */
  bestBlind(labels: Int32Array, metric: Metric): BlindPredictor;
  blindScore(predictor: BlindPredictor, labels: Int32Array, metric: Metric): number | null;
  /** As a run stores it. */
  named(
    predictor: BlindPredictor,
    classes: readonly string[],
  ): { strategy: BlindPredictor['strategy']; label: string | null } & (
    | { kind: 'singleLabel' }
    | { kind: 'multiLabel'; labels: string[] }
  );
  /** A constant predictor's, for the same rows as `like`. */
  constantPredictions(predictor: BlindPredictor, like: Predictions): Predictions;
}

/** Why an option cannot be used on this target, with what can. Undefined where it can be. */
export interface Refusals {
  metric(metric: Metric): string | undefined;
  /** By the option at fault; `type` for the model itself. */
  model(model: ModelOptions): Readonly<Record<string, string | false>>;
  readonly ensemble?: string;
  readonly resampling?: string;
  readonly select?: string;
}

/** What the default sweep knows of the training rows. */
export interface SweepFacts {
  /** Of the classes that have rows. */
  readonly sizes: readonly number[];
  readonly bytes: number;
  readonly isLarge: boolean;
  readonly unspaced: boolean;
  /** Some row has no class. */
  readonly hasBareRow: boolean;
}

export interface SweepChoice {
  /** Where the usual one does not suit. */
  readonly metric?: Metric;
  readonly features: readonly Readonly<Record<string, unknown>>[];
  readonly models: readonly ({ readonly type: ModelType } & Readonly<Record<string, unknown>>)[];
}

/** What messages and starter files suggest. */
export interface Advice {
  readonly balancedMetrics: string;
  readonly otherMetrics: string;
  readonly otherModels: string;
  readonly sample: number | { readonly perClass: number };
}

export interface Target extends Scoring, Stratifier {
  readonly baselines: Baselines;
  readonly refusals: Refusals;
  readonly advice: Advice;
  /** How many trials' margins an audit can weigh together. */
  readonly auditedTrials: number;

  /** One stratum for each of `rows`, for inner folds. Other rows have no say. */
  strata(labels: Int32Array, rows: Int32Array): Int32Array;
  /** Strata that are few, and that each row has one of. */
  coarseStrata(labels: Int32Array): Int32Array;

  /** The classes that a fit to these training labels knows. It numbers the labels among those, in place. */
  renumber(labels: Int32Array): number[];
  /** Gives what `use` makes of each request's fit. */
  fit<T>(job: FitJob, use: (fitted: FoldModel, request: number) => T): T[];
  /** Whether a threshold can change the metric. */
  isTunable(metric: Metric): boolean;
  tune(inner: InnerFit, models: readonly ModelOptions[], metric: Metric): Tuning[];
  /** With the rows' `labels`, the predictions keep all that a run stores. Without, all that scores need. */
  predict(decision: Decision, margins: Margins, labels?: Int32Array): Predictions;
  /** From an outside model's classes for each row, and its probability for each row and class, if any. */
  fromAnswers(given: readonly (readonly number[])[], chances: Float64Array | null): Predictions;

  /** `present` are the classes that had training rows. */
  worstMistakes(labels: Int32Array, predictions: Predictions, present?: readonly number[]): FoundMistake[];
  /** From out-of-fold predictions. */
  fitConfidence(labels: Int32Array, predictions: Predictions): ConfidenceScale;
  /** Which labels may be wrong, from some trials' held-out predictions. */
  doubts(labels: Int32Array, trials: readonly Predictions[]): Doubts;
  /** A doubted row's classes, as the change that an audit suggests. */
  correction(given: readonly number[], suggested: readonly number[]): Correction;
  /** What a report tells of the labels, beside each class's size. */
  profile(
    labels: Int32Array,
  ): { readonly kind: 'singleLabel' } | { readonly kind: 'multiLabel'; readonly labelSets: SetProfile };
  defaultSweep(facts: SweepFacts): SweepChoice;
}

type Correction =
  | { readonly kind: 'singleLabel'; readonly suggested: string }
  | { readonly kind: 'multiLabel'; readonly suggested: string[]; readonly add: string[]; readonly remove: string[] };

export interface SetProfile {
  /** Rows by how many labels they have, from 0. */
  readonly rowsBySize: number[];
  /** The commonest pairs. */
  readonly pairs: [label: number, other: number, rows: number][];
}

export interface Doubt {
  /** The row's place among those that were scored. */
  readonly place: number;
  /** The odds that its label needs changing. Unlike chances, they do not round to a tie at the top. */
  readonly odds: number;
  /** The classes that it should have, if so. */
  readonly suggested: readonly number[];
}

export interface Doubts {
  /** One for each row that could be judged. */
  readonly rows: readonly Doubt[];
  /** The scores predict the labels better than the labels' own shares do. */
  readonly isInformed: boolean;
}
