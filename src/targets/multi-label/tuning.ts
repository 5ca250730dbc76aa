// From held-out margins to the way that a model gives its labels.

import { membersOf } from '../../data/labels.js';
import { metricEntry } from '../../metrics/table.js';
import type { Metric, Scoring } from '../../metrics/types.js';
import { fitCalibration } from '../../models/calibration.js';
import type { Goal } from '../../models/common-options.js';
import { fixedThresholdOf, isTuned } from '../../models/common-options.js';
import type { ModelOptions } from '../../models/registry.js';
import type { Calibration } from '../../predict/decisions/calibration.js';
import { calibratedByLabel } from '../../predict/decisions/decision.js';
import { lazy } from '../../support/lazy.js';
import { counted } from '../../support/wording.js';
import { cutAtProbability, cutForGoal } from '../common/goals.js';
import type { InnerFit, Margins, Tuning } from '../common/target.js';
import { MIN_ROWS_TO_TUNE, tuneLabelOffsets } from './thresholds.js';

const medianOf = (values: readonly number[]): number | undefined =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** A sigmoid for each label, given the rows that have it. A rare label takes the median of the others'. */
function fitLabelCalibration(columns: readonly Float32Array[], members: readonly (readonly number[])[]): Calibration {
  const fit = (label: number): Calibration[number] => {
    const targets = new Int32Array(columns[label].length);
    for (const row of members[label]) targets[row] = 1;
    return fitCalibration(columns[label], targets)[0];
  };
  const fitted = members.map(({ length }, label) => (length >= MIN_ROWS_TO_TUNE ? fit(label) : undefined));
  const common = fitted.filter((own) => own !== undefined);
  const median = (part: 'slope' | 'shift'): number => medianOf(common.map((own) => own[part])) as number;
  const usual = common.length > 0 ? { slope: median('slope'), shift: median('shift') } : undefined;
  return fitted.map((own, label) => own ?? usual ?? fit(label));
}

export const readsGivenLabels = (metric: Metric): boolean => metricEntry(metric).reads === 'labels';

/** Each label's own cut. A rare label takes the median of the others'. */
function offsetsForGoal(
  columns: Margins,
  members: readonly (readonly number[])[],
  goal: Goal,
): Pick<Tuning, 'offsets' | 'warnings'> {
  const found = columns.map((column, label) =>
    members[label].length >= MIN_ROWS_TO_TUNE ? cutForGoal(column, members[label], goal) : undefined,
  );
  const usual = medianOf(found.flatMap((own) => own?.cut ?? [])) ?? 0;
  const missed = found.flatMap((own) => own?.nearest ?? []);
  const rare = found.filter((own) => !own).length;
  return {
    offsets: found.map((own) => -(own?.cut ?? usual)),
    warnings: [
      ...(missed.length > 0
        ? [
            `No threshold reaches a ${goal.metric} of ${goal.level} for ${counted(missed.length, 'label')}. Each got the nearest that it can reach, ${medianOf(missed)?.toFixed(2)} at the median.`,
          ]
        : []),
      ...(rare > 0
        ? [
            `Too few training rows to reach a ${goal.metric} were found for ${counted(rare, 'label')}. They got the other labels' median threshold.`,
          ]
        : []),
    ],
  };
}

export function tuneLabels(
  { margins, labels, probabilistic }: InnerFit,
  target: Scoring,
  models: readonly ModelOptions[],
  metric: Metric,
): Tuning[] {
  const members = lazy(() => membersOf(labels, target));
  const sigmoids = lazy(() => fitLabelCalibration(margins, members()));
  return models.map((model) => {
    const fixed = fixedThresholdOf(model);
    const calibration = model.calibrate || (typeof fixed === 'number' && !probabilistic) ? sigmoids() : null;
    if (typeof fixed === 'number') return { calibration, offsets: margins.map(() => -cutAtProbability(fixed)) };
    if (fixed) return { calibration, ...offsetsForGoal(calibratedByLabel(calibration, margins), members(), fixed) };
    if (!isTuned(model) || !readsGivenLabels(metric)) return { calibration, offsets: null };
    const tuning = { metric, atLeastOne: model.atLeastOne, perLabel: model.threshold === 'perLabel' };
    return {
      calibration,
      offsets: tuneLabelOffsets(calibratedByLabel(calibration, margins), { labels, target }, tuning),
    };
  });
}
