import type { Labelling } from '../../data/dataset.js';
import { metricEntry, needsMargins } from '../../metrics/table.js';
import type { Metric } from '../../metrics/types.js';
import { fixedThresholdOf, isTuned } from '../../models/common-options.js';
import type { ModelOptions } from '../../models/registry.js';
import { definitionOf } from '../../models/registry.js';
import { rescaled } from '../../predict/decisions/confidence.js';
import { expectations } from '../../predict/decisions/rules.js';
import type { InnerFit, SweepChoice, SweepFacts, Target, Tuning } from '../common/target.js';
import { classSweep } from '../single-label/options.js';
import { singleLabelTarget } from '../single-label/target.js';
import { calibrated, metricToTune } from '../single-label/tuning.js';
import { fitOrderedScale } from './confidence.js';
import { tuneCuts } from './cuts.js';
import { orderedLearner } from './learner.js';

/** Fewer of the plain models, so that those that use the order take little more time in all. */
function orderedSweep(facts: SweepFacts): SweepChoice {
  const { features } = classSweep(facts);
  return {
    metric: 'quadraticKappa',
    features,
    models: [
      { type: 'ridge', alpha: facts.isLarge ? 2 : [1, 3] },
      { type: 'logisticRegression', ordinal: true, C: [3, 10] },
      { type: 'linearSvc', ordinal: true, C: 0.3, threshold: facts.isLarge ? 'default' : ['default', 'tuned'] },
      { type: 'naiveBayes', smoothing: 0.03 },
    ],
  };
}

/** Each row has one class, and `scale` says how far apart the classes are. */
export function orderedTarget(source: Omit<Labelling, 'labels'>, scale: readonly number[]): Target {
  const plain = singleLabelTarget(source, orderedLearner(scale));
  const tune = (inner: InnerFit, model: ModelOptions, ranking: Metric): Tuning => {
    const metric = metricToTune(model, plain, ranking);
    const { regresses = false } = definitionOf(model.type);
    const { needs, losses } = metricEntry(metric);
    // Cuts suit a metric of the order that is no sum of losses. A model that gives the median has no offsets to move.
    const isCut = isTuned(model) && !losses && !needsMargins(metric) && (needs === 'scale' || model.ordinal);
    if (fixedThresholdOf(model) !== undefined || !(regresses || isCut)) return plain.tune(inner, [model], ranking)[0];
    const { tuning, predictions } = calibrated(inner, model, scale.length, !regresses && !model.ordinal);
    const [places] = expectations(predictions.margins, [scale]);
    return {
      ...tuning,
      rule: { kind: 'cuts', scale, cuts: tuneCuts(places, { labels: inner.labels, target: plain }, metric) },
    };
  };
  return {
    ...plain,
    advice: { ...plain.advice, otherMetrics: 'mae, macroMae, f1Macro' },
    tune: (inner, models, metric) => models.map((model) => tune(inner, model, metric)),
    fitConfidence: (labels, predictions) => fitOrderedScale(labels, predictions, scale.length),
    doubts: (labels, trials) =>
      plain.doubts(
        labels,
        trials.map((own) => rescaled(fitOrderedScale(labels, own, scale.length), own)),
      ),
    defaultSweep: orderedSweep,
  };
}
