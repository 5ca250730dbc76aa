import { rightRows } from '../../metrics/evaluate.js';
import type { ScoredRows } from '../../metrics/types.js';
import { evenSample, fitCalibration } from '../../models/calibration.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import { leadingLabels, wholeSetOdds } from '../../predict/decisions/confidence.js';
import type { Listed } from '../../predict/decisions/label-lists.js';
import type { Predictions } from '../../predict/decisions/predictions.js';

/** Platt's sigmoid for any label, and another for whether a row is wholly right. */
export function fitLabelScale(rows: ScoredRows, predictions: Predictions & Listed): ConfidenceScale {
  const entries = evenSample(predictions).flatMap((row) => {
    const truth = rows.target.classesIn(rows.labels[row]);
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
