// Tests over many data sets, with one score from each (Demšar 2006; Benavoli, Corani and Mangili 2016).

import jStat from 'jstat';
import { total } from '../support/arrays.js';
import { SCORE_NOISE } from './direction.js';
import { SIGNIFICANCE, twoSidedPValue } from './significance.js';

/** SciPy counts every way up to these many differences: without ties or zeros, and with them. */
const MAX_EXACT = { plain: 50, tied: 13 };

/** From 1 for the least. Equal values share the mean of their places. */
export function ranksOf(values: readonly number[]): number[] {
  const countOf = (test: (value: number) => boolean): number => values.filter(test).length;
  return values.map(
    (own) =>
      countOf((value) => value < own - SCORE_NOISE) +
      (countOf((value) => Math.abs(value - own) <= SCORE_NOISE) + 1) / 2,
  );
}

/** `ranks` has a row for each data set. The statistic is corrected for ties. Null with under three models. */
export function friedman(ranks: readonly (readonly number[])[]): { statistic: number; pValue: number } | null {
  const models = ranks[0]?.length ?? 0;
  if (models < 3 || ranks.length < 2) return null;
  const centred = ranks.map((row) => row.map((rank) => rank - (models + 1) / 2));
  const between = total(centred[0].map((_, model) => total(centred.map((row) => row[model])) ** 2));
  const within = total(centred.flat().map((rank) => rank ** 2));
  const statistic = within > 0 ? ((models - 1) * between) / within : 0;
  return { statistic, pValue: statistic > 0 ? 1 - jStat.chisquare.cdf(statistic, models - 1) : 1 };
}

/** The two-sided p-value of Wilcoxon's signed-rank test. Differences of 0 are left out. */
export function wilcoxon(all: readonly number[]): number {
  const differences = all.filter((difference) => Math.abs(difference) > SCORE_NOISE);
  if (differences.length === 0) return 1;
  const ranks = ranksOf(differences.map(Math.abs));
  const positive = total(ranks.filter((_, at) => differences[at] > 0));
  const lesser = Math.min(positive, total(ranks) - positive);
  if (all.length > MAX_EXACT[new Set(ranks).size === all.length ? 'plain' : 'tied']) {
    return twoSidedPValue((lesser - total(ranks) / 2) / Math.sqrt(total(ranks.map((rank) => rank ** 2)) / 4));
  }
  // The chance of each sum of ranks, in halves, if every sign were tossed.
  let chances = [1];
  for (const halves of ranks.map((rank) => 2 * rank)) {
    const before = chances;
    chances = Array.from(
      { length: before.length + halves },
      (_, sum) => ((before[sum] ?? 0) + (before[sum - halves] ?? 0)) / 2,
    );
  }
  return Math.min(1, 2 * total(chances.slice(0, 2 * lesser + 1)));
}

/** With fewer data sets, no pair of so many models can differ under Holm's correction, though one wins on them all. */
export function datasetsNeeded(models: number): number {
  return Math.floor(Math.log2((models * (models - 1)) / SIGNIFICANCE)) + 1;
}
