import { HELD_OUT, type Partition, rowsWith } from '../data/partition.js';
import { listedRow, listRows } from '../predict/decisions/label-lists.js';
import { isListed, type Predictions } from '../predict/decisions/predictions.js';
import type { TrialPredictions } from './run/predictions.js';
import { completedFolds, completedTest, type SweepFits, type TrialFits } from './trial-fits.js';

/** For each row that some fold holds out: the first such fold, and the row's place among that fold's held-out rows. */
interface RowOrigins {
  readonly rows: Int32Array;
  readonly fold: Int32Array;
  readonly place: Int32Array;
}

function originsOf(folds: readonly Partition[], rowCount: number): RowOrigins {
  const held = new Uint8Array(rowCount);
  const fold = new Int32Array(rowCount);
  const place = new Int32Array(rowCount);
  for (let index = folds.length - 1; index >= 0; index--) {
    const rows = rowsWith(folds[index], HELD_OUT);
    for (let at = 0; at < rows.length; at++) {
      held[rows[at]] = HELD_OUT;
      fold[rows[at]] = index;
      place[rows[at]] = at;
    }
  }
  return { rows: rowsWith(held, HELD_OUT), fold, place };
}

function outOfFold(parts: readonly Predictions[], { rows, fold, place }: RowOrigins, classCount: number): Predictions {
  const isBare = parts.some((part) => part.isBare);
  const kind = { probabilistic: parts.every((part) => part.probabilistic), ...(isBare && { isBare }) };
  if (parts.every(isListed)) {
    return { ...listRows(rows.length, (index) => listedRow(parts[fold[rows[index]]], place[rows[index]])), ...kind };
  }
  const width = classCount === 2 ? 1 : classCount;
  const predicted = new Uint16Array(rows.length);
  const margins = new Float32Array(rows.length * width);
  for (let index = 0; index < rows.length; index++) {
    const part = parts[fold[rows[index]]];
    const at = place[rows[index]];
    predicted[index] = part.predicted[at];
    for (let label = 0; label < width; label++) margins[index * width + label] = part.margins[at * width + label];
  }
  return { predicted, margins, ...kind };
}

/** One prediction for each row that some partition holds out, from the first that does. */
export function joinHeldOut(
  partitions: readonly Partition[],
  parts: readonly Predictions[],
  classCount: number,
): { rows: Int32Array; predictions: Predictions } {
  const origins = originsOf(partitions, partitions[0].length);
  return { rows: origins.rows, predictions: outOfFold(parts, origins, classCount) };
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
    return { source: 'folds', ...joinHeldOut(folds, parts, data.classes.length) };
  };
  return finalists.flatMap((id) => {
    const trial = trials.find((candidate) => candidate.id === id);
    const stored = trial && predictionsOf(trial);
    if (!stored) return [];
    const [labels, ownUnits] = [data.labels, units].map((values) => stored.rows.map((row) => values[row]));
    return { trial: id, labels, ...(data.labelSets && { labelSets: data.labelSets }), units: ownUnits, ...stored };
  });
}
