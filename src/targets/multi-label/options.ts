// What to try on sets of labels, and what not to. docs/default-sweep.md gives the evidence.

import { metricEntry, needsMargins } from '../../metrics/table.js';
import type { Scoring } from '../../metrics/types.js';
import { definitionOf } from '../../models/registry.js';
import { MAX_LABELS_IN_FULL } from '../../predict/decisions/label-lists.js';
import type { Advice, Refusals, SweepChoice, SweepFacts } from '../common/target.js';

/** Tuned thresholds gain far more than any choice of model, and each costs three more fits of every label. */
export function setSweep({ unspaced, isLarge, hasBareRow }: SweepFacts): SweepChoice {
  const decision = { threshold: 'perLabel', ...(!hasBareRow && { atLeastOne: true }) };
  const svm = { type: 'linearSvc', C: 0.3, classWeight: ['none', 'balanced'], ...decision } as const;
  const others = [
    { type: 'logisticRegression', C: 10, classWeight: 'balanced', ...decision },
    { type: 'naiveBayes', smoothing: 0.03, ...decision },
  ] as const;
  return {
    metric: 'f1Micro',
    features: [
      { tokenizer: unspaced ? 'segment' : 'word', ngrams: 1, sublinearTf: true },
      { tokenizer: unspaced ? 'segment' : 'punctuation', ngrams: '1-2', sublinearTf: true, minDf: 2 },
    ],
    models: isLarge ? [svm] : [svm, ...others],
  };
}

export function setRefusals({ count, kind }: Scoring): Refusals {
  const because = (problem: string): string => `the data is multi-label, and ${problem}.`;
  return {
    metric(metric) {
      if (!metricEntry(metric).suits.includes(kind))
        return because(`${metric} is for one label a row. Use f1Micro, f1Macro or precisionAt1`);
      if (!needsMargins(metric) || count <= MAX_LABELS_IN_FULL) return undefined;
      return because(
        `${metric} needs every margin, which a run keeps for up to ${MAX_LABELS_IN_FULL} labels. Use precisionAt1 or f1Micro, or set data.minLabelRows`,
      );
    },
    model: ({ type, ordinal }) => ({
      ordinal: ordinal && because('ordinal is for ordered classes. Leave it out'),
      type:
        (definitionOf(type).singleLabel ?? definitionOf(type).regresses) === true &&
        because(`${type} takes one label a row. Use linearSvc, logisticRegression, nbsvm or a Bayes model`),
    }),
    ensemble: because('an ensemble picks one class for a row. Leave it out, and take the best model'),
    resampling: because(
      'repeating a row for one label repeats its others too. Use classWeight: balanced, or threshold: tuned',
    ),
    select: because('all labels share their columns, so none can choose them. Use minDf or maxFeatures'),
  };
}

export const SET_ADVICE: Advice = {
  balancedMetrics: 'f1Micro or f1Macro',
  otherMetrics: 'f1Macro, precisionAt1',
  otherModels: 'nbsvm',
  sample: 5000,
};
