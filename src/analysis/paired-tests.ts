import { HELD_OUT, rowsWith } from '../data/partition.js';
import { Jackknife } from '../metrics/intervals.js';
import { correctedTTest, mcNemar } from '../metrics/significance.js';
import type { Difference, Interval } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { countRows, heldOutRatioOf, scoredRows } from './run/held-out-rows.js';
import type { SweepFits } from './trial-fits.js';

/** What is known of one model: its scores on the folds, and its predictions on the test set. */
export interface ModelScores {
  readonly folds: readonly number[] | undefined;
  readonly test: Predictions | undefined;
}

export type FoldTest = (scores: readonly number[], others: readonly number[]) => Difference | null;

/** The paired tests that a sweep's split allows. Each gives null where the evidence is lacking. */
export interface PairedTester {
  readonly onFolds: FoldTest;
  /** On what ranks the trials: the folds, or without folds the test rows. */
  difference(first: ModelScores, second: ModelScores): Difference | null;
  onTest(first: ModelScores, second: ModelScores): Difference | null;
  testInterval(model: ModelScores): Interval | null;
  mcNemar(first: ModelScores, second: ModelScores): number | null;
}

export function pairedTesterOf(sweep: SweepFits): PairedTester {
  const { folds, test, metric } = sweep;
  const heldOutRatio = heldOutRatioOf(folds);
  const heldOutRows = countRows(folds, HELD_OUT) / folds.length;
  const onFolds: FoldTest = (scores, others) => correctedTTest(scores, others, heldOutRatio, heldOutRows);
  const rows = scoredRows(sweep, test ? rowsWith(test, HELD_OUT) : new Int32Array(0));
  const jackknife = new Jackknife(rows, metric);
  const onTest: PairedTester['onTest'] = (first, second) =>
    first.test && second.test ? jackknife.difference(first.test, second.test) : null;
  return {
    onFolds,
    onTest,
    difference: (first, second) =>
      folds.length > 0 ? onFolds(first.folds ?? [], second.folds ?? []) : onTest(first, second),
    testInterval: (model) => (model.test ? jackknife.interval(model.test) : null),
    mcNemar: (first, second) => (first.test && second.test ? mcNemar(rows, first.test, second.test).pValue : null),
  };
}
