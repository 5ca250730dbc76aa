import type { DataSummary } from '../../data/dataset.js';
import type { EncoderRecord } from '../../embedding/record.js';
import type { AnyParams, TrialKind } from '../../experiment/trial.js';
import type { Confusion, ConfusionCell, Difference, Interval, Metric, Scores } from '../../metrics/types.js';

export const RUN_FORMAT_VERSION = 1;
/** Of a run whose breakdowns have `cells`. Other runs keep to format 1, so that its readers can open them. */
export const SPARSE_RUN_FORMAT_VERSION = 2;

export interface FoldScores {
  readonly mean: number;
  /** The sample standard deviation of the folds. */
  readonly std: number;
  /** A fold where the metric does not apply, such as AUC on one class, is left out. */
  readonly folds: readonly number[];
}

export interface ClassScores {
  readonly label: string;
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  readonly rows: number;
  /** In multi-label data: the rows that were given it. */
  readonly predicted?: number;
}

export interface Breakdown {
  /** Where there are `cells`, it is built when first read, and is left out of JSON. */
  readonly confusion: Confusion;
  /**
   * With over 200 classes: the matrix's cells that are not 0. In multi-label data: the commonest pairs of a label that
   * was missed and the surest wrong one in its row.
   */
  readonly cells?: readonly ConfusionCell[];
  readonly perClass: readonly ClassScores[];
  /** In multi-label data: the rows that were scored, and those that were given just their own labels. */
  readonly rows?: number;
  readonly exactMatches?: number;
}

interface TrialIdentity {
  /** A short hash of `params`: the same trial has the same id in every run, and in every release. */
  readonly id: string;
  /** The index of its entry under `models`. */
  readonly entry: number;
  readonly kind: TrialKind;
  /** `features` is null unless it is `fitted`. */
  readonly params: AnyParams;
}

/** A trial minus the leader, on the folds or failing those on the test rows. */
export interface VersusBest extends Difference {
  /** They cannot be told apart, given that the leader was picked from all the trials. The p-value ignores that. */
  readonly tied: boolean;
  /** A tied trial is `close` if its whole interval is within 0.02, and else `unclear`: too noisy to tell. */
  readonly verdict: 'close' | 'unclear' | 'worse';
}

export interface CompletedTrial extends TrialIdentity {
  readonly status: 'completed';
  /** From 1. Equal scores share a rank. */
  readonly rank: number;
  /** null without folds. */
  readonly cv: Readonly<Record<Metric, FoldScores | null>> | null;
  /** null where not scored. */
  readonly test: Scores | null;
  /** Scores on the rows that it was fitted to: the mean over the folds, and of the refit that was tested. */
  readonly training: { readonly cv: Scores | null; readonly test: Scores | null };
  /** `cv` sums the folds. */
  readonly breakdown: { readonly cv: Breakdown | null; readonly test: Breakdown | null };
  readonly versusBest: VersusBest | null;
  /** The first trial in rank that has this one's score, and its prediction for every row that ranked them. */
  readonly sameAs?: string;
  /** On the test set: a finalist's 95% interval for the metric, and McNemar's p-value against the leader. */
  readonly testInterval: Interval | null;
  readonly mcNemar: number | null;
  /** A finalist minus the leader, on the test rows. */
  readonly testVersusBest?: Difference | null;
  /** Given predictions that cover only the test rows. They have no place in the ranking, and `rank` puts them last. */
  readonly testOnly?: true;
  /** Means over its fits. */
  readonly features: number;
  readonly fitSeconds: number;
  readonly classSizes: readonly number[];
  readonly unconvergedFits: number;
}

export interface FailedTrial extends TrialIdentity {
  readonly status: 'failed';
  readonly error: string;
  readonly cv: null;
  readonly test: null;
}

/** Dropped early by successive halving, or cut short by an interruption. It never ranks. */
export interface UnfinishedTrial extends TrialIdentity {
  readonly status: 'eliminated' | 'interrupted';
  readonly cv: null;
  readonly test: null;
}

export type Trial = CompletedTrial | FailedTrial | UnfinishedTrial;

/** What one swept option changed, from trials that differ in that option alone. */
export interface Effect {
  /** Such as `features.ngrams`, `resampling`, `model.type` or `model.C`. */
  readonly option: string;
  /** The model type that a model's option belongs to. */
  readonly model: string | null;
  /** Sets of trials that were compared. */
  readonly groups: number;
  /** The mean score at each value, and its difference from the first value. */
  readonly values: readonly {
    readonly value: unknown;
    readonly mean: number;
    readonly versusFirst: Difference | null;
  }[];
}

export interface LearningCurve {
  readonly trial: string;
  readonly points: readonly { readonly rows: number; readonly heldOut: FoldScores; readonly training?: number }[];
}

