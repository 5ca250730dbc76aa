// Fits a ConfidenceScale to out-of-fold predictions: Platt's sigmoid, or past two classes one temperature (Guo et al. 2017).

import { classesIn } from '../data/label-sets.js';
import { exactMatches } from '../metrics/label-sets.js';
import type { ScoredRows } from '../metrics/types.js';
import { marksAbsence } from '../predict/decisions/absent-classes.js';
import { bounded } from '../predict/decisions/calibration.js';
import { type ConfidenceScale, leadingLabels, wholeSetOdds } from '../predict/decisions/confidence.js';
import type { Listed } from '../predict/decisions/label-lists.js';
import { isListed, type Predictions } from '../predict/decisions/predictions.js';
import { fitCalibration } from './calibration.js';

/** An even sample of rows with about this many margins settles one or two numbers. */
const MAX_MARGINS = 300_000;

function sampleOf({ predicted, margins }: Predictions): number[] {
  const stride = Math.ceil(margins.length / MAX_MARGINS);
  return [...predicted.keys()].filter((row) => row % stride === 0);
}

/** Whether each row's prediction is wholly right. */
export function rightRows(rows: ScoredRows, predictions: Predictions): Int32Array {
  const given = isListed(predictions) ? exactMatches(rows, predictions) : predictions.predicted;
  return rows.labels.map((label, row) => Number(label === given[row]));
}

/** The slope of the log loss rises with the factor, so halving finds where it is 0. */
function fitTemperature({ labels, classes: { count } }: ScoredRows, predictions: Predictions): number {
  const rows = sampleOf(predictions).flatMap((row) => {
    const all = predictions.margins.subarray(row * count, (row + 1) * count);
    if (marksAbsence(all[labels[row]])) return [];
    const margins = all.filter((margin) => !marksAbsence(margin)).map(bounded);
    const top = Math.max(...margins);
    const mean = margins.reduce((sum, margin) => sum + margin) / margins.length;
    return { behind: margins.map((margin) => margin - top), own: bounded(all[labels[row]]) - top, mean: mean - top };
  });
  // As in Platt's targets, a little doubt keeps a model that made no mistake from being certain.
  const doubt = 1 / (rows.length + 2);
  const lossSlope = (factor: number): number => {
    let slope = 0;
    for (const { behind, own, mean } of rows) {
      let [total, weighted] = [0, 0];
      for (let label = 0; label < behind.length; label++) {
        const odds = Math.exp(factor * behind[label]);
        total += odds;
        weighted += odds * behind[label];
      }
      slope += weighted / total - (1 - doubt) * own - doubt * mean;
    }
    return slope;
  };
  let [low, high] = [-12, 8];
  while (high - low > 1e-3) {
    if (lossSlope(Math.exp((low + high) / 2)) < 0) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return Math.exp(low);
}

function fitLabelScale(rows: ScoredRows, predictions: Predictions & Listed): ConfidenceScale {
  const entries = sampleOf(predictions).flatMap((row) => {
    const truth = classesIn(rows.classes, rows.labels[row]);
    return leadingLabels(predictions, row).map(({ label, margin }) => ({
      margin,
      isTrue: Number(truth.includes(label)),
    }));
  });
  const [ofLabel] = fitCalibration(
    Float32Array.from(entries, ({ margin }) => margin),
    Int32Array.from(entries, ({ isTrue }) => isTrue),
  );
  const odds = Float32Array.from(rows.labels, (_, row) => wholeSetOdds(ofLabel, predictions, row));
  return { ...ofLabel, row: fitCalibration(odds, rightRows(rows, predictions))[0] };
}

export function fitConfidence(rows: ScoredRows, predictions: Predictions): ConfidenceScale {
  if (isListed(predictions)) return fitLabelScale(rows, predictions);
  if (rows.classes.count === 2) return fitCalibration(predictions.margins, rows.labels)[0];
  return { slope: fitTemperature(rows, predictions), shift: 0 };
}
