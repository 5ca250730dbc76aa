import type { Combiner } from '../decisions/combine.js';
import type { ConfidenceScale } from '../decisions/confidence.js';
import type { Decision } from '../decisions/decision.js';
import type { TermOptions } from '../features/block-plan.js';
import type { StoredEmbedding } from '../features/encoding.js';
import type { ColumnChoice } from '../features/matrix.js';
import type { SideEncoder } from '../features/side-columns.js';
import type { TermTable } from '../features/terms.js';
import type { Vocabulary } from '../features/weighting.js';
import type { FittedModel } from '../scoring/margins.js';

export const MODEL_FORMAT_VERSION = 3;

/** A file keeps to format 2 unless a reader of that format would decide otherwise than the model does. */
export const modelFormatFor = ({
  features,
  members,
}: Pick<StoredModel, 'features' | 'members'>): StoredModel['formatVersion'] =>
  features.some(({ options }) => options.stripMail) ||
  members.some(({ decision }) => decision.rule ?? decision.regression ?? decision.cumulative)
    ? MODEL_FORMAT_VERSION
    : 2;

/** All that turns a new row into a row of features. */
export interface StoredFeatures extends Omit<Vocabulary, 'columnOf'> {
  readonly options: TermOptions;
  /** The words of the list that `options` names, as it was at fitting. Format 1 lacks them. */
  readonly stopwords?: readonly string[];
  /** One for each block of `options`. */
  readonly terms: readonly TermTable[];
  readonly encoders: readonly SideEncoder[];
  readonly choice: ColumnChoice | null;
  readonly embedding?: StoredEmbedding;
}

export interface StoredMember {
  /** An index into `features`. */
  readonly features: number;
  readonly model: FittedModel;
  readonly decision: Decision;
}

export interface ProfileHistogram {
  readonly counts: readonly number[];
  /** How many times more the counts vary than those of independent rows would. */
  readonly dispersion: number;
}

/** What the held-out rows were like, as counts: of hashed words, lengths, confidences and predicted classes. */
export interface RowProfile extends Readonly<Record<'words' | 'lengths' | 'sureness' | 'classes', ProfileHistogram>> {
  readonly version: number;
  /** The confidences at which one bin of `sureness` ends and the next begins. */
  readonly cuts: readonly number[];
}

/** A model file: plain data that needs neither its run nor the training data. */
export interface StoredModel {
  readonly kind: 'textsweep model';
  readonly formatVersion: 2 | typeof MODEL_FORMAT_VERSION;
  readonly origin: {
    readonly run: string;
    readonly trial: string;
    readonly params: object;
    readonly rows: number;
    readonly textsweep: string;
    /** From format 2: the labelled rows that its run had, and their hash. */
    readonly allRows?: number;
    readonly dataHash?: string;
    /** From format 2: its score in that run, on the test set or the folds. */
    readonly scored?: {
      readonly metric: string;
      readonly on: 'test' | 'cv';
      readonly score: number;
      readonly interval: readonly [number, number] | null;
    };
  };
  /** The training data's column names. */
  readonly columns: {
    readonly text: readonly string[];
    readonly label: string;
    readonly id: string | null;
    /** Every column of the training data, which names those that were given by place. Format 1 lacks it. */
    readonly all?: readonly string[];
  };
  /** From format 2: the `data` options by which labels were read, for reading more. */
  readonly labelOptions?: object;
  readonly classes: readonly string[];
  /** For scoring it: each ordered class's number, and each mistake's cost by true and predicted class. */
  readonly scale?: readonly number[];
  readonly costs?: readonly (readonly number[])[];
  /** From format 2. */
  readonly confidence?: ConfidenceScale;
  /** For telling whether new rows have drifted. Files of older releases lack it. */
  readonly profile?: RowProfile;
  readonly features: readonly StoredFeatures[];
  /** One, unless there is a combiner. */
  readonly members: readonly StoredMember[];
  readonly combiner: Combiner | null;
}
