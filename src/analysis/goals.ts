// Checks a precision or a recall that a threshold was to reach, on rows that had no part in setting it.

import { familyOf } from '../experiment/trial.js';
import { Jackknife } from '../metrics/intervals.js';
import { goalOf } from '../models/common-options.js';
import { counted } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import { inflationOf } from './lucky-winner.js';
import { finalistPredictions } from './predictions.js';
import type { CompletedTrial } from './run/summary.js';
import type { SweepFits, TrialFits } from './trial-fits.js';

const NO_OR_YES = targetOf({ classes: ['no', 'yes'], positive: 1, testOnly: [] });

/** For a finalist whose threshold has a goal: the positive class's score, or each label's. */
export function checkGoal(sweep: SweepFits, { id, params }: TrialFits): CompletedTrial['goal'] {
  const goal = goalOf(params.model);
  const [stored] = goal ? finalistPredictions(sweep, [id]) : [];
  if (!goal || !stored) return undefined;
  const target = targetOf(sweep.data);
  const outcomes = target.outcomes(stored.labels, stored.predictions);
  const inflation = stored.source === 'folds' ? inflationOf(sweep.folds).score : 1;
  const classes = (target.positive === null ? [...sweep.data.classes.keys()] : [target.positive]).flatMap((own) => {
    const labels = Int32Array.from(outcomes, ({ truth }) => Number(truth.includes(own)));
    const predicted = Uint16Array.from(outcomes, ({ given }) => Number(Array.prototype.includes.call(given, own)));
    if (!labels.includes(1)) return [];
    const label = sweep.data.classes[own];
    if (goal.metric === 'precision' && !predicted.includes(1))
      return { label, score: null, interval: null, verdict: 'unclear' as const };
    const predictions = { predicted, margins: Float32Array.from(predicted), probabilistic: false };
    const jackknife = new Jackknife({ labels, units: stored.units, target: NO_OR_YES }, goal.metric, inflation);
    const [score, interval] = [jackknife.score(predictions), jackknife.interval(predictions)];
    const verdict =
      Number(score) >= goal.level ? 'reached' : Number(interval?.[1]) >= goal.level ? 'unclear' : 'missed';
    return { label, score, interval, verdict } as const;
  });
  return { ...goal, classes };
}

export function goalWarnings(trials: readonly CompletedTrial[]): string[] {
  return trials.flatMap(({ goal, params, test }) => {
    const missed = goal?.classes.filter(({ verdict }) => verdict === 'missed') ?? [];
    if (!goal || missed.length === 0) return [];
    const found =
      goal.classes.length === 1
        ? `: it scores ${missed[0].score?.toFixed(3)}`
        : ` for ${missed.length} of ${counted(goal.classes.length, 'label')}`;
    return `On the ${test ? 'test rows' : 'folds'}, ${familyOf(params)} misses its ${goal.metric} of ${goal.level} by more than chance${found}.`;
  });
}
