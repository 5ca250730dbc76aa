import { HELD_OUT, type Partition, rowsWith } from '../data/partition.js';
import { influencesOf, unitsOf } from '../metrics/influence.js';
import { givenTo } from '../predict/decisions/label-lists.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { hashOf } from '../support/hash.js';
import { murmur3 } from '../support/murmur3.js';
import { scoredRows } from './run/held-out-rows.js';
import type { Digest, SweepFits } from './trial-fits.js';

/** Units are dealt into this many blocks, so that a digest's size does not grow with the rows. */
export const BLOCKS = 128;

/** Whether a test set that has no part in the ranking will judge the winner. */
export const hasIndependentTest = ({ folds, test }: Pick<SweepFits, 'folds' | 'test'>): boolean =>
  test !== null && folds.length > 0;

function blocksOf(units: Int32Array): Uint8Array {
  const unit = new Int32Array(1);
  const bytes = new Uint8Array(unit.buffer);
  return Uint8Array.from(units, (own) => {
    unit[0] = own;
    return murmur3(bytes, 4, 0) & (BLOCKS - 1);
  });
}

function fingerprintOf({ predicted, lists }: Predictions): string {
  if (!lists) return hashOf(predicted);
  return hashOf(
    predicted,
    lists.given,
    Uint16Array.from([...predicted.keys()].flatMap((row) => [...givenTo(lists, row).toSorted()])),
  );
}

export function digester(
  sweep: Omit<SweepFits, 'trials' | 'seed'>,
): (partition: Partition, predictions: Predictions) => Digest {
  const prepare = (partition: Partition) => {
    const { units, ...rows } = scoredRows(sweep, rowsWith(partition, HELD_OUT));
    const strata = rows.target.coarseStrata(rows.labels);
    const sizes = new Int32Array(rows.target.count);
    for (const label of strata) sizes[label]++;
    return { rows, strata, sizes, singles: unitsOf(rows), blocks: blocksOf(units) };
  };
  const prepared = new Map<Partition, ReturnType<typeof prepare>>();

  const byBlock = (partition: Partition, predictions: Predictions): Float32Array | null => {
    const known = prepared.get(partition) ?? prepare(partition);
    prepared.set(partition, known);
    const { rows, strata, sizes, singles, blocks } = known;
    const byRow = influencesOf(rows, singles, predictions, sweep.metric)?.byUnit;
    if (!byRow) return null;
    // Centred within each class: every trial met the same classes, so their sizes brought none of them luck.
    const means = new Float64Array(sizes.length);
    for (let row = 0; row < byRow.length; row++) means[strata[row]] += byRow[row] / sizes[strata[row]];
    const influences = new Float32Array(BLOCKS);
    for (let row = 0; row < byRow.length; row++) influences[blocks[row]] += byRow[row] - means[strata[row]];
    return influences;
  };
  return (partition, predictions) => ({
    fingerprint: fingerprintOf(predictions).slice(0, 16),
    influences: hasIndependentTest(sweep) ? null : byBlock(partition, predictions),
  });
}
