// What the best trial is worth: its score without its luck, and whether that beats not reading the texts at all.

import { clamp, direction, isBetter, rangeOf } from '../metrics/direction.js';
import { Jackknife } from '../metrics/intervals.js';
import { meanOf, SIGNIFICANCE } from '../metrics/significance.js';
import { metricEntry, needsMargins, scoresPositive } from '../metrics/table.js';
import { tallyOf } from '../metrics/tally.js';
import type { Interval, Metric } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { joinArrays, total } from '../support/arrays.js';
import { counted, formatCount, listed, quoted } from '../support/wording.js';
import type { BlindPredictor, Target } from '../targets/common/target.js';
import { targetOf } from '../targets/kinds.js';
import { hasIndependentTest } from './digest.js';
import { type Contender, correctForLuck, inflationOf } from './lucky-winner.js';
import type { FoldTest } from './paired-tests.js';
import { finalistPredictions } from './predictions.js';
import { cellsOf } from './run/breakdown.js';
import { heldOutLabels, targetOfRun } from './run/held-out-rows.js';
import { bestTrial, expectedScore } from './run/scores.js';
import type { CompletedTrial, CorrectedScore, LabelBlind, RunSummary } from './run/summary.js';
import type { SweepFits } from './trial-fits.js';

/** A model that gives classes less than this share of their rows has all but stopped predicting them. */
const HARDLY_EVER = 0.1;

/** The winner's predictions for the rows that its quoted score is from. */
interface HeldOut {
  readonly target: Target;
  readonly jackknife: Jackknife;
  readonly predictions: Predictions;
}

function heldOutOf(sweep: SweepFits, best: CompletedTrial): HeldOut | undefined {
  const [stored] = finalistPredictions(sweep, [best.id]);
  if (!stored) return undefined;
  const inflation = stored.source === 'folds' ? inflationOf(sweep.folds).score : 1;
  const target = targetOf(sweep.data);
  const jackknife = new Jackknife({ ...stored, target }, sweep.metric, inflation);
  return { target, jackknife, predictions: stored.predictions };
}

/** How far below and above a score its interval reaches; with a constant rival, that of the lead over it. */
function reachOf({ target, jackknife, predictions }: HeldOut, rival?: BlindPredictor): Interval | null {
  if (rival?.strategy === 'constant') {
    const lead = jackknife.difference(predictions, target.baselines.constantPredictions(rival, predictions));
    return lead && [lead.interval[0] - lead.difference, lead.interval[1] - lead.difference];
  }
  const [score, interval] = [jackknife.score(predictions), jackknife.interval(predictions)];
  return score === null || !interval ? null : [interval[0] - score, interval[1] - score];
}

function correctedScoreOf(sweep: SweepFits, contenders: readonly Contender[], heldOut?: HeldOut): CorrectedScore {
  const { metric, folds, seed } = sweep;
  const score = correctForLuck(contenders, metric, inflationOf(folds).luck, seed);
  const [low, high] = (heldOut && reachOf(heldOut))?.map((reach) => clamp(score + reach, rangeOf(metric))) ?? [];
  return { score, interval: low === undefined ? null : [low, high] };
}

/** The best predictor for the rows that the quoted score is from, and its score on each fold and then the test set. */
function blindScores(sweep: SweepFits): { predictor: BlindPredictor; scores: (number | null)[] } {
  const { data, folds, test, metric } = sweep;
  const { baselines } = targetOf(data);
  const labels = [...folds, ...(test ? [test] : [])].map((partition) => heldOutLabels(data.labels, partition));
  const predictor = baselines.bestBlind(joinArrays(Int32Array, test ? labels.slice(-1) : labels), metric);
  return { predictor, scores: labels.map((own) => baselines.blindScore(predictor, own, metric)) };
}

