// Calibration and thresholds need margins for rows that the model has not seen. They come from folds cut inside the
// training rows, each with features fitted anew: rows that shaped the vocabulary would get kinder margins.

import { classesOf } from '../data/dataset.js';
import { strataOf } from '../data/label-sets.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING, UNUSED } from '../data/partition.js';
import { scoped } from '../kernels/arena.js';
import { needsMargins } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import { fitCalibration } from '../models/calibration.js';
import { needsInnerFolds } from '../models/common-options.js';
import { marginsOf } from '../models/margins.js';
import { calibratesLogOdds } from '../models/registry.js';
import { tuneOffsets } from '../models/thresholds.js';
import { calibrationInput, type Decision, decide, widthFor } from '../predict/decisions/decision.js';
import { murmur3 } from '../support/murmur3.js';
import { randomStream } from '../support/random.js';
import type { Strings } from '../support/strings.js';
import { fitInBatches } from './fit-models.js';
import { type FitContext, labelsOf, prepareFold } from './fold.js';
import type { FitRequest } from './task.js';

const INNER_FOLDS = 3;

export interface Tuning extends Pick<Decision, 'calibration' | 'onLogOdds' | 'offsets'> {
  readonly warnings: readonly string[];
}

/** A hash for each row that is equal within a group; for a row without one, among equal texts. */
function unitsOf({ data, seed }: FitContext, rows: Int32Array, groups: Strings | null): Int32Array {
  const hashSeed = Math.floor(randomStream(seed, 'inner folds')() * 2 ** 31);
  const units = new Int32Array(data.labels.length);
  for (const row of rows) {
    const { bytes, offsets } = groups && groups.offsets[row] < groups.offsets[row + 1] ? groups : data.texts;
    units[row] = murmur3(bytes.subarray(offsets[row]), offsets[row + 1] - offsets[row], hashSeed);
  }
  return units;
}

/** Stratified: units are assigned class by class, in order of their hash. Undefined if there are too few. */
function assignUnits(labels: Int32Array, rows: Int32Array, units: Int32Array): Partition[] | undefined {
  const partitions = Array.from({ length: INNER_FOLDS }, () => new Uint8Array(labels.length).fill(UNUSED));
  const foldOfUnit = new Map<number, number>();
  for (const row of rows.toSorted((a, b) => labels[a] - labels[b] || units[a] - units[b])) {
    const own = foldOfUnit.get(units[row]) ?? foldOfUnit.size % INNER_FOLDS;
    foldOfUnit.set(units[row], own);
    for (let fold = 0; fold < INNER_FOLDS; fold++) partitions[fold][row] = fold === own ? HELD_OUT : TRAINING;
  }
  return foldOfUnit.size < INNER_FOLDS ? undefined : partitions;
}

export function innerPartitions(context: FitContext, rows: Int32Array, warnings: Set<string>): Partition[] {
  const { data } = context;
  const { groups } = data;
  const strata = strataOf(data, rows);
  const grouped = groups && assignUnits(strata, rows, unitsOf(context, rows, groups));
  if (groups && !grouped)
    warnings.add('There are too few groups for inner folds, so calibrate and tuned thresholds ignored the groups.');
  const partitions = grouped ?? assignUnits(strata, rows, unitsOf(context, rows, null));
  if (!partitions) throw new Error('There are too few distinct texts for calibrate or a tuned threshold.');
  return partitions;
}

export const nothingToTune = (metric: Metric): string =>
  `No threshold changes ${metric}, so threshold: tuned did nothing.`;

const tooFewRows = (label: string): string =>
  `The class "${label}" has too few distinct texts or groups for inner folds, so calibrate and tuned thresholds ` +
  'could learn little about it.';

/** The calibration and thresholds of the requests that ask for them. */
export function tuneOnInnerFolds(
  context: FitContext,
  partition: Partition,
  all: readonly FitRequest[],
  metric: Metric,
): Map<FitRequest, Tuning> {
  const requests = all.filter(({ model }) => needsInnerFolds(model));
  if (requests.length === 0) return new Map();
  const { data } = context;
  const classes = classesOf(data);
  const width = widthFor(classes.count);
  const trainingRows = rowsWith(partition, TRAINING);
  const labels = new Int32Array(trainingRows.length);
  const margins = requests.map(() => new Float32Array(labels.length * width));
  const noted = new Set<string>();
  let filled = 0;
  for (const inner of innerPartitions(context, trainingRows, noted)) {
    scoped(() => {
      const fold = prepareFold(context, inner);
      const parts = fitInBatches(context, fold, requests, (batch) =>
        marginsOf(
          batch.map(({ model }) => model),
          [fold.heldOut],
        ).map(([own], index) => decide(batch[index].decision, own).margins),
      );
      for (const [index, part] of parts.entries()) margins[index].set(part, filled * width);
      const heldOut = labelsOf(data, fold.heldOutRows);
      for (const label of new Set(heldOut))
        if (!fold.present.includes(label)) noted.add(tooFewRows(data.classes[label]));
      labels.set(heldOut, filled);
      filled += fold.heldOutRows.length;
    });
  }

  const tune = ({ model }: FitRequest, own: Float32Array): Tuning => {
    const onLogOdds = calibratesLogOdds(model, classes.count);
    const plain = { classCount: classes.count, present: [...data.classes.keys()], probabilistic: false, onLogOdds };
    const calibration = model.calibrate ? fitCalibration(calibrationInput(own, plain), labels) : null;
    const tuning = { calibration, onLogOdds, offsets: null, warnings: [...noted] };
    if (model.threshold !== 'tuned') return tuning;
    if (needsMargins(metric)) return { ...tuning, warnings: [...noted, nothingToTune(metric)] };
    return { ...tuning, offsets: tuneOffsets(decide({ ...plain, ...tuning }, own), labels, classes, metric) };
  };
  return new Map(requests.map((request, index) => [request, tune(request, margins[index])]));
}

export function tunedDecision(decision: Decision, tuning: Tuning | undefined): Decision {
  if (!tuning) return decision;
  const { calibration, onLogOdds, offsets } = tuning;
  return { ...decision, calibration, onLogOdds, offsets };
}
