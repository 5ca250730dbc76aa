import type { Labelling } from '../../data/dataset.js';
import type { LabelSets } from '../../data/labels.js';
import { membersOf } from '../../data/labels.js';
import { decideLabels } from '../../predict/decisions/decision.js';
import type { Listed } from '../../predict/decisions/label-lists.js';
import { MAX_LABELS_IN_FULL, marginsKept } from '../../predict/decisions/label-lists.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import type { Target } from '../common/target.js';
import { listedFrom } from './answers.js';
import { setBaselines } from './baselines.js';
import { fitLabelScale } from './confidence.js';
import { doubtLabelSets } from './doubts.js';
import { fitLabels } from './fitting.js';
import { worstLabelMistakes } from './mistakes.js';
import { SET_ADVICE, setRefusals, setSweep } from './options.js';
import { profileSets } from './profile.js';
import { setScoring } from './scoring.js';
import { assignByLabel, rarestLabels } from './strata.js';
import { readsGivenLabels, tuneLabels } from './tuning.js';

/** Each row has a set of labels, and each label is a yes-or-no problem. */
export function multiLabelTarget({ classes, testOnly }: Omit<Labelling, 'labels'>, labelSets: LabelSets): Target {
  const count = classes.length;
  const target = setScoring(count, labelSets, testOnly);
  const listed = (predictions: Predictions): Predictions & Listed => predictions as Predictions & Listed;
  const namesOf = (own: readonly number[], except: readonly number[] = []): string[] =>
    own.filter((label) => !except.includes(label)).map((label) => classes[label]);
  return {
    ...target,
    words: { one: 'label', many: 'labels', whenRare: 'Label more, or leave rare labels out with data.minLabelRows.' },
    baselines: setBaselines(target),
    refusals: setRefusals(target),
    advice: SET_ADVICE,
    // With many labels, each trial keeps the margins of different ones.
    auditedTrials: 1,
    stratify: (grouped, shares, random) => assignByLabel(grouped, labelSets, shares, random),
    strata: (labels, rows) => rarestLabels(labels, rows, labelSets, count),
    coarseStrata: (labels) => new Int32Array(labels.length),
    renumber: () => [...classes.keys()],
    fit: (job, use) => fitLabels({ ...job, names: classes, members: membersOf(job.training.labels, target) }, use),
    isTunable: readsGivenLabels,
    tune: (inner, models, metric) => tuneLabels(inner, target, models, metric),
    predict: (decision, margins, labels) =>
      labels
        ? decideLabels(decision, margins, marginsKept(count), (row) => labelSets[labels[row]])
        : decideLabels(decision, margins, count <= MAX_LABELS_IN_FULL ? count : 0),
    fromAnswers: (given, chances) => listedFrom(given, chances, count),
    worstMistakes: (labels, predictions) => worstLabelMistakes({ labels, target }, listed(predictions)),
    fitConfidence: (labels, predictions) => fitLabelScale({ labels, target }, listed(predictions)),
    doubts: (labels, [first]) =>
      doubtLabelSets(
        listed(first),
        Array.from(labels, (set) => labelSets[set]),
        count,
      ),
    correction: (given, suggested) => ({
      kind: 'multiLabel',
      suggested: namesOf(suggested),
      add: namesOf(suggested, given),
      remove: namesOf(given, suggested),
    }),
    profile: (labels) => ({ kind: 'multiLabel', labelSets: profileSets({ labels, target }) }),
    defaultSweep: setSweep,
  };
}
