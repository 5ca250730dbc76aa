import type { Partition } from '../data/partition.js';
import { kindOf } from '../experiment/trial.js';
import { isBetter } from '../metrics/direction.js';
import { meanOf } from '../metrics/significance.js';
import { metricsFor } from '../metrics/table.js';
import type { Difference, Metric } from '../metrics/types.js';
import { groupBy } from '../support/arrays.js';
import { fullText, Messages, privateText, safe } from '../support/messages.js';
import { targetOf } from '../targets/kinds.js';
import { aggregateScores, breakdownOf, meanScores, type ScoresOverFolds } from './aggregate.js';
import { majorityBaseline } from './baseline.js';
import { digester } from './digest.js';
import { effectsOf, gridOf } from './effects.js';
import { checkGoal, goalWarnings } from './goals.js';
import type { Contender } from './lucky-winner.js';
import { type ModelScores, type PairedTester, pairedTesterOf } from './paired-tests.js';
import { pickFinalists, rankTrials, scoreOf } from './rank.js';
import { heldOutRatioOf } from './run/held-out-rows.js';
import { isRanked, versusBest } from './run/scores.js';
import type { CompletedTrial, RunSummary, Trial } from './run/summary.js';
import { worseThanBest } from './ties.js';
import { completedFits, completedFolds, completedTest, errorOf, type SweepFits, type TrialFits } from './trial-fits.js';
import { convergenceMessages, edgeWarnings, fitWarnings, winnerWarnings } from './warnings.js';
import { judgeWinner } from './winner.js';

export type SweepSummary = Pick<
  RunSummary,
  | 'rankedBy'
  | 'best'
  | 'finalists'
  | 'baseline'
  | 'labelBlind'
  | 'correctedScore'
  | 'effects'
  | 'notes'
  | 'warnings'
  | 'privateWarnings'
  | 'trials'
>;

type OwnFacts = Omit<
  CompletedTrial,
  keyof TrialFits | 'kind' | 'status' | 'rank' | 'versusBest' | 'testInterval' | 'mcNemar'
> &
  Pick<CompletedTrial, 'test'>;

/** Trials with the same score and predictions. */
type Result = Contender & { readonly trials: readonly TrialFits[] };

const NO_DIFFERENCE: Difference = { difference: 0, interval: [0, 0], pValue: 1 };

