// Every metric, as scikit-learn defines it, with all that other code needs to know of it.

import type { Losses } from '../data/losses.js';
import type { TargetKind } from '../data/summary.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { total } from '../support/arrays.js';
import { f1Bias, macroMean, overAllClasses, weightedF1Guesses, weightedMean } from './class-means.js';
import { areaInfluences, lossInfluences, MAX_LOSS, rankedClasses } from './margin-influences.js';
import {
  classesGiven,
  classesSeen,
  classesWithRows,
  f1Of,
  precisionOf,
  recallOf,
  share,
  sumOverClasses,
} from './tally.js';
import type { Areas, Classes, Influences, Interval, MarginScores, ScoredRows, Scoring, Tally, Units } from './types.js';

export type Loss = (label: number, given: number) => number;

interface Facts {
  /** Its name in a sentence. */
  readonly title: string;
  readonly titleIn?: Partial<Record<TargetKind, string>>;
  /** 1 where higher is better, -1 where lower is. */
  readonly direction: 1 | -1;
  readonly range: Interval;
  /** For a loss with no upper bound: where scikit-learn cuts it off. */
  readonly worst?: number;
  /** A run stores it only where the target has this, or where it ranks the trials. */
  readonly needs?: keyof Losses;
  /** For a mean of the rows' losses: each mistake's, given the rows of each class. */
  losses?(classes: Classes, sizes: ArrayLike<number>): Loss;
  /** For a loss whose bound depends on the classes. */
  most?(classes: Classes): number;
  readonly suits: readonly TargetKind[];
  /** Where it only repeats the accuracy. A run stores it there only if it ranks the trials. */
  readonly repeatsAccuracy?: readonly TargetKind[];
  /** Where giving a class to every row, or to hardly any, scores well. */
  readonly oneSided?: readonly TargetKind[];
  /** It scores the positive class alone: always, or between two classes. */
  readonly ofPositive?: 'always' | 'binary';
  /** What ignoring the texts scores, if that is the same for any guesses. `sizes` has each class's rows. */
  chance?(sizes: readonly number[], rows: number, classes: Classes): number | null;
  /** How often to guess each class, if not by its share. */
  guesses?(shares: readonly number[]): number[];
  /** Allows for what the rows cannot tell, on a scale where its range is 0 to 1. */
  widen?(interval: Interval, tally: Tally, classes: Classes): Interval;
}

/** It reads the classes that rows were given, or each row's highest. Intervals, tests and thresholds follow. */
interface TallyMetric extends Facts {
  readonly reads: 'labels' | 'highest';
  score(tally: Tally, target: Scoring): number | null;
}

interface MarginMetric extends Facts {
  readonly reads: 'margins' | 'probabilities';
  score(margins: MarginScores): number | null;
  influences(rows: ScoredRows, units: Units, predictions: Predictions): Influences | null;
}

type Entry = TallyMetric | MarginMetric;

const ORDERED: readonly TargetKind[] = ['ordered'];
const ONE_CLASS: readonly TargetKind[] = ['singleLabel', ...ORDERED];
const SETS: readonly TargetKind[] = ['multiLabel'];

const USUAL = { direction: 1, range: [0, 1], suits: [...ONE_CLASS, ...SETS] } as const;

const ofLabels = (title: string, score: TallyMetric['score'], facts: Partial<TallyMetric> = {}): Entry => ({
  ...USUAL,
  title,
  reads: 'labels',
  score,
  ...facts,
});

const ofPositive = (title: string, scoreOf: typeof f1Of, facts?: Partial<TallyMetric>): Entry =>
  ofLabels(title, (tally, { positive }) => (positive === null ? null : scoreOf(tally, positive)), {
    suits: ONE_CLASS,
    ofPositive: 'always',
    ...facts,
  });

const ofSets = (title: string, score: TallyMetric['score'], facts?: Partial<TallyMetric>): Entry =>
  ofLabels(title, score, { repeatsAccuracy: ONE_CLASS, ...facts });

