// Is the test score further from the folds' than chance allows?

import type { Finding } from '../analysis/run/checks.js';
import { countRows } from '../analysis/run/held-out-rows.js';
import { TRAINING } from '../data/partition.js';
import { direction, rangeOf } from '../metrics/direction.js';
import { Jackknife } from '../metrics/intervals.js';
import { NORMAL_QUANTILE } from '../metrics/significance.js';
import { safe } from '../support/messages.js';
import type { Evidence, HeldOutRows } from './evidence.js';

/** Standard errors that hold 99% of chance gaps. */
const CHANCE_REACH = 2.576;
/** A smaller gap changes no decision. For scores past 1, it is a share of the score. */
const SMALLEST_GAP = 0.02;

/** The standard error of a score, from the low (0) or high (1) end of its interval. */
function errorTowards(end: number, { scored, metric, inflation, predictions }: HeldOutRows): number {
  const jackknife = new Jackknife(scored, metric, inflation);
  const score = jackknife.score(predictions) ?? 0;
  return Math.abs((jackknife.interval(predictions)?.[end] ?? score) - score) / NORMAL_QUANTILE;
}

/** `onFolds` has the winner's out-of-fold predictions, if the run kept them. */
export function testGapCheck({ best, run: { metric }, split }: Evidence, onFolds: HeldOutRows | undefined): Finding {
  const [cv, test] = [best.cv?.[metric], best.test?.[metric]];
  if (!cv || typeof test !== 'number' || !best.testInterval)
    return ['skipped', safe('It takes both folds and a test set to compare their scores.')];
  const gap = test - cv.mean;
  const isHigher = Number(gap > 0);
  const foldError = Math.max(cv.std / Math.sqrt(cv.folds.length), onFolds ? errorTowards(isHigher, onFolds) : 0);
  const testError = Math.abs(best.testInterval[1 - isHigher] - test) / NORMAL_QUANTILE;
  // The tested model had more rows than a fold's, and mistakes fall at best as the root of the rows.
  const isBetter = direction(metric) * gap > 0;
  const rowShare = countRows(split.folds, TRAINING) / split.folds.length / countRows([split.training], TRAINING);
  const perfect = rangeOf(metric)[Number(direction(metric) > 0)];
  const learned = isBetter ? Math.abs(perfect - cv.mean) * (1 - Math.sqrt(rowShare)) : 0;
  const allowed =
    learned + Math.max(CHANCE_REACH * Math.hypot(foldError, testError), SMALLEST_GAP * Math.max(1, Math.abs(cv.mean)));
  const scores = `The best trial's ${metric} is ${test.toFixed(3)} on the test set and ${cv.mean.toFixed(3)} on the folds`;
  if (Math.abs(gap) <= allowed) return ['passed', safe(`${scores}. The gap is small, or could be chance.`)];
  const advice = isBetter
    ? 'The test rows are easier, so expect their score only on rows like them.'
    : 'The folds flatter it, so go by the test score. If rows share an author, a source or a period, set split.group or split.time.';
  return ['warning', safe(`${scores}: further apart than chance allows. ${advice}`)];
}
