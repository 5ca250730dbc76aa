import { widthFor } from '../../predict/decisions/decision.js';
import { finiteLog } from '../../predict/decisions/log-odds.js';
import type { Predictions } from '../../predict/decisions/predictions.js';

/** `chances` has a probability for each row and class; without them, the predictions are bare labels. */
export function predictionsFrom(predicted: Uint16Array, chances: Float64Array | null, classCount: number): Predictions {
  const margins = new Float32Array(predicted.length * widthFor(classCount));
  const scoreOf = (row: number, label: number): number =>
    chances ? finiteLog(chances[row * classCount + label]) : Number(predicted[row] === label);
  for (let row = 0; row < predicted.length; row++) {
    if (classCount === 2) margins[row] = scoreOf(row, 1) - scoreOf(row, 0);
    else for (let label = 0; label < classCount; label++) margins[row * classCount + label] = scoreOf(row, label);
  }
  return { predicted, margins, probabilistic: chances !== null, ...(!chances && { isBare: true }) };
}
