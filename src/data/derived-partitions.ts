// Partitions made from a split's folds.
import { randomStream, shuffle } from '../support/random.js';
import { sharedCopy } from '../support/shared-arrays.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING, UNUSED } from './partition.js';

/** Holds out the rows of both folds. */
export function holdOutBoth(one: Partition, other: Partition): Partition {
  const both = sharedCopy(Uint8Array, one);
  for (let row = 0; row < both.length; row++) if (other[row] === HELD_OUT) both[row] = HELD_OUT;
  return both;
}

/** For each share, the partition with only that share of each stratum's training rows. Larger ones hold the smaller. */
export function thinned(
  partition: Partition,
  strata: Int32Array,
  shares: readonly number[],
  seed: number,
): Partition[] {
  const rows = shuffle(rowsWith(partition, TRAINING), randomStream(seed, 'thinned'));
  const sizes = new Int32Array(strata.reduce((most, stratum) => Math.max(most, stratum), 0) + 1);
  for (const row of rows) sizes[strata[row]]++;
  return shares.map((share) => {
    const wanted = sizes.map((size) => Math.max(1, Math.round(share * size)));
    const thin = sharedCopy(Uint8Array, partition);
    for (const row of rows) if (wanted[strata[row]]-- <= 0) thin[row] = UNUSED;
    return thin;
  });
}

/** Where the rows that `part` holds out come among the rows that `whole` does. */
export function placesWithin(whole: Partition, part: Partition): Int32Array {
  const rows = rowsWith(whole, HELD_OUT);
  return rows.map((_, place) => place).filter((place) => part[rows[place]] === HELD_OUT);
}
