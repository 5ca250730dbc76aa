import { aggregateScores } from '../analysis/aggregate.js';
import type { LearningCurve } from '../analysis/run/summary.js';
import { thinned } from '../data/derived-partitions.js';
import { rowsWith, TRAINING } from '../data/partition.js';
import type { PlannedTrial } from '../experiment/plan.js';
import { meanOf } from '../metrics/significance.js';
import { fullText } from '../support/messages.js';
import { targetOf } from '../targets/kinds.js';
import { type SweepContext, withoutPredictions } from './context.js';

/** Refits the finalists on shares of each fold's training rows; without folds, of the test split's. */
export async function learningCurves(
  context: SweepContext,
  finalists: readonly PlannedTrial[],
): Promise<LearningCurve[]> {
  const { experiment, dataset, split, evaluator, refits, warn } = context;
  const { learningCurve: shares, metric, seed } = experiment;
  const whole = split.folds.length > 0 || !split.test ? split.folds : [split.test];
  const byFold = whole.map((partition) =>
    thinned(partition, targetOf(dataset).coarseStrata(dataset.labels), shares, seed),
  );

  const pointsAt = async (share: number, step: number): Promise<LearningCurve['points'][]> => {
    const partitions = byFold.map((thin) => thin[step]);
    const rows = Math.round(meanOf(partitions.map((partition) => rowsWith(partition, TRAINING).length)));
    const requests = finalists.flatMap((trial) => partitions.map((partition) => ({ trial, partition })));
    const fits = await evaluator.evaluate(requests, refits, withoutPredictions);
    return finalists.map(({ id }, finalist) => {
      const own = fits.slice(finalist * partitions.length, (finalist + 1) * partitions.length);
      const failure = own.find((fit) => fit.status === 'failed');
      if (failure) warn(`The learning curve of trial ${id} has no point at ${share}: ${fullText(failure.error)}`);
      const completed = own.filter((fit) => fit.status === 'completed');
      const series = [completed.map((fit) => fit.heldOut.scores), completed.map((fit) => fit.training)];
      const [heldOut, training] = aggregateScores(series).map((scores) => scores[metric]);
      return heldOut && !failure ? [{ rows, heldOut, ...(training && { training: training.mean }) }] : [];
    });
  };

  const byShare = await Promise.all(shares.map(pointsAt));
  const curves = finalists.map(({ id }, finalist) => ({
    trial: id,
    points: byShare.flatMap((points) => points[finalist]),
  }));
  return curves.filter(({ points }) => points.length > 0);
}
