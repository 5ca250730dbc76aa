import * as z from 'zod';
import { byKind, dataSummary } from '../../data/summary.js';
import { encoderRecord } from '../../embedding/record.js';
import type { AnyParams, TrialKind } from '../../experiment/trial.js';
import { METRICS } from '../../metrics/table.js';
import { type ConfusionCell, difference, interval, type Metric, type Scores } from '../../metrics/types.js';
import { usage } from '../../models/outside.js';
import {
  checkedAs,
  figure,
  figures,
  filledIn,
  flag,
  list,
  number,
  object,
  text,
  texts,
  word,
} from '../../support/schema.js';
import { checkResult } from './checks.js';
import { slicing } from './slices.js';

export const RUN_FORMAT_VERSION = 1;
/** Of a run whose breakdowns have `cells`. Other runs keep to format 1, so that its readers can open them. */
export const SPARSE_RUN_FORMAT_VERSION = 2;

export const metric: z.ZodType<Metric> = z.enum(METRICS);
/** An older run lacks the metrics that came after it. */
const scores = checkedAs<Scores>(z.record(text, figure)).nullable();

const foldScores = object({
  mean: figure,
  /** The sample standard deviation of the folds. */
  std: figure,
  /** A fold where the metric does not apply, such as AUC on one class, is left out. */
  folds: figures,
});
export type FoldScores = z.infer<typeof foldScores>;

const classScores = { label: text, precision: number, recall: number, f1: number, rows: number };
const cells = checkedAs<readonly ConfusionCell[]>(list(figures));
const confusion = filledIn(list(figures));

const breakdown = byKind('rows', {
  singleLabel: {
    /** Where there are `cells`, it is built when first read, and is left out of JSON. */
    confusion,
    /** With over 200 classes: the matrix's cells that are not 0. */
    cells: cells.optional(),
    perClass: list(object({ ...classScores, predicted: z.undefined().optional() }), 1),
  },
  multiLabel: {
    /** Built from `cells` when first read, and left out of JSON. */
    confusion,
    /** The commonest pairs of a label that was missed and the surest wrong one in its row. */
    cells,
    /** `predicted`: the rows that were given the label. */
    perClass: list(object({ ...classScores, predicted: number }), 1),
    /** The rows that were scored, and those that were given just their own labels. */
    rows: number,
    exactMatches: number,
  },
}).refine((own) => own.cells ?? own.confusion?.length === own.perClass.length, { path: ['confusion'] });
export type Breakdown = z.infer<typeof breakdown>;
export type ClassScores = Breakdown['perClass'][number];

const params = object({
  features: object({}).nullable(),
  resampling: z.union([text, object({})]).nullable(),
  model: object({ type: text, name: text.optional(), method: text.optional(), members: texts.optional() }),
}).refine(({ features, model }) => features ?? model.name ?? (model.method && model.members), { path: ['model'] });

const trialIdentity = {
  /** A short hash of `params`: the same trial has the same id in every run, and in every release. */
  id: text,
  /** The index of its entry under `models`. */
  entry: number,
  kind: filledIn(word<TrialKind>()),
  /** `features` is null unless it is `fitted`. */
  params: checkedAs<AnyParams>(params),
};

const versusBest = object({
  ...difference.unwrap().shape,
  /** They cannot be told apart, given that the leader was picked from all the trials. The p-value ignores that. */
  tied: flag,
  /** A tied trial is `close` if its whole interval is within 0.02, and else `unclear`: too noisy to tell. */
  verdict: filledIn(word<'close' | 'unclear' | 'worse'>()),
});
/** A trial minus the leader, on the folds or failing those on the test rows. */
export type VersusBest = z.infer<typeof versusBest>;

const subset = object({
  rows: number,
  score: figure,
  bestScore: figure,
  ...difference.unwrap().shape,
  /** With Holm's correction over the trials of its entry. */
  verdict: word<'better' | 'worse' | 'unclear'>(),
  /** The run's, or accuracy if that needs scores which one of the two lacks. */
  metric,
  /** The best ranked trial. */
  against: text,
});
/** A trial that covers only some rows, and the best ranked trial, on those rows. */
export type Subset = z.infer<typeof subset>;

const cascadeChoice = object({
  /** The trial that passes on the rows that are under `minConfidence`. */
  builtIn: text,
  minConfidence: number,
  /** The run's, or accuracy if that reads margins. */
  metric,
  /** On rows that had no part in the choice. */
  rows: number,
  share: number,
  score: figure,
  versusBuiltIn: difference,
  versusAlone: difference,
});