function ofArea(title: string, area: keyof Areas, facts?: Partial<Facts>): Entry {
  const isRoc = area === 'rocAuc';
  const widen = overAllClasses(classesWithRows, classesWithRows, { floor: isRoc ? 0.5 : 0, isRanked: true });
  return {
    ...USUAL,
    title,
    reads: 'margins',
    score: (margins) => margins.areas()?.[area] ?? null,
    influences: (rows, units, predictions) => areaInfluences(rows, units, predictions, isRoc),
    widen: (interval, tally, classes) => (classes.isBinary ? interval : widen(interval, tally, classes)),
    chance(sizes, rows, classes) {
      const ranked = rankedClasses(classes, sizes, rows).map((label) => sizes[label]);
      return ranked.length === 0 ? null : isRoc ? 0.5 : total(ranked) / ranked.length / rows;
    },
    ...facts,
  };
}

/** The correlation of the one-hot labels and predictions. */
function matthews(tally: Tally): number {
  const { rows, predicted, texts, hits } = tally;
  const covariance = hits * texts - sumOverClasses(tally, (label) => rows[label] * predicted[label]);
  const varianceOf = (sizes: Float64Array): number => texts ** 2 - sumOverClasses(tally, (label) => sizes[label] ** 2);
  return share(covariance, Math.sqrt(varianceOf(rows) * varianceOf(predicted)));
}

/** Cohen's kappa: the share of the rows that chance would get wrong, and the model gets right. */
function kappa(tally: Tally): number {
  const { rows, predicted, texts, hits } = tally;
  const byChance = sumOverClasses(tally, (label) => rows[label] * predicted[label]);
  return share(hits * texts - byChance, texts ** 2 - byChance);
}

const distance =
  ({ scale = [] }: Classes): Loss =>
  (label, given) =>
    Math.abs(scale[label] - scale[given]);
const farthest = ({ scale = [] }: Classes): number => scale[scale.length - 1] - scale[0];

function meanLoss({ cells = new Map(), rows, texts }: Tally, loss: Loss): number {
  let sum = 0;
  for (const [cell, size] of cells)
    if (size > 0) sum += size * loss(Math.floor(cell / rows.length), cell % rows.length);
  return share(sum, texts);
}

const ofLosses = (title: string, losses: NonNullable<Facts['losses']>, facts: Partial<TallyMetric>): Entry =>
  ofLabels(title, (tally, target) => meanLoss(tally, losses(target, tally.rows)), {
    ...{ direction: -1, range: [0, Infinity], suits: ORDERED, needs: 'scale', most: farthest, losses },
    ...facts,
  });

/** Every class that has rows weighs the same. */
function balancedDistance(classes: Classes, sizes: ArrayLike<number>): Loss {
  const present = Array.from(sizes).filter((size) => size > 0);
  const [apart, meanSize] = [distance(classes), total(present) / present.length];
  return (label, given) => apart(label, given) * share(meanSize, sizes[label]);
}

/** One less the squared distance of the predictions from the labels, over that of the same predictions shuffled. */
function quadraticKappa(tally: Tally, classes: Classes): number {
  const { rows, predicted, texts } = tally;
  const apart = distance(classes);
  const squared: Loss = (label, given) => apart(label, given) ** 2;
  const byChance = sumOverClasses(
    tally,
    (label) => rows[label] * sumOverClasses(tally, (given) => predicted[given] * squared(label, given)),
  );
  return byChance > 0 ? 1 - (meanLoss(tally, squared) * texts ** 2) / byChance : 0;
}

const AGREEMENT = { suits: ONE_CLASS, range: [-1, 1], chance: () => 0 } as const;

