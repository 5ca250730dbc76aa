// What the best trial is worth: its score without its luck, and whether that beats not reading the texts at all.

import { classesOf } from '../data/dataset.js';
import { HELD_OUT } from '../data/partition.js';
import { classRowCounts } from '../data/split-warnings.js';
import { tallyOf } from '../metrics/confusion.js';
import { bestConstantSet, constantPredictions, constantScore } from '../metrics/constant-sets.js';
import { clamp, direction, isBetter, needsMargins, rangeOf } from '../metrics/direction.js';
import { Jackknife } from '../metrics/intervals.js';
import { type BlindPredictor, bestBlindPredictor, blindScore } from '../metrics/label-blind.js';
import { heldOutLabels } from '../metrics/partitions.js';
import { meanOf, SIGNIFICANCE } from '../metrics/significance.js';
import { type Interval, type Metric, scoresPositive } from '../metrics/types.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { total } from '../support/arrays.js';
import { counted, formatCount, listed, quoted } from '../support/wording.js';
import { hasIndependentTest } from './digest.js';
import { type Contender, correctForLuck, inflationOf } from './lucky-winner.js';
import type { FoldTest } from './paired-tests.js';
import { finalistPredictions } from './predictions.js';
import { cellsOf } from './run/breakdown.js';
import { bestTrial, classesOfRun, expectedScore } from './run/scores.js';
import type { CompletedTrial, CorrectedScore, LabelBlind, RunSummary } from './run/summary.js';
import type { SweepFits } from './trial-fits.js';

/** A model that gives classes less than this share of their rows has all but stopped predicting them. */
const HARDLY_EVER = 0.1;

/** The winner's predictions for the rows that its quoted score is from. */
interface HeldOut {
  readonly jackknife: Jackknife;
  readonly predictions: Predictions;
}

function heldOutOf(sweep: SweepFits, best: CompletedTrial): HeldOut | undefined {
  const [stored] = finalistPredictions(sweep, [best.id]);
  if (!stored) return undefined;
  const inflation = stored.source === 'folds' ? inflationOf(sweep.folds).score : 1;
  const jackknife = new Jackknife({ ...stored, classes: classesOf(sweep.data) }, sweep.metric, inflation);
  return { jackknife, predictions: stored.predictions };
}

/** How far below and above a score its interval reaches; with a constant rival, that of the lead over it. */
function reachOf({ jackknife, predictions }: HeldOut, rival?: BlindPredictor): Interval | null {
  if (rival?.strategy === 'constant') {
    const { predicted } = predictions;
    const lead = jackknife.difference(
      predictions,
      rival.labels
        ? constantPredictions(rival.labels, predicted.length)
        : { ...predictions, predicted: predicted.map(() => Number(rival.label)) },
    );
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
  const classes = classesOf(data);
  const partitions = [...folds, ...(test ? [test] : [])];
  if (data.labelSets) {
    const rows = partitions.map((partition) => ({ labels: heldOutLabels(data.labels, partition), classes }));
    const pooled = Int32Array.from((test ? rows.slice(-1) : rows).flatMap(({ labels }) => [...labels]));
    const labels = needsMargins(metric) ? undefined : bestConstantSet({ labels: pooled, classes }, metric);
    const predictor: BlindPredictor = { strategy: labels ? 'constant' : 'random', label: null, labels };
    return { predictor, scores: rows.map((own) => constantScore(own, labels ?? [], metric)) };
  }
  const sizes = partitions.map((partition) => [...classRowCounts(data, partition, HELD_OUT)]);
  const quotedRows = test ? sizes.slice(-1) : sizes;
  const pooled = data.classes.map((_, label) => total(quotedRows.map((own) => own[label])));
  const predictor = bestBlindPredictor(pooled, classes, metric);
  return { predictor, scores: sizes.map((own) => blindScore(predictor, own, classes, metric)) };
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
    strategy: predictor.strategy,
    label: predictor.label === null ? null : data.classes[predictor.label],
    ...(predictor.labels
      ? { kind: 'multiLabel' as const, labels: predictor.labels.map((label) => data.classes[label]) }
      : { kind: 'singleLabel' as const }),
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
  const classes = classesOfRun(run);
  const sizes = [best.breakdown.cv, best.breakdown.test].map((own) => own?.perClass.map(({ rows }) => rows));
  const predictor = bestBlindPredictor(sizes[1] ?? sizes[0] ?? [], classes, metric);
  const [cv, test] = sizes.map((own) => (own ? blindScore(predictor, own, classes, metric) : null));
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
  const label = predictor.label === null ? null : run.classes[predictor.label];
  return { kind: 'singleLabel', strategy: predictor.strategy, label, cv, test, verdict };
}

export function blindName({ kind, strategy, label, labels }: LabelBlind): string {
  if (kind === 'multiLabel') {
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
  if (heldOut.kind === 'multiLabel') {
    const all = total(heldOut.perClass.map(({ predicted }) => predicted));
    const isFar = Math.min(all, rows) < HARDLY_EVER * Math.max(all, rows);
    if (!isFar || needsMargins(metric) || metric === 'precisionAt1') return undefined;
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
