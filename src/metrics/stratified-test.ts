// Do some rows fare worse than the other rows of their strata? A stratified rank test with Savage's scores, which
// weigh the worst rows most. Where a row is just right or wrong, it is a weighted Mantel-Haenszel test.

import { SCORE_NOISE } from './direction.js';
import { twoSidedPValue } from './significance.js';
import type { Units } from './types.js';

/** Each distinct loss gets the mean of its ranks' expected exponential order statistics, less 1: they sum to 0. */
function savageScores(counts: ReadonlyMap<number, number>, size: number): Map<number, number> {
  let [score, left] = [0, size];
  return new Map(
    [...counts]
      .sort(([a], [b]) => a - b)
      .map(([loss, rows]) => {
        let sum = 0;
        for (let row = 0; row < rows; row++) {
          score += 1 / left--;
          sum += score;
        }
        return [loss, counts.size > 1 ? sum / rows - 1 : 0];
      }),
  );
}

/** The sum, over units, of the products of every two of a unit's rows. */
function crossProducts(rows: Int32Array, { of, sizes }: Units, valueAt: (row: number) => number): number {
  const sums = new Float64Array(sizes.length);
  let products = 0;
  for (const row of rows) {
    const value = valueAt(row);
    products += 2 * value * sums[of[row]];
    sums[of[row]] += value;
  }
  return products;
}

/** Gives a test of any of the rows against the rest. `excess` is positive if their losses are higher. */
export function stratifiedTest(
  losses: Float64Array,
  strata: Int32Array,
  units: Units,
): (places: Int32Array) => { excess: number; pValue: number } {
  const rounded = losses.map((loss) => Math.round(loss / SCORE_NOISE));
  const counts: Map<number, number>[] = [];
  const sizes: number[] = [];
  strata.forEach((stratum, row) => {
    counts[stratum] ??= new Map();
    counts[stratum].set(rounded[row], (counts[stratum].get(rounded[row]) ?? 0) + 1);
    sizes[stratum] = (sizes[stratum] ?? 0) + 1;
  });
  const byLoss = counts.map((own, stratum) => savageScores(own, sizes[stratum]));
  const scores = rounded.map((loss, row) => byLoss[strata[row]].get(loss) as number);
  const [squares, cubes, absoluteCubes] = [0, 1, 2].map(() => new Float64Array(sizes.length));
  scores.forEach((score, row) => {
    squares[strata[row]] += score * score;
    cubes[strata[row]] += score * score * score;
    absoluteCubes[strata[row]] += Math.abs(score * score * score);
  });

  const grouped = strata.map((_, row) => row).filter((row) => units.sizes[units.of[row]] > 1);
  const spreadAt = (row: number): number => Math.sqrt(squares[strata[row]] / sizes[strata[row]]);
  const correlation =
    crossProducts(grouped, units, (row) => scores[row]) / (crossProducts(grouped, units, spreadAt) || 1);
  // A few large units give an unsure variance, as a few rows would.
  const degrees = Math.max(1, strata.length ** 2 / units.sizes.reduce((sum, size) => sum + size * size, 0) - 1);

  return (places) => {
    const isInside = new Uint8Array(strata.length);
    const inside = new Float64Array(sizes.length);
    let excess = 0;
    for (const place of places) {
      isInside[place] = 1;
      inside[strata[place]]++;
      excess += scores[place];
    }
    // The moments of the excess, were the rows drawn at random from each stratum.
    let [variance, third, absoluteThird] = [0, 0, 0];
    sizes.forEach((size, stratum) => {
      const pairs = (inside[stratum] * (size - inside[stratum])) / (size * (size - 1) || 1);
      variance += pairs * squares[stratum];
      absoluteThird += pairs * absoluteCubes[stratum];
      if (size > 2) third += (pairs * cubes[stratum] * (size - 2 * inside[stratum])) / (size - 2);
    });
    if (variance <= SCORE_NOISE) return { excess: 0, pValue: 1 };

    // Rows of a unit err together: by as much as all units suggest, or as these ones do if that is more.
    const side = (row: number): number => isInside[row] - inside[strata[row]] / sizes[strata[row]];
    const together = Math.max(
      0,
      correlation * crossProducts(grouped, units, (row) => side(row) * spreadAt(row)),
      crossProducts(grouped, units, (row) => side(row) * scores[row]),
    );
    // Mistakes are few and whole, so half of one is given back, and the long tail is a gamma's (Wilson and Hilferty).
    const z = Math.max(0, Math.abs(excess) - absoluteThird / variance / 2) / Math.sqrt(variance + together);
    const skew = (Math.sign(excess) * third) / variance ** 1.5;
    const corrected = skew > 1e-6 ? Math.min(z, (6 / skew) * (Math.cbrt(1 + (skew * z) / 2) - 1) + skew / 6) : z;
    return { excess, pValue: twoSidedPValue(corrected, degrees) };
  };
}
