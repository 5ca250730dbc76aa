// From held-out margins to the way that a model picks its classes.

import { membersOf } from '../../data/labels.js';
import type { Loss } from '../../metrics/table.js';
import { metricEntry, needsMargins } from '../../metrics/table.js';
import type { Classes, Metric, Scoring } from '../../metrics/types.js';
import { fitCalibration } from '../../models/calibration.js';
import type { Goal } from '../../models/common-options.js';
import { fixedThresholdOf, isTuned } from '../../models/common-options.js';
import type { ModelOptions } from '../../models/registry.js';
import { calibratesLogOdds } from '../../models/registry.js';
import { calibrationInput, decideClasses } from '../../predict/decisions/decision.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { logOddsFor } from '../../predict/decisions/rules.js';
import { lazy } from '../../support/lazy.js';
import { quoted } from '../../support/wording.js';
import { cutAtProbability, cutForGoal, unreached } from '../common/goals.js';
import type { InnerFit, Tuning } from '../common/target.js';
import { tuneOffsets } from './thresholds.js';

export const lossTable = (loss: Loss, count: number): number[][] =>
  Array.from({ length: count }, (_, label) => Array.from({ length: count }, (_, given) => loss(label, given)));

/** With costs, a tuned threshold is for the least cost, whatever ranks the trials. */
export const metricToTune = (model: ModelOptions, { costs }: Classes, metric: Metric): Metric =>
  costs && isTuned(model) ? 'cost' : metric;

/** A model's calibration, if it asks for one or its rule reads probabilities, and the margins that come of it. */
export function calibrated(
  { margins: [plain], labels }: InnerFit,
  model: ModelOptions,
  classCount: number,
  isNeeded: boolean,
): { tuning: Tuning; predictions: Predictions } {
  const calibrate = model.calibrate || isNeeded;
  const onLogOdds = calibratesLogOdds({ ...model, calibrate }, classCount);
  const calibration = calibrate ? fitCalibration(calibrationInput(plain, { classCount, onLogOdds }), labels) : null;
  const tuning = { calibration, onLogOdds, offsets: null };
  return { tuning, predictions: decideClasses({ classCount, probabilistic: false, ...tuning }, plain) };
}

export function tuneClasses(
  inner: InnerFit,
  target: Scoring,
  names: readonly string[],
  model: ModelOptions,
  ranking: Metric,
): Tuning {
  const { count } = target;
  const metric = metricToTune(model, target, ranking);
  const fixed = fixedThresholdOf(model);
  const losses = isTuned(model) ? metricEntry(metric).losses : undefined;
  const needsProbabilities = losses !== undefined || (typeof fixed === 'number' && !inner.probabilistic);
  const { tuning, predictions } = calibrated(inner, model, count, needsProbabilities);
  const members = lazy(() => membersOf(inner.labels, target));
  if (losses) {
    const loss = losses(
      target,
      members().map(({ length }) => length),
    );
    return { ...tuning, rule: { kind: 'leastLoss', losses: lossTable(loss, count) } };
  }
  if (fixed !== undefined) {
    const label = target.positive ?? 1;
    const { cut, nearest } =
      typeof fixed === 'number'
        ? { cut: cutAtProbability(fixed), nearest: undefined }
        : cutForGoal(logOddsFor(label, predictions.margins, count), members()[label], fixed);
    const warnings = nearest === undefined ? [] : [unreached(fixed as Goal, quoted(names[label]), nearest)];
    return { ...tuning, rule: { kind: 'atLeast', label, least: cut }, warnings };
  }
  if (!isTuned(model) || needsMargins(metric)) return tuning;
  return { ...tuning, offsets: tuneOffsets(predictions, inner.labels, target, metric) };
}
