import { labelCell, labelValue } from '../data/labels.js';
import type { Partition } from '../data/partition.js';
import { HELD_OUT, rowsWith, TRAINING } from '../data/partition.js';
import { NO_SCORES } from '../metrics/evaluate.js';
import { joinArrays } from '../support/arrays.js';
import { targetOf } from '../targets/kinds.js';
import { aggregateScores } from './aggregate.js';
import type { RunSummary } from './run/summary.js';
import type { SweepFits } from './trial-fits.js';

/** How always predicting the training rows' commonest label fares. */
export function majorityBaseline({ data, folds, test, metric }: SweepFits): RunSummary['baseline'] {
  const { baselines } = targetOf(data);
  const labelsIn = (partition: Partition, role: number): Int32Array =>
    rowsWith(partition, role).map((row) => data.labels[row]);
  const scoreOn = (partition: Partition): number | null =>
    baselines.majorityScore(labelsIn(partition, TRAINING), labelsIn(partition, HELD_OUT), metric);
  const [cv] = aggregateScores([folds.map((fold) => ({ ...NO_SCORES, [metric]: scoreOn(fold) }))]);
  const trained = joinArrays(
    Int32Array,
    (test ? [test] : folds).map((partition) => labelsIn(partition, TRAINING)),
  );
  return {
    label: labelCell(labelValue(data, baselines.commonest(trained))),
    cv: cv[metric],
    test: test && scoreOn(test),
  };
}