/** `contenders` are the distinct results, best first. */
export function judgeWinner(
  sweep: SweepFits,
  best: CompletedTrial | undefined,
  contenders: readonly Contender[],
  onFolds: FoldTest,
): Required<Pick<RunSummary, 'labelBlind' | 'correctedScore'>> {
  const { metric, data } = sweep;
  const { predictor, scores } = blindScores(sweep);
  const folds = scores.slice(0, sweep.folds.length).filter((score) => score !== null);
  const test = scores[sweep.folds.length] ?? null;
  const blind = {
    ...targetOf(data).baselines.named(predictor, data.classes),
    cv: folds.length > 0 ? meanOf(folds) : null,
    test,
  };
  if (!best || contenders.length === 0) return { labelBlind: { ...blind, verdict: null }, correctedScore: null };

  const heldOut = heldOutOf(sweep, best);
  const correctedScore = hasIndependentTest(sweep) ? null : correctedScoreOf(sweep, contenders, heldOut);
  const [score, floor] = [correctedScore?.score ?? best.test?.[metric] ?? null, sweep.test ? test : blind.cv];
  const verdict = (): LabelBlind['verdict'] => {
    if (score === null || floor === null) return null;
    if (!isBetter(metric, score, floor)) return 'notBetter';
    const reach = heldOut && reachOf(heldOut, predictor);
    if (reach?.every((end) => isBetter(metric, score + end, floor))) return 'better';
    // The folds can settle what a small test set leaves open, if the lead is beyond the luck of any trial.
    const lead = correctedScore?.interval ? null : onFolds(best.cv?.[metric]?.folds ?? [], folds);
    const isReal = lead && direction(metric) * lead.difference > 0 && lead.pValue < SIGNIFICANCE / contenders.length;
    return isReal ? 'better' : 'unclear';
  };
  return { labelBlind: { ...blind, verdict: verdict() }, correctedScore };
}

/** A run that was stored without one gets it from its class sizes, and a rougher verdict. */
export function labelBlindOf(run: RunSummary): LabelBlind | undefined {
  const best = bestTrial(run);
  if (run.labelBlind || !best) return run.labelBlind;
  const { metric } = run;
  const { baselines } = targetOfRun(run);
  const labels = [best.breakdown.cv, best.breakdown.test].map(
    (own) => own && Int32Array.from(own.perClass.flatMap(({ rows }, label) => new Array<number>(rows).fill(label))),
  );
  const predictor = baselines.bestBlind(labels[1] ?? labels[0] ?? new Int32Array(), metric);
  const [cv, test] = labels.map((own) => own && baselines.blindScore(predictor, own, metric));
  const [score, floor] = [expectedScore(run), test ?? cv];
  const isClear = (best.testInterval ?? best.cv?.[metric]?.folds ?? []).every((end) => isBetter(metric, end, floor));
  const verdict =
    score === null || floor === null
      ? null
      : !isBetter(metric, score, floor)
        ? 'notBetter'
        : isClear
          ? 'better'
          : 'unclear';
  return { ...baselines.named(predictor, run.classes), cv, test, verdict };
}

export function blindName({ strategy, label, labels }: LabelBlind): string {
  if (labels) {
    if (labels.length === 0) return 'never giving a label';
    return `always giving ${labels.length > 3 ? `the ${formatCount(labels.length)} commonest labels` : listed(labels)}`;
  }
  if (label !== null) return `always predicting ${quoted(label)}`;
  return strategy === 'random' ? 'guessing at random' : 'predicting the share of each class';
}

/** A sentence, if the trial gives nearly every row one class, or hardly any row the class that `metric` is about. */
export function degeneracyOf(
  { breakdown }: CompletedTrial,
  positive: string | null,
  metric: Metric,
): string | undefined {
  const heldOut = breakdown.test ?? breakdown.cv;
  if (!heldOut) return undefined;
  const { perClass } = heldOut;
  const rows = total(perClass.map((own) => own.rows));
  if (heldOut.rows !== undefined) {
    const all = total(heldOut.perClass.map(({ predicted }) => predicted));
    const isFar = Math.min(all, rows) < HARDLY_EVER * Math.max(all, rows);
    if (!isFar || metricEntry(metric).reads !== 'labels') return undefined;
    const where = counted(heldOut.rows, breakdown.test ? 'test row' : 'held-out prediction');
    return `It gives ${counted(all, 'label')} to ${where} that have ${formatCount(rows)}.`;
  }
  const given = tallyOf(cellsOf(heldOut), perClass.length).predicted;
  const commonest = given.indexOf(Math.max(...given));
  const sought = perClass.findIndex(({ label }) => label === positive);
  // A ranking or a probability can be good, whichever side of the threshold it falls.
  if (rows === 0 || needsMargins(metric)) return undefined;
  const label =
    rows - given[commonest] < HARDLY_EVER * (rows - perClass[commonest].rows)
      ? commonest
      : scoresPositive(metric, false) && sought >= 0 && given[sought] < HARDLY_EVER * perClass[sought].rows
        ? sought
        : undefined;
  if (label === undefined) return undefined;
  return (
    `It predicts ${quoted(perClass[label].label)} for ${formatCount(given[label])} of ` +
    `${counted(rows, breakdown.test ? 'test row' : 'held-out prediction')}, where ${formatCount(perClass[label].rows)} have that class.`
  );
}
