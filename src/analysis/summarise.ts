import { isBetter } from '../metrics/direction.js';
import { meanOf, SIGNIFICANCE } from '../metrics/significance.js';
import type { Difference } from '../metrics/types.js';
import type { CompletedTrial, RunSummary, Trial } from '../store/run.js';
import { aggregateScores, breakdownOf, meanScores, type ScoresOverFolds } from './aggregate.js';
import { type Baseline, fitBaseline } from './baseline.js';
import { effectsOf, gridOf } from './effects.js';
import { type ModelScores, type PairedTester, pairedTesterOf } from './paired-tests.js';
import { pickFinalists, rankTrials, scoreOf } from './rank.js';
import { completedFits, completedFolds, completedTest, errorOf, type SweepFits, type TrialFits } from './trial-fits.js';
import {
  type BaselineEvidence,
  baselineWarnings,
  edgeWarnings,
  fitWarnings,
  flawlessWarnings,
  gapWarnings,
} from './warnings.js';

export type SweepSummary = Pick<
  RunSummary,
  'rankedBy' | 'best' | 'finalists' | 'baseline' | 'effects' | 'warnings' | 'trials'
>;

type OwnFacts = Omit<CompletedTrial, keyof TrialFits | 'status' | 'rank' | 'versusBest' | 'testInterval' | 'mcNemar'> &
  Pick<CompletedTrial, 'test'>;

const NO_DIFFERENCE: Difference = { difference: 0, interval: [0, 0], pValue: 1 };

function evidenceOf(trial: TrialFits, { metric }: SweepFits): ModelScores {
  return {
    folds: completedFolds(trial).flatMap((fit) => fit.heldOut.scores[metric] ?? []),
    test: completedTest(trial)?.predictions,
  };
}

function ranksOf(ranked: readonly TrialFits[], { metric }: SweepFits): number[] {
  const scores = ranked.map((trial) => scoreOf(trial, metric));
  let rank = 1;
  return scores.map((score, place) => {
    if (place > 0 && isBetter(metric, scores[place - 1], score)) rank = place + 1;
    return rank;
  });
}

/** What a trial's own fits say, with no regard to the other trials. */
function describeFits(trial: TrialFits, cv: ScoresOverFolds, classes: readonly string[]): OwnFacts {
  const folds = completedFolds(trial);
  const test = completedTest(trial);
  const fits = completedFits(trial);
  // Sizes and times are those of the fits that ranked it, so that finalists compare with the rest.
  const ranking = folds.length > 0 ? folds : fits;
  return {
    cv: folds.length > 0 ? cv : null,
    test: test?.heldOut.scores ?? null,
    training: {
      cv: folds.length > 0 ? meanScores(folds.map((fit) => fit.training)) : null,
      test: test?.training ?? null,
    },
    breakdown: { cv: breakdownOf(folds, classes), test: breakdownOf(test ? [test] : [], classes) },
    features: meanOf(ranking.map((fit) => fit.features)),
    fitSeconds: meanOf(ranking.map((fit) => fit.seconds)),
    classSizes: classes.map((_, label) => meanOf(ranking.map((fit) => fit.classSizes[label] ?? 0))),
    unconvergedFits: fits.filter((fit) => !fit.converged).length,
  };
}

function describeRanked(
  ranked: readonly TrialFits[],
  finalists: readonly string[],
  sweep: SweepFits,
  tester: PairedTester,
): CompletedTrial[] {
  const heldOut = aggregateScores(ranked.map((trial) => completedFolds(trial).map((fit) => fit.heldOut.scores)));
  const ranks = ranksOf(ranked, sweep);
  const evidence = ranked.map((trial) => evidenceOf(trial, sweep));
  return ranked.map((trial, place) => {
    const versus = place === 0 ? NO_DIFFERENCE : tester.difference(evidence[place], evidence[0]);
    return {
      id: trial.id,
      entry: trial.entry,
      status: 'completed',
      rank: ranks[place],
      params: trial.params,
      ...describeFits(trial, heldOut[place], sweep.data.classes),
      versusBest: versus && { ...versus, tied: versus.pValue >= SIGNIFICANCE },
      testInterval: finalists.includes(trial.id) ? tester.testInterval(evidence[place]) : null,
      mcNemar: place === 0 ? null : tester.mcNemar(evidence[place], evidence[0]),
    };
  });
}

function describeUnranked(trial: TrialFits): Trial {
  const { id, entry, params, unfinished = 'interrupted' } = trial;
  const error = errorOf(trial);
  const outcome = error === undefined ? { status: unfinished } : { status: 'failed' as const, error };
  return { id, entry, ...outcome, params, cv: null, test: null };
}

function describeBaseline(
  { label, cv, tested }: Baseline,
  sweep: SweepFits,
  best: TrialFits | undefined,
  tester: PairedTester,
): BaselineEvidence {
  const { metric } = sweep;
  const evidence = { folds: cv[metric]?.folds, test: tested?.predictions };
  return {
    baseline: { label, cv: cv[metric], test: tested?.scores[metric] ?? null },
    lead: best ? tester.difference(evidenceOf(best, sweep), evidence) : null,
    chance: cv.balancedAccuracy?.folds ?? [],
    onFolds: tester.onFolds,
  };
}

/** Turns a sweep's fits into its ranking, statistics and warnings. A trial that lacks a fold counts as interrupted. */
export function summarise(sweep: SweepFits): SweepSummary {
  const { metric } = sweep;
  const whole = sweep.trials.filter((trial) => completedFolds(trial).length === sweep.folds.length);
  const order = rankTrials(whole, metric);
  const finalists = pickFinalists(order, metric).map(({ id }) => id);
  const tester = pairedTesterOf(sweep);
  const ranked = describeRanked(order, finalists, sweep, tester);
  const described = new Map(order.map((trial, place) => [trial, ranked[place]]));
  const trials = sweep.trials.map((trial) => described.get(trial) ?? describeUnranked(trial));
  const completed = trials.filter((trial) => trial.status === 'completed');
  const grid = gridOf(completed, metric);
  const evidence = describeBaseline(fitBaseline(sweep), sweep, order.at(0), tester);
  const best = ranked.at(0);
  return {
    rankedBy: sweep.folds.length > 0 ? 'cv' : 'test',
    best: best?.id ?? null,
    finalists,
    baseline: evidence.baseline,
    effects: effectsOf(grid, metric, tester.onFolds),
    warnings: [
      ...fitWarnings(sweep, ranked),
      ...(best
        ? [...baselineWarnings(best, metric, evidence), ...gapWarnings(best, metric), ...flawlessWarnings(best)]
        : []),
      ...edgeWarnings(grid, finalists, metric),
    ],
    trials,
  };
}
