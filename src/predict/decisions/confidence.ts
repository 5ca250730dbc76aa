// Probabilities for any model, from its margins. They never change what it predicts.

import { marksAbsence } from './absent-classes.js';
import { bounded, type Calibration, softplus } from './calibration.js';
import { HIGHEST_KEPT, type Listed, listedRow } from './label-lists.js';
import { classScores, isListed, type Predictions, sigmoid } from './predictions.js';
import { expectations } from './rules.js';

type Sigmoid = Calibration[number];

/** A margin times `slope` is log-odds, with `shift`; past two classes, a log-probability, with none. */
export interface ConfidenceScale extends Sigmoid {
  /** For ordered classes: what each class gains, from the row's expected place among them. */
  readonly byPlace?: readonly Sigmoid[];
  /** For listed predictions: from `wholeSetOdds` to the log-odds that a row's labels are all right. */
  readonly row?: Sigmoid;
}

/** The same predictions, with margins that give true probabilities. */
export function rescaled({ slope, shift, byPlace = [] }: ConfidenceScale, predictions: Predictions): Predictions {
  const margins = predictions.margins.slice();
  const count = byPlace.length;
  const places = count > 0 && expectations(margins, [[...byPlace.keys()]])[0];
  for (let at = 0; at < margins.length; at++) {
    const gain = places ? byPlace[at % count].slope * places[(at / count) | 0] + byPlace[at % count].shift : 0;
    if (!marksAbsence(margins[at])) margins[at] = slope * bounded(margins[at]) + shift + gain;
  }
  return { ...predictions, margins, probabilistic: true };
}

/** Each class's probability, row by row. */
export const scaledProbabilities = (
  scale: ConfidenceScale,
  predictions: Predictions,
  classCount: number,
): Float64Array => classScores(rescaled(scale, predictions), classCount);

/** The labels that a run keeps for a row whatever its truth: the given ones, and the highest. */
export function leadingLabels(predictions: Listed, row: number): { label: number; margin: number; isGiven: boolean }[] {
  const { labels, margins, given } = listedRow(predictions, row);
  return Array.from(labels, (label, at) => ({ label, margin: margins[at], isGiven: at < given }))
    .sort((a, b) => b.margin - a.margin)
    .filter(({ isGiven }, place) => isGiven || place < HIGHEST_KEPT);
}

/** The log-odds that every yes and no of a row is right, were they independent. */
export function wholeSetOdds({ slope, shift }: Sigmoid, predictions: Listed, row: number): number {
  let logChance = -Number.EPSILON;
  for (const { margin, isGiven } of leadingLabels(predictions, row)) {
    logChance -= softplus((isGiven ? -1 : 1) * (slope * bounded(margin) + shift));
  }
  return logChance - Math.log(-Math.expm1(logChance));
}

/** For each row, the probability that its prediction is right. */
export function confidences(scale: ConfidenceScale, predictions: Predictions, classCount: number): Float64Array {
  if (isListed(predictions)) {
    const { slope, shift } = scale.row ?? { slope: 1, shift: 0 };
    return Float64Array.from(predictions.predicted, (_, row) =>
      sigmoid(slope * wholeSetOdds(scale, predictions, row) + shift),
    );
  }
  const chances = scaledProbabilities(scale, predictions, classCount);
  return Float64Array.from(predictions.predicted, (label, row) => chances[row * classCount + label]);
}
