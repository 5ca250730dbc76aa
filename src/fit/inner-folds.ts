// Calibration and thresholds need margins for rows that the model has not seen. They come from folds cut inside the
// training rows, each with features fitted anew: rows that shaped the vocabulary would get kinder margins.

import { HELD_OUT, type Partition, rowsWith, TRAINING, UNUSED } from '../data/partition.js';
import { scoped } from '../kernels/arena.js';
import type { Metric } from '../metrics/types.js';
import { isTuned } from '../models/common-options.js';
import { needsInnerFolds } from '../models/registry.js';
import { murmur3 } from '../support/murmur3.js';
import { randomStream } from '../support/random.js';
import type { Strings } from '../support/strings.js';
import type { FitRequest, InnerFit, Margins, Tuning } from '../targets/common/target.js';
import { alikeRequests, fitAlike } from './fit-alike.js';
import { type FitContext, labelsOf, prepareFold } from './fold.js';

const INNER_FOLDS = 3;

interface Tuned {
  /** Undefined if there was nothing to tune. */
  readonly tuning?: Omit<Tuning, 'warnings'>;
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

function innerPartitions(context: FitContext, rows: Int32Array, warnings: Set<string>): Partition[] {
  const { data, target } = context;
  const { groups } = data;
  const strata = target.strata(data.labels, rows);
  const grouped = groups && assignUnits(strata, rows, unitsOf(context, rows, groups));
  if (groups && !grouped)
    warnings.add('There are too few groups for inner folds, so calibrate and tuned thresholds ignored the groups.');
  const partitions = grouped ?? assignUnits(strata, rows, unitsOf(context, rows, null));
  if (!partitions) throw new Error('There are too few distinct texts for calibrate or a tuned threshold.');
  return partitions;
}

const tooFewRows = (label: string): string =>
  `The class "${label}" has too few distinct texts or groups for inner folds, so calibrate and tuned thresholds ` +
  'could learn little about it.';

/** The margins of each group of alike requests, by its first place. */
function innerMargins(
  context: FitContext,
  partition: Partition,
  requests: readonly FitRequest[],
  noted: Set<string>,
): InnerFit[] {
  const { data, target } = context;
  const trainingRows = rowsWith(partition, TRAINING);
  const labels = new Int32Array(trainingRows.length);
  const fits: InnerFit[] = [];
  let filled = 0;
  for (const inner of innerPartitions(context, trainingRows, noted)) {
    scoped(() => {
      const fold = prepareFold(context, inner);
      const heldOut = labelsOf(data, fold.heldOutRows);
      fitAlike(context, fold, requests, { matrices: [fold.heldOut] }, (fitted, [first]) => {
        const blocks = fitted.margins(0) as Margins;
        const width = blocks[0].length / heldOut.length;
        const { probabilistic } = fitted.decision(requests[first].model);
        const margins = fits[first]?.margins ?? blocks.map(() => new Float32Array(labels.length * width));
        fits[first] = { margins, labels, probabilistic: probabilistic && (fits[first]?.probabilistic ?? true) };
        for (const [at, block] of blocks.entries()) margins[at].set(block, filled * width);
      });
      const present = new Set(fold.present);
      for (const label of [...new Set(heldOut)].flatMap((own) => target.classesIn(own)))
        if (!present.has(label)) noted.add(tooFewRows(data.classes[label]));
      labels.set(heldOut, filled);
      filled += heldOut.length;
    });
  }
  return fits;
}

/** For each request, the calibration and thresholds that it asks for. */
export function tuneOnInnerFolds(
  context: FitContext,
  partition: Partition,
  all: readonly FitRequest[],
  metric: Metric,
): Tuned[] {
  const { target } = context;
  const isTunable = target.isTunable(metric);
  const requests = all.filter(({ model }) => needsInnerFolds(model, isTunable));
  const noted = new Set<string>();
  const tunings = new Map<FitRequest, Tuning>();
  if (requests.length > 0) {
    const fits = innerMargins(context, partition, requests, noted);
    for (const places of alikeRequests(requests)) {
      const found = target.tune(
        fits[places[0]],
        places.map((at) => requests[at].model),
        metric,
      );
      for (const [index, at] of places.entries()) tunings.set(requests[at], found[index]);
    }
  }
  return all.map((request) => {
    const idle =
      isTuned(request.model) && !isTunable ? [`No threshold changes ${metric}, so threshold: tuned did nothing.`] : [];
    const found = tunings.get(request);
    if (!found) return { warnings: idle };
    const { warnings = [], ...tuning } = found;
    return { tuning, warnings: [...noted, ...warnings, ...idle] };
  });
}
