// What a suite's tables show, and what they do not, as sentences.

import { datasetsNeeded } from '../metrics/rank-tests.js';
import { SIGNIFICANCE } from '../metrics/significance.js';
import { counted } from '../support/wording.js';
import { shortOption } from './run/trial-names.js';
import { type SuiteChoice, type SuiteSummary, stateIn } from './suite-summary.js';

const pValueText = (pValue: number): string => (pValue < 0.001 ? 'p < 0.001' : `p = ${Number(pValue.toPrecision(2))}`);

export const completedOf = ({ runs }: SuiteSummary): number =>
  runs.filter(({ status }) => status === 'completed').length;

function proof(suite: SuiteSummary, ranked: readonly string[]): string {
  const { friedman, pairs } = suite;
  const [datasets, needed] = [completedOf(suite), datasetsNeeded(ranked.length)];
  if (datasets < needed) {
    return `That is too few to prove any model better than another: ${ranked.length} models need at least ${needed} data sets.`;
  }
  if (friedman && friedman.pValue >= SIGNIFICANCE) {
    return `The ranks could be chance (Friedman's test, ${pValueText(friedman.pValue)}).`;
  }
  const proven = pairs.filter(({ model, differs, wins, losses }) => model === ranked[0] && differs && wins > losses);
  const overall = friedman ? `The models differ (Friedman's test, ${pValueText(friedman.pValue)}). ` : '';
  const rivals =
    proven.length === 0
      ? 'is proven better than no single rival'
      : `is proven better than ${proven.map(({ other }) => other).join(', ')}`;
  return `${overall}By Wilcoxon's test with Holm's correction, ${ranked[0]} ${rivals}.`;
}

export function suiteVerdict(suite: SuiteSummary): string[] {
  const ranked = suite.models.filter(({ meanRank }) => meanRank !== null);
  if (completedOf(suite) === 0) return ['No data set has completed.'];
  if (ranked.length < 2) return ['There are no ranks: those need two models that have a score on every data set.'];
  const [{ meanRank }] = ranked;
  const leaders = ranked
    .filter((own) => Math.abs(Number(own.meanRank) - Number(meanRank)) < 1e-9)
    .map(({ model }) => model);
  const lead = `${leaders.join(' and ')} ${leaders.length > 1 ? 'share' : 'has'} the best mean rank, ${meanRank?.toFixed(2)}`;
  const metrics = [...new Set(suite.runs.flatMap(({ status, metric }) => (status === 'completed' ? metric : [])))];
  const basis = metrics.length > 1 ? `each by its own metric (${metrics.join(', ')})` : `by ${metrics[0]}`;
  return [
    `Over ${counted(completedOf(suite), 'data set')}, ranked ${basis}, ${lead}.`,
    proof(
      suite,
      ranked.map(({ model }) => model),
    ),
  ];
}

/** What is left out of the means, and what flatters a score. */
export function suiteCautions(suite: SuiteSummary): string[] {
  const { runs, models } = suite;
  const missing = runs.filter(({ status }) => status !== 'completed');
  const unranked = models.filter(({ meanRank }) => meanRank === null).map(({ model }) => model);
  const names = (some: typeof runs): string => some.map(({ dataset }) => dataset).join(', ');
  const flattered = runs.filter(
    ({ status, basis, trials }, at) =>
      status === 'completed' && basis !== 'test' && trials > models.filter((own) => own.trials[at]).length,
  );
  return [
    missing.length > 0 &&
      `Means, ranks and tests leave out ${missing.map((run) => `${run.dataset} (${stateIn(suite, run)})`).join(', ')}.`,
    unranked.length > 0 &&
      unranked.length < models.length &&
      `Not ranked, for want of a score on every data set: ${unranked.join(', ')}.`,
    flattered.length > 0 &&
      `On ${names(flattered)}, the rows that picked each model's best trial also score it, which favours models with more trials.`,
  ].filter((caution) => caution !== false);
}

export const choiceName = ({ option, model, value, against }: SuiteChoice): string =>
  `${model ? `${model} ` : ''}${shortOption(option)} ${value}, against ${against}`;

/** Of the data sets that completed. */
export function choiceVerdict({ better, worse }: SuiteChoice, datasets: number): string {
  return datasets < 2 ? '' : better === datasets ? 'helped everywhere' : worse === datasets ? 'hurt everywhere' : '';
}

/** The longest runs of neighbours in rank among which no pair is proven to differ, each by its first and last place. */
export function undividedGroups({ models, pairs }: SuiteSummary): [number, number][] {
  const ranked = models.filter(({ meanRank }) => meanRank !== null).map(({ model }) => model);
  const isDivided = (some: readonly string[]): boolean =>
    pairs.some(({ model, other, differs }) => differs && some.includes(model) && some.includes(other));
  const ends = ranked.map((_, first) => ranked.findLastIndex((_, last) => !isDivided(ranked.slice(first, last + 1))));
  return ends.flatMap((last, first): [number, number][] =>
    last > first && last !== ends[first - 1] ? [[first, last]] : [],
  );
}
