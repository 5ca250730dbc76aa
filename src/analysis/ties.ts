// Which trials are really worse than the leader, given that the leader was picked from all of them.

import { boundForBest, meanOf, SIGNIFICANCE, twoSidedPValue, varianceOf } from '../metrics/significance.js';
import type { Difference } from '../metrics/types.js';

/** No trial's variance counts for more than this many times the median, or a few erratic ones would hide every gap. */
const MAX_VARIANCE = 4;

/** The variance from fold to fold of the difference between two typical trials, from the table of trials by folds. */
function pooledVariance(table: readonly (readonly number[])[]): number {
  const foldMeans = table[0].map((_, fold) => meanOf(table.map((scores) => scores[fold])));
  const variances = table.map((scores) => varianceOf(scores.map((score, fold) => score - foldMeans[fold])));
  const median = variances.toSorted((a, b) => a - b)[variances.length >> 1];
  const mean = meanOf(variances.map((variance) => Math.min(variance, MAX_VARIANCE * median)));
  return (2 * mean * table.length) / (table.length - 1);
}

/**
 * `foldScores` has a row for each distinct result, the leader's first, and is empty without folds. `candidates` counts
 * those and the trials that were dropped on the way.
 */
export function worseThanBest(
  foldScores: readonly (readonly number[])[],
  candidates: number,
  heldOutRatio: number,
): (versusBest: Difference) => boolean {
  const trials = Math.max(2, candidates);
  const folds = foldScores[0]?.length ?? 0;
  const table = foldScores.filter((scores) => scores.length === folds);
  if (folds < 2 || table.length < 2) {
    const level = twoSidedPValue(boundForBest(trials));
    return ({ pValue }) => pValue < level;
  }
  // A pair's own few folds give too unsure a variance to reach so far into the tail, so this bound pools them all.
  // Over k folds the ratio is 1 / (k - 1), and repeats do not lower it: they meet the same rows.
  const error = Math.sqrt(pooledVariance(table) * Math.max(1 / folds, heldOutRatio));
  const least = error * boundForBest(trials, (table.length - 1) * (folds - 1));
  return ({ difference, pValue }) => pValue < SIGNIFICANCE && Math.abs(difference) >= least;
}