/** The distinct results of the trials that have a score, best first. */
function resultsOf(ranked: readonly TrialFits[], sweep: SweepFits): Result[] {
  const digest = digester(sweep);
  const partitions = sweep.folds.length > 0 ? sweep.folds : [sweep.test as Partition];
  const scored = ranked.flatMap((trial) => {
    const score = scoreOf(trial, sweep.metric);
    const digests = completedFits(trial)
      .slice(0, partitions.length)
      .flatMap((fit, index) => fit.digest ?? (fit.predictions ? digest(partitions[index], fit.predictions) : []));
    return score === null ? [] : { trial, score, digests };
  });
  const alike = groupBy(scored, ({ score, digests }) => [score, ...digests.map((own) => own.fingerprint)].join());
  return Array.from(alike.values(), (same) => ({ ...same[0], trials: same.map(({ trial }) => trial) }));
}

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
function describeFits(trial: TrialFits, cv: ScoresOverFolds, { data, metric }: SweepFits): OwnFacts {
  const { classes } = data;
  const wanted = metricsFor(targetOf(data), metric);
  const kept = <T extends Record<Metric, unknown>>(scores: T | undefined | false): T | null =>
    scores ? (Object.fromEntries(wanted.map((own) => [own, scores[own]])) as T) : null;
  const folds = completedFolds(trial);
  const test = completedTest(trial);
  const fits = completedFits(trial);
  // Sizes and times are those of the fits that ranked it, so that finalists compare with the rest.
  const ranking = folds.length > 0 ? folds : fits;
  return {
    cv: kept(folds.length > 0 && cv),
    test: kept(test?.heldOut.scores),
    training: {
      cv: kept(folds.length > 0 && meanScores(folds.map((fit) => fit.training))),
      test: kept(test?.training),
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
  results: readonly Result[],
  finalists: readonly string[],
  sweep: SweepFits,
  tester: PairedTester,
): CompletedTrial[] {
  const heldOut = aggregateScores(ranked.map((trial) => completedFolds(trial).map((fit) => fit.heldOut.scores)));
  const ranks = ranksOf(ranked, sweep);
  const evidence = ranked.map((trial) => evidenceOf(trial, sweep));
  const isWorse = worseThanBest(
    results.map(({ trials }) => evidenceOf(trials[0], sweep).folds ?? []),
    results.length + sweep.trials.filter(({ unfinished }) => unfinished === 'eliminated').length,
    heldOutRatioOf(sweep.folds),
  );
  const firstAlike = new Map(results.flatMap(({ trials: [first, ...rest] }) => rest.map((trial) => [trial, first.id])));
  return ranked.map((trial, place) => {
    const versus = place === 0 ? NO_DIFFERENCE : tester.difference(evidence[place], evidence[0]);
    const goal = finalists.includes(trial.id) ? checkGoal(sweep, trial) : undefined;
    return {
      id: trial.id,
      entry: trial.entry,
      kind: kindOf(trial.params),
      status: 'completed',
      rank: ranks[place],
      params: trial.params,
      ...describeFits(trial, heldOut[place], sweep),
      versusBest: versus && versusBest(versus, !isWorse(versus)),
      ...(firstAlike.has(trial) && { sameAs: firstAlike.get(trial) }),
      testInterval: finalists.includes(trial.id) ? tester.testInterval(evidence[place]) : null,
      ...(place > 0 && finalists.includes(trial.id) && { testVersusBest: tester.onTest(evidence[place], evidence[0]) }),
      ...(goal && { goal }),
      ...(trial.testOnly && { testOnly: true }),
      ...trial.rival,
      mcNemar: place === 0 ? null : tester.mcNemar(evidence[place], evidence[0]),
    };
  });
}

function describeUnranked(trial: TrialFits, rank: number): Trial {
  const { id, entry, params, rival, unfinished = 'interrupted' } = trial;
  if (trial.partial && rival) {
    const none = { cv: null, test: null };
    return {
      ...{ id, entry, kind: 'outside', status: 'completed', rank, params, partial: true, ...rival },
      ...{ ...none, training: none, breakdown: none, versusBest: null, testInterval: null, mcNemar: null },
      ...{ features: 0, fitSeconds: 0, classSizes: [], unconvergedFits: 0 },
    };
  }
  const error = errorOf(trial);
  const outcome =
    error === undefined
      ? { status: unfinished }
      : { status: 'failed' as const, error: fullText(error), privateError: privateText(error) };
  return { id, entry, kind: kindOf(params), ...outcome, params, cv: null, test: null };
}

/** Turns a sweep's fits into its ranking, statistics and warnings. A trial that lacks a fold counts as interrupted. */
export function summarise(sweep: SweepFits): SweepSummary {
  const { metric } = sweep;
  const whole = sweep.trials.filter((trial) => completedFolds(trial).length === sweep.folds.length);
  const testOnly = rankTrials(
    sweep.trials.filter((trial) => trial.testOnly),
    metric,
  );
  const order = [...rankTrials(whole, metric), ...testOnly];
  const finalists = [...pickFinalists(whole, metric), ...testOnly].map(({ id }) => id);
  const tester = pairedTesterOf(sweep);
  const results = resultsOf(order, sweep);
  const ranked = describeRanked(order, results, finalists, sweep, tester);
  const described = new Map(order.map((trial, place) => [trial, ranked[place]]));
  const trials = sweep.trials.map((trial) => described.get(trial) ?? describeUnranked(trial, order.length + 1));
  const completed = trials.filter(isRanked);
  const grid = gridOf(completed, metric);
  const best = ranked.at(0);
  const convergence = convergenceMessages(sweep, finalists);
  const worth = judgeWinner(sweep, best, results, tester.onFolds);
  const messages = new Messages();
  convergence.notes.forEach(messages.note);
  [
    ...convergence.warnings.map(safe),
    ...fitWarnings(sweep, ranked),
    ...goalWarnings(ranked).map(safe),
    ...(best ? winnerWarnings(best, worth, sweep) : []).map(safe),
    ...edgeWarnings(grid, finalists, metric).map(safe),
  ].forEach(messages.warn);
  return {
    rankedBy: sweep.folds.length > 0 ? 'cv' : 'test',
    best: best?.id ?? null,
    finalists,
    baseline: majorityBaseline(sweep),
    ...worth,
    effects: effectsOf(grid, metric, tester.onFolds),
    ...messages.recorded(),
    trials,
  };
}