const completedTrial = object({
  ...trialIdentity,
  status: z.literal('completed'),
  /** From 1. Equal scores share a rank. */
  rank: number,
  /** null without folds. */
  cv: checkedAs<Readonly<Record<Metric, FoldScores | null>>>(z.record(text, foldScores.nullable())).nullable(),
  /** null where not scored. */
  test: scores,
  /** Scores on the rows that it was fitted to: the mean over the folds, and of the refit that was tested. */
  training: object({ cv: scores, test: scores }),
  /** `cv` sums the folds. */
  breakdown: object({ cv: breakdown.nullable(), test: breakdown.nullable() }),
  versusBest: versusBest.nullable(),
  /** The first trial in rank that has this one's score, and its prediction for every row that ranked them. */
  sameAs: text.optional(),
  /** On the test set: a finalist's 95% interval for the metric, and McNemar's p-value against the leader. */
  testInterval: interval.nullable(),
  mcNemar: figure.nullable(),
  /** A finalist minus the leader, on the test rows. */
  testVersusBest: difference.nullish(),
  /** Of a finalist whose threshold is to reach a precision or a recall: what it reaches on the test rows, or the folds. */
  goal: object({
    metric: word<'precision' | 'recall'>(),
    level: number,
    /** `unclear`: short of the level, by no more than chance could give. A class that is never given has no precision. */
    classes: list(
      object({
        label: text,
        score: figure.nullable(),
        interval: interval.nullable(),
        verdict: word<'reached' | 'unclear' | 'missed'>(),
      }),
    ),
  }).optional(),
  /** Given predictions that cover only the test rows. They have no place in the ranking, and `rank` puts them last. */
  testOnly: z.literal(true).optional(),
  /** It covers only some rows, so `subset` has its only score. It has no place in the ranking either. */
  partial: z.literal(true).optional(),
  subset: subset.optional(),
  /** An outside trial's score if the best built-in model passes it that share of the rows, its least confident. */
  cascade: list(object({ share: number, score: figure })).optional(),
  cascadeChoice: cascadeChoice.optional(),
  usage: usage.optional(),
  /** Means over its fits. */
  features: number,
  fitSeconds: number,
  classSizes: figures,
  unconvergedFits: number,
});
export type CompletedTrial = z.infer<typeof completedTrial>;

const unscored = {
  ...trialIdentity,
  cv: checkedAs<null>(z.unknown().optional()),
  test: checkedAs<null>(z.unknown().optional()),
};
const failedTrial = object({
  ...unscored,
  status: z.literal('failed'),
  error: text,
  /** As a private page shows it. Older runs lack it. */
  privateError: text.optional(),
});
const unfinishedTrial = object({ ...unscored, status: z.enum(['eliminated', 'interrupted']) });
/** Dropped early by successive halving, or cut short by an interruption. It never ranks. */
export type UnfinishedTrial = z.infer<typeof unfinishedTrial>;

const trial = z.discriminatedUnion('status', [completedTrial, failedTrial, unfinishedTrial]);
export type Trial = z.infer<typeof trial>;

const effect = object({
  /** Such as `features.ngrams`, `resampling`, `model.type` or `model.C`. */
  option: text,
  /** The model type that a model's option belongs to. */
  model: text.nullable(),
  /** Sets of trials that were compared. */
  groups: number,
  /** The mean score at each value, and its difference from the first value. */
  values: list(object({ value: z.unknown(), mean: figure, versusFirst: difference.nullable() }), 1),
});
/** What one swept option changed, from trials that differ in that option alone. */
export type Effect = z.infer<typeof effect>;

const learningCurve = object({
  trial: text,
  points: list(object({ rows: number, heldOut: foldScores, training: figure.optional() })),
});
export type LearningCurve = z.infer<typeof learningCurve>;

const provenance = object({
  command: text.nullable(),
  /** Where the data was looked for: the experiment file's folder, then the data folder. Both are absolute. */
  folder: text,
  dataDir: text,
  /** The rows were given in memory, and are stored with the run. */
  hasOwnRows: flag.optional(),
  /** A hash of each column that fits read beside the text and the label. Older runs have none. */
  columnHashes: z.record(text, text).readonly().optional(),
  git: object({ commit: text, dirty: flag }).nullable(),
  versions: object({ textsweep: text, numerics: number, node: text }),
  machine: object({ platform: text, cpu: text, cores: number, memoryBytes: number }),
  /** Threads. null for a run through a queue. */
  workers: number.nullable(),
});
export type Provenance = z.infer<typeof provenance>;

