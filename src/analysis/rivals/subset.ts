// A trial that covers only some rows, against the best ranked trial on those rows.

import jStat from 'jstat';
import { direction } from '../../metrics/direction.js';
import { Jackknife } from '../../metrics/intervals.js';
import { holm, meanOf, SIGNIFICANCE, twoSidedPValue, varianceOf } from '../../metrics/significance.js';
import type { Metric, ScoredRows } from '../../metrics/types.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { frequencies, total } from '../../support/arrays.js';
import type { Subset } from '../run/summary.js';

/** Three tests are made, and a random sample should hardly ever fail one. */
const UNLIKELY = 0.002;
/** In standard deviations. With many rows, a harmless difference is still beyond chance. */
const LEAST_EFFECT = 0.15;
const MIN_ROWS = 20;

/** By accuracy where the run's metric needs scores that one of them lacks. The verdict is left to `withVerdicts`. */
export function compareOnSubset(
  rows: ScoredRows,
  own: Predictions,
  best: { readonly id: string; readonly predictions: Predictions },
  wanted: Metric,
  inflation: number,
): Subset {
  const measure = (metric: Metric) => {
    const jackknife = new Jackknife(rows, metric, inflation);
    return { metric, jackknife, scores: [own, best.predictions].map((each) => jackknife.score(each)) };
  };
  const { metric, jackknife, scores } =
    [measure(wanted)].find((one) => !one.scores.includes(null)) ?? measure('accuracy');
  const [score, bestScore] = scores as number[];
  const difference = score - bestScore;
  const tested = jackknife.difference(own, best.predictions) ?? { difference, interval: [-1, 1], pValue: 1 };
  return { rows: rows.labels.length, score, bestScore, ...tested, verdict: 'unclear', metric, against: best.id };
}

/** For the trials of one entry. Holm's correction keeps the luckiest of many prompts from looking better. */
export function withVerdicts(subsets: readonly Subset[]): Subset[] {
  const adjusted = holm(subsets.map(({ pValue }) => pValue));
  return subsets.map((own, at) => ({
    ...own,
    verdict: adjusted[at] >= SIGNIFICANCE ? 'unclear' : direction(own.metric) * own.difference > 0 ? 'better' : 'worse',
  }));
}

export interface RowFacts {
  readonly isCovered: boolean;
  readonly stratum: number;
  readonly bytes: number;
  /** Whether the best trial got it right. */
  readonly isRight: number;
}

/** The ways in which the covered rows differ from the rest by more than a random sample would. */
export function differencesFromRest(all: readonly RowFacts[]): string[] {
  const [covered, rest] = [true, false].map((side) => all.filter(({ isCovered }) => isCovered === side));
  if (Math.min(covered.length, rest.length) < MIN_ROWS) return [];
  const size = 1 / (1 / covered.length + 1 / rest.length);
  const shifted = (measure: (row: RowFacts) => number, words: readonly [lower: string, higher: string]): string[] => {
    const effect = (meanOf(covered.map(measure)) - meanOf(rest.map(measure))) / Math.sqrt(varianceOf(all.map(measure)));
    const isReal = Math.abs(effect) > LEAST_EFFECT && twoSidedPValue(effect * Math.sqrt(size)) < UNLIKELY;
    return isReal ? [words[Number(effect > 0)]] : [];
  };
  // Pearson's test, over the classes that are large enough for it.
  const [inAll, inCovered] = [all, covered].map((rows) => frequencies(rows.map(({ stratum }) => stratum)));
  const share = covered.length / all.length;
  const terms = [...inAll]
    .filter(([, rows]) => rows * Math.min(share, 1 - share) >= 3)
    .map(([stratum, rows]) => ((inCovered.get(stratum) ?? 0) - share * rows) ** 2 / (rows * share * (1 - share)));
  const isMixOff =
    total(terms) > size * LEAST_EFFECT ** 2 &&
    1 - jStat.chisquare.cdf(total(terms), Math.max(1, terms.length - 1)) < UNLIKELY;
  return [
    ...(isMixOff ? ['have another mix of classes'] : []),
    ...shifted(({ bytes }) => Math.log1p(bytes), ['are shorter', 'are longer']),
    ...shifted(({ isRight }) => isRight, ['are harder for the best trial', 'are easier for the best trial']),
  ];
}