export interface Provenance {
  readonly command: string | null;
  /** Where the data was looked for: the experiment file's folder, then the data folder. Both are absolute. */
  readonly folder: string;
  readonly dataDir: string;
  /** The rows were given in memory, and are stored with the run. */
  readonly hasOwnRows?: boolean;
  /** A hash of each column that fits read beside the text and the label. Older runs have none. */
  readonly columnHashes?: Readonly<Record<string, string>>;
  readonly git: { readonly commit: string; readonly dirty: boolean } | null;
  readonly versions: { readonly textsweep: string; readonly numerics: number; readonly node: string };
  readonly machine: {
    readonly platform: string;
    readonly cpu: string;
    readonly cores: number;
    readonly memoryBytes: number;
  };
  /** Threads. null for a run through a queue. */
  readonly workers: number | null;
}

export interface SplitSummary {
  readonly trainingRows: number;
  readonly testRows: number;
  /** Repeats included; 0 without folds. */
  readonly folds: number;
  /** Hashes of the rows' roles. Two runs are paired only where these and the data's hash agree. */
  readonly foldsHash: string | null;
  readonly testHash: string | null;
  /** Mean held-out rows over mean training rows of a fold, for the corrected t-test. */
  readonly heldOutRatio: number | null;
  /** The classes that only test rows have, if any. */
  readonly testOnlyClasses?: readonly string[];
}

/** What the best trial can be expected to score on new rows, with its luck in being picked taken out. */
export interface CorrectedScore {
  readonly score: number;
  /** 95%. Null for a run that was cut short. */
  readonly interval: Interval | null;
}

/** The best that can be done in the run's metric without reading the texts. */
export interface LabelBlind {
  /** constant: always `label`. random: a class drawn by chance. shares: the classes' shares, as probabilities. */
  readonly strategy: 'constant' | 'random' | 'shares';
  readonly label: string | null;
  /** In its place, in multi-label data. */
  readonly labels?: readonly string[];
  readonly cv: number | null;
  readonly test: number | null;
  /** Of the best trial. `unclear`: it leads, by no more than chance could give. */
  readonly verdict: 'better' | 'unclear' | 'notBetter' | null;
}

export interface FitCounts {
  readonly computed: number;
  readonly cached: number;
}

/** A score from elsewhere, beside ours. */
export interface PublishedFigure {
  readonly name: string;
  readonly source: string;
  readonly metric: Metric;
  readonly published: number;
  /** The best trial that matches it, its score, and where that is from. Null if there is none. */
  readonly trial: string | null;
  readonly rerun: number | null;
  readonly basis: 'test' | 'cv' | null;
}

/** What `run --json` and `show --json` print. */
export interface RunSummary {
  readonly formatVersion: typeof RUN_FORMAT_VERSION | typeof SPARSE_RUN_FORMAT_VERSION;
  readonly id: string;
  readonly name: string;
  readonly status: 'running' | 'completed' | 'interrupted' | 'failed';
  readonly startedAt: string;
  readonly dir: string;
  readonly report: string | null;
  readonly tags: readonly string[];
  readonly note: string | null;
  readonly metric: Metric;
  readonly rankedBy: 'cv' | 'test';
  readonly best: string | null;
  /** The best trial of each `models` entry, best first. */
  readonly finalists: readonly string[];
  readonly data: DataSummary;
  /** In the order of confusion matrices and margins; `data.classes` cannot keep it for labels that are numbers. */
  readonly classes: readonly string[];
  readonly split: SplitSummary;
  /** Always predicting the training rows' commonest class. */
  readonly baseline: { readonly label: string; readonly cv: FoldScores | null; readonly test: number | null };
  /** Runs stored by textsweep 0.1 lack these two. */
  readonly labelBlind?: LabelBlind;
  /** Null where a test set that had no part in the choice gives the score to expect. */
  readonly correctedScore?: CorrectedScore | null;
  /** Trial x fold; without folds, trial x the test split. */
  readonly fits: FitCounts;
  /** All other fits: for the test set, the report, ensembles and learning curves. */
  readonly refits: FitCounts;
  readonly seconds: { readonly total: number; readonly reading: number; readonly fitting: number };
  /** Left out where no trial has an embedding. */
  readonly encoders?: readonly EncoderRecord[];
  /** Left out where the experiment has none. */
  readonly published?: readonly PublishedFigure[];
  readonly provenance: Provenance;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** Those of the warnings that arose in reading the data, and so may quote it. Older runs do not say. */
  readonly dataWarnings?: readonly string[];
  readonly effects: readonly Effect[];
  readonly learningCurves: readonly LearningCurve[];
  /** In grid order. */
  readonly trials: readonly Trial[];
}
