// The best of many trials is partly lucky. Bias-corrected cross-validation (Tsamardinos, Greasidou and Borboudakis
// 2018) picks the best on some of the held-out rows and scores it on the rest, with no refit. Here those are random
// halves, and a half's score is found from its rows' influences, so that no trial's predictions need be kept.

import { HELD_OUT, type Partition, TRAINING } from '../data/partition.js';
import { clamp, direction, rangeOf, SCORE_NOISE } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import { randomStream } from '../support/random.js';
import { BLOCKS } from './digest.js';
import type { Digest } from './trial-fits.js';

const DRAWS = 200;
/**
 * Under cross-validation two like rows each help to predict the other, so their errors go together. That at most
 * doubles the variance of a score. Luck follows the variance between trials, to which simulations add about a quarter.
 */
const FOLD_INFLATION = { score: 2, luck: 1.25 };

/** How many times those variances exceed what independent rows would give. */
export function inflationOf([first, second]: readonly Partition[]): typeof FOLD_INFLATION {
  const trainEachOther = second && first.some((role, row) => role === TRAINING && second[row] === HELD_OUT);
  return trainEachOther ? FOLD_INFLATION : { score: 1, luck: 1 };
}

export interface Contender {
  readonly score: number;
  /** Of the fits whose mean is the score. */
  readonly digests: readonly Digest[];
}

function meanInfluences({ digests }: Contender): Float64Array {
  const scored = digests.flatMap(({ influences }) => influences ?? []);
  const mean = new Float64Array(BLOCKS);
  for (const influences of scored) for (let at = 0; at < BLOCKS; at++) mean[at] += influences[at] / scored.length;
  return mean;
}

/** The score to expect of the first of the contenders, which is the best. */
export function correctForLuck(
  contenders: readonly Contender[],
  metric: Metric,
  inflation: number,
  seed: number,
): number {
  const sign = direction(metric);
  const influences = contenders.map(meanInfluences);
  const random = randomStream(seed, 'halves');
  const sides = new Float64Array(BLOCKS);
  let shortfall = 0;
  for (let draw = 0; draw < DRAWS; draw++) {
    for (let block = 0; block < BLOCKS; block++) sides[block] = (random() < 0.5 ? 1 : -1) * Math.sqrt(inflation);
    // One half scores this much more than all the rows do, and the other as much less.
    const shifts = influences.map((own) => {
      let shift = 0;
      for (let block = 0; block < BLOCKS; block++) shift += own[block] * sides[block];
      return shift;
    });
    for (const half of [1, -1]) {
      const onHalf = (trial: number, side: number): number => sign * contenders[trial].score + side * shifts[trial];
      let picked = 0;
      for (let trial = 1; trial < shifts.length; trial++)
        if (onHalf(trial, half) > onHalf(picked, half)) picked = trial;
      shortfall += (sign * contenders[0].score - onHalf(picked, -half)) / (2 * DRAWS);
    }
  }
  return clamp(contenders[0].score - sign * (shortfall > SCORE_NOISE ? shortfall : 0), rangeOf(metric));
}
