// Fits a ConfidenceScale to out-of-fold predictions: Platt's sigmoid, or past two classes one temperature (Guo et al. 2017).

import { evenSample, fitCalibration } from '../../models/calibration.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { bounded } from '../../predict/decisions/calibration.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import type { Predictions } from '../../predict/decisions/predictions.js';

/** The slope of the log loss rises with the factor, so halving finds where it is 0. */
function fitTemperature(labels: Int32Array, predictions: Predictions, count: number): number {
  const rows = evenSample(predictions).flatMap((row) => {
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

export function fitClassScale(labels: Int32Array, predictions: Predictions, count: number): ConfidenceScale {
  return count === 2
    ? fitCalibration(predictions.margins, labels)[0]
    : { slope: fitTemperature(labels, predictions, count), shift: 0 };
}