const TABLE = {
  accuracy: ofLabels('accuracy', ({ exact, texts }) => share(exact, texts), { titleIn: { multiLabel: 'exact match' } }),
  balancedAccuracy: ofLabels('balanced accuracy', macroMean(recallOf, classesWithRows), {
    suits: ONE_CLASS,
    widen: overAllClasses(classesWithRows, classesWithRows),
  }),
  precision: ofPositive('precision', precisionOf, { oneSided: ONE_CLASS }),
  recall: ofPositive('recall', recallOf, { oneSided: ONE_CLASS }),
  f1: ofPositive('F1', f1Of),
  precisionMacro: ofLabels('macro precision', macroMean(precisionOf), {
    oneSided: SETS,
    widen: overAllClasses(classesSeen, classesGiven),
  }),
  recallMacro: ofLabels('macro recall', macroMean(recallOf), {
    oneSided: SETS,
    widen: overAllClasses(classesSeen, classesWithRows),
  }),
  f1Macro: ofLabels('macro F1', macroMean(f1Of), {
    widen: overAllClasses(classesSeen, classesWithRows, { bias: f1Bias }),
  }),
  precisionWeighted: ofLabels('weighted precision', weightedMean(precisionOf), { oneSided: SETS }),
  recallWeighted: ofLabels('weighted recall', ({ hits, own }) => share(hits, own), { oneSided: SETS }),
  f1Weighted: ofLabels('weighted F1', weightedMean(f1Of), {
    guesses: weightedF1Guesses,
    widen: ([low, high], tally) => [low, high + weightedMean(f1Bias)(tally)],
  }),
  mcc: ofLabels('MCC', matthews, AGREEMENT),
  rocAuc: ofArea('ROC AUC', 'rocAuc'),
  prAuc: ofArea('PR AUC', 'prAuc', { ofPositive: 'binary' }),
  logLoss: {
    title: 'log loss',
    direction: -1,
    range: [0, Infinity],
    worst: MAX_LOSS,
    suits: ONE_CLASS,
    reads: 'probabilities',
    score: (margins: MarginScores) => margins.logLoss(),
    influences: lossInfluences,
    chance: (sizes, rows) => total(sizes.map((size) => (size > 0 ? (size / rows) * Math.log(1 / (size / rows)) : 0))),
  },
  f1Micro: ofSets('micro F1', ({ hits, own, given }) => share(2 * hits, own + given)),
  precisionMicro: ofSets('micro precision', ({ hits, given }) => share(hits, given), { oneSided: SETS }),
  recallMicro: ofSets('micro recall', ({ hits, own }) => share(hits, own), { oneSided: SETS }),
  f1Samples: ofSets('F1 by row', ({ f1s, texts }) => share(f1s, texts)),
  hammingLoss: ofSets(
    'Hamming loss',
    (tally, target) => share(tally.own + tally.given - 2 * tally.hits, tally.texts * target.mostErrors(tally)),
    { direction: -1 },
  ),
  precisionAt1: ofSets('precision at 1', ({ rightTops, texts }) => share(rightTops, texts), { reads: 'highest' }),
  kappa: ofLabels("Cohen's kappa", kappa, AGREEMENT),
  quadraticKappa: ofLabels('quadratic kappa', quadraticKappa, { ...AGREEMENT, suits: ORDERED, needs: 'scale' }),
  mae: ofLosses('mean absolute error', distance, {}),
  macroMae: ofLosses('macro mean absolute error', balancedDistance, {
    widen: overAllClasses(classesWithRows, classesWithRows),
  }),
  cost: ofLosses(
    'cost',
    ({ costs }) =>
      (label, given) =>
        costs?.[label][given] ?? Number(label !== given),
    {
      suits: ONE_CLASS,
      needs: 'costs',
      most: ({ costs = [[1]] }) => Math.max(...costs.map((own) => Math.max(...own))) || 1,
    },
  ),
} satisfies Record<string, Entry>;

export type Metric = keyof typeof TABLE;

export const METRICS = Object.keys(TABLE) as unknown as readonly [Metric, ...Metric[]];

export const metricEntry = (metric: Metric): Entry => TABLE[metric];

/** Those that a run stores. */
export const metricsFor = (target: Losses & { readonly kind: TargetKind }, ranking: Metric): Metric[] =>
  METRICS.filter((metric) => {
    const { repeatsAccuracy, needs } = metricEntry(metric);
    return metric === ranking || (!repeatsAccuracy?.includes(target.kind) && (!needs || target[needs] !== undefined));
  });

export function scoresPositive(metric: Metric, isBinary: boolean): boolean {
  const { ofPositive } = metricEntry(metric);
  return ofPositive === 'always' || (ofPositive === 'binary' && isBinary);
}

/** Whether the metric reads margins, and not just predicted labels. */
export const needsMargins = (metric: Metric): boolean => 'influences' in metricEntry(metric);
