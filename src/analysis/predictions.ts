import { meaningOf } from '../data/labels.js';
import { HELD_OUT, type Partition, rowsWith } from '../data/partition.js';
import { rowsWhere } from '../data/stratify.js';
import { needsMargins } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import { concatPredictions, type Predictions, pickPredictions } from '../predict/decisions/predictions.js';
import type { TrialPredictions } from './run/predictions.js';
import { completedFolds, completedTest, type SweepFits, type TrialFits } from './trial-fits.js';

/** One prediction for each row that some partition holds out, from the first that does. */
export function joinHeldOut(
  partitions: readonly Partition[],
  parts: readonly Predictions[],
): { rows: Int32Array; predictions: Predictions } {
  const places = new Int32Array(partitions[0].length).fill(-1);
  let [place, needed] = [0, 0];
  partitions.forEach((partition, part) => {
    for (const row of rowsWith(partition, HELD_OUT)) {
      if (places[row] < 0) [places[row], needed] = [place, part + 1];
      place++;
    }
  });
  const rows = rowsWhere(
    places.map((_, row) => row),
    (row) => places[row] >= 0,
  );
  return {
    rows,
    predictions: pickPredictions(
      concatPredictions(parts.slice(0, needed)),
      rows.map((row) => places[row]),
    ),
  };
}

/** Each finalist's predictions: on the test set, else out of fold. One whose fits hold no predictions is left out. */
export function finalistPredictions(
  { data, units, folds, test, trials }: Omit<SweepFits, 'metric' | 'seed'>,
  finalists: readonly string[],
): TrialPredictions[] {
  const predictionsOf = (trial: TrialFits): Omit<TrialPredictions, 'trial' | 'labels'> | undefined => {
    const tested = completedTest(trial);
    if (test && tested) return { source: 'test', rows: rowsWith(test, HELD_OUT), predictions: tested.predictions };
    const parts = completedFolds(trial).flatMap((fit) => fit.predictions ?? []);
    if (parts.length === 0 || parts.length < folds.length) return undefined;
    return { source: 'folds', ...joinHeldOut(folds, parts) };
  };
  return finalists.flatMap((id) => {
    const trial = trials.find((candidate) => candidate.id === id);
    const stored = trial && predictionsOf(trial);
    if (!stored) return [];
    const [labels, ownUnits] = [data.labels, units].map((values) => stored.rows.map((row) => values[row]));
    return { trial: id, labels, ...meaningOf(data), units: ownUnits, ...stored };
  });
}

const FEW_CLASSES = 10;

/** With many classes the margins are nearly all of the size, so they are left out unless the metric reads them. */
export function slimmed(predictions: Predictions, metric: Metric, classCount: number): Predictions {
  if (classCount <= FEW_CLASSES || needsMargins(metric) || predictions.lists) return predictions;
  const { predicted, probabilistic, isBare } = predictions;
  return { predicted, probabilistic, ...(isBare && { isBare }), margins: new Float32Array() };
}
