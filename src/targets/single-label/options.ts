// What to try on one class a row, and what not to. docs/default-sweep.md gives the evidence.

import { metricEntry, scoresPositive } from '../../metrics/table.js';
import type { Scoring } from '../../metrics/types.js';
import { definitionOf } from '../../models/registry.js';
import type { Advice, Refusals, SweepChoice, SweepFacts } from '../common/target.js';

/** Character n-grams help short texts most, and cost several times what words do. */
const MAX_BYTES_FOR_CHARACTERS = 3e6;
/** The largest class over the smallest, from which class weights are worth trying. */
const UNEVEN = 1.2;

export function classSweep({ sizes, bytes, isLarge, unspaced }: SweepFacts): SweepChoice {
  const tokenizer = unspaced ? 'segment' : 'punctuation';
  const characters = bytes <= MAX_BYTES_FOR_CHARACTERS && { charNgrams: unspaced ? '1-3' : '3-4' };
  const features = [
    { tokenizer, ngrams: '1-2', ...characters, sublinearTf: true, minDf: 2 },
    ...(isLarge ? [] : [{ tokenizer, ngrams: 1, sublinearTf: true }]),
    // For NBSVM, which gains little from it past two classes or on large data.
    ...(sizes.length === 2 && !isLarge ? [{ tokenizer, ngrams: '1-2', weighting: 'binary' }] : []),
  ];

  const classWeight = isLarge ? 'balanced' : ['none', 'balanced'];
  const weights = Math.max(...sizes) >= UNEVEN * Math.min(...sizes) && { classWeight };
  const models = [
    { type: 'naiveBayes', smoothing: [0.03, 0.3] },
    { type: 'complementNaiveBayes', smoothing: [0.1, 0.3] },
    { type: 'logisticRegression', C: [1, 10], ...weights },
    { type: 'linearSvc', C: [0.1, 1], ...weights },
    ...(isLarge && sizes.length > 2 ? [] : [{ type: 'nbsvm', C: [0.1, 1], ...weights } as const]),
  ] as const;
  return { features, models };
}

export function classRefusals({ count, positive, kind, scale }: Scoring): Refusals {
  const forSets = (fix: string): string => `this is for multi-label data, and each row has one label. ${fix}.`;
  const forOrder = (name: string): string =>
    `${name} needs ordered classes. Set data.ordered to true, or to the classes from lowest to highest.`;
  const forOne = (name: string, fix: string): string =>
    `${name} one class, and the data has ${count}. Use ${fix}, or name the class in data.positive.`;
  return {
    metric(metric) {
      if (!metricEntry(metric).suits.includes(kind)) return forOrder(metric);
      return positive === null && scoresPositive(metric, false)
        ? forOne(`${metric} scores`, `${metric}Macro`)
        : undefined;
    },
    model: ({ type, threshold, atLeastOne, topK, ordinal }) => ({
      type: !scale && definitionOf(type).regresses === true && forOrder(type),
      ordinal:
        ordinal &&
        (scale
          ? definitionOf(type).regresses === true && `${type} already uses the order. Leave it out.`
          : forOrder('ordinal')),
      threshold:
        threshold === 'perLabel'
          ? forSets('Use tuned, which moves each class')
          : typeof threshold !== 'string' && positive === null && forOne('this threshold is for', 'tuned'),
      atLeastOne: atLeastOne && forSets('Leave it out'),
      topK: topK !== 'none' && forSets('Leave it out'),
    }),
  };
}

export const CLASS_ADVICE: Advice = {
  balancedMetrics: 'f1 or prAuc',
  otherMetrics: 'accuracy, mcc, rocAuc',
  otherModels: 'decisionTree, randomForest, gradientBoosting',
  sample: { perClass: 1000 },
};
