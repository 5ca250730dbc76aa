import type { Labelling } from '../../data/dataset.js';
import { lossesOf } from '../../data/losses.js';
import { assignGroups } from '../../data/stratify.js';
import { needsMargins } from '../../metrics/table.js';
import { decideClasses } from '../../predict/decisions/decision.js';
import type { Target } from '../common/target.js';
import { predictionsFrom } from './answers.js';
import { classBaselines } from './baselines.js';
import { fitClassScale } from './confidence.js';
import { doubtClasses } from './doubts.js';
import type { Learner } from './fitting.js';
import { fitClasses, plainLearner, renumberClasses } from './fitting.js';
import { worstClassMistakes } from './mistakes.js';
import { CLASS_ADVICE, classRefusals, classSweep } from './options.js';
import { classScoring } from './scoring.js';
import { tuneClasses } from './tuning.js';

/** Each row has one class. `learner` is how a model is fitted. */
export function singleLabelTarget(source: Omit<Labelling, 'labels'>, learner: Learner = plainLearner): Target {
  const { classes, positive, testOnly } = source;
  const count = classes.length;
  const target = classScoring({
    count,
    positive,
    testOnly,
    isBinary: count - testOnly.length === 2,
    ...lossesOf(source),
  });
  return {
    ...target,
    words: { one: 'class', many: 'classes', whenRare: 'Label more, or merge classes in data.labels.' },
    baselines: classBaselines(target),
    refusals: classRefusals(target),
    advice: CLASS_ADVICE,
    auditedTrials: 5,
    stratify: assignGroups,
    strata: (labels) => labels,
    coarseStrata: (labels) => labels,
    renumber: (labels) => renumberClasses(labels, count),
    fit: (job, use) => fitClasses(job, classes, learner, use),
    isTunable: (metric) => target.costs !== undefined || !needsMargins(metric),
    tune: (inner, models, metric) => models.map((model) => tuneClasses(inner, target, classes, model, metric)),
    predict: (decision, [margins]) => decideClasses(decision, margins),
    fromAnswers: (given, chances) => predictionsFrom(Uint16Array.from(given.flat()), chances, count),
    worstMistakes: (labels, predictions, present) => worstClassMistakes(labels, target, predictions, present),
    fitConfidence: (labels, predictions) => fitClassScale(labels, predictions, count),
    doubts: (labels, trials) => doubtClasses(trials, labels, count),
    correction: (_, [label]) => ({ kind: 'singleLabel', suggested: classes[label] }),
    profile: () => ({ kind: 'singleLabel' }),
    defaultSweep: classSweep,
  };
}