const splitSummary = object({
  trainingRows: number,
  testRows: number,
  /** Repeats included; 0 without folds. */
  folds: number,
  /** Hashes of the rows' roles. Two runs are paired only where these and the data's hash agree. */
  foldsHash: text.nullable(),
  testHash: text.nullable(),
  /** Mean held-out rows over mean training rows of a fold, for the corrected t-test. */
  heldOutRatio: figure.nullable(),
  /** The run whose test rows were kept, with `split.test.run`. */
  testRun: text.optional(),
  /** The classes that only test rows have, if any. */
  testOnlyClasses: texts.optional(),
});
export type SplitSummary = z.infer<typeof splitSummary>;

const correctedScore = object({
  score: figure,
  /** 95%. Null for a run that was cut short. */
  interval: interval.nullable(),
});
/** What the best trial can be expected to score on new rows, with its luck in being picked taken out. */
export type CorrectedScore = z.infer<typeof correctedScore>;

const blindFacts = {
  /** constant: always `label`, or `labels`. random: a class drawn by chance. shares: the classes' shares, as probabilities. */
  strategy: word<'constant' | 'random' | 'shares'>(),
  label: text.nullable(),
  cv: figure.nullable(),
  test: figure.nullable(),
  /** Of the best trial. `unclear`: it leads, by no more than chance could give. */
  verdict: word<'better' | 'unclear' | 'notBetter'>().nullable(),
};
const labelBlind = byKind('labels', { singleLabel: blindFacts, multiLabel: { ...blindFacts, labels: texts } });
/** The best that can be done in the run's metric without reading the texts. */
export type LabelBlind = z.infer<typeof labelBlind>;

export const fitCounts = object({ computed: number, cached: number });

export const publishedFigure = object({
  name: text,
  source: text,
  metric,
  published: number,
  /** The best trial that matches it, its score, and where that is from. Null if there is none. */
  trial: text.nullable(),
  rerun: figure.nullable(),
  basis: word<'test' | 'cv'>().nullable(),
});
/** A score from elsewhere, beside ours. */
export type PublishedFigure = z.infer<typeof publishedFigure>;

/** What a run, its header and a suite all have. */
export const recordFacts = {
  /** The name of its folder. */
  id: filledIn(text),
  name: text,
  status: z.enum(['running', 'completed', 'interrupted', 'failed']),
  startedAt: text,
  dir: text,
  report: text.nullable(),
  tags: texts,
  note: text.nullable(),
};

/** For each warning, what a private page shows of it, or null for nothing. Older records lack it. */
export const privateWarnings = list(text.nullable()).optional();

export const runSummary = object({
  formatVersion: checkedAs<typeof RUN_FORMAT_VERSION | typeof SPARSE_RUN_FORMAT_VERSION>(number),
  ...recordFacts,
  metric,
  rankedBy: z.enum(['cv', 'test']),
  best: text.nullable(),
  /** The best trial of each `models` entry, best first. */
  finalists: texts,
  data: dataSummary,
  /** In the order of confusion matrices and margins; `data.classes` cannot keep it for labels that are numbers. */
  classes: texts,
  split: splitSummary,
  /** Always predicting the training rows' commonest class. */
  baseline: object({ label: text, cv: foldScores.nullable(), test: figure.nullable() }),
  /** Runs stored by textsweep 0.1 lack these two. */
  labelBlind: labelBlind.optional(),
  /** Null where a test set that had no part in the choice gives the score to expect. */
  correctedScore: correctedScore.nullish(),
  /** Trial x fold; without folds, trial x the test split. */
  fits: fitCounts,
  /** All other fits: for the test set, the report, ensembles and learning curves. */
  refits: fitCounts,
  seconds: object({ total: number, reading: number, fitting: number, checking: number.optional() }),
  /** Left out where no trial has an embedding. */
  encoders: list(encoderRecord).optional(),
  /** Left out where the experiment has none. */
  published: list(publishedFigure).optional(),
  provenance,
  notes: texts,
  warnings: texts,
  privateWarnings,
  /** Those of the warnings that arose in reading the data, and so may quote it. Older runs do not say. */
  dataWarnings: texts.optional(),
  /** Runs of older releases lack these two, and so do runs that stopped early or have no winner. */
  checks: list(checkResult).optional(),
  slices: list(slicing).optional(),
  effects: list(effect),
  learningCurves: list(learningCurve),
  /** In grid order. */
  trials: list(trial),
});
/** What `run --json` and `show --json` print. */
export interface RunSummary extends z.infer<typeof runSummary> {}
