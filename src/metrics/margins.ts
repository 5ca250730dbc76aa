import { fillLogOdds } from '../predict/log-odds.js';
import type { Predictions } from '../predict/predictions.js';

/** For each row, a number that rises with the model's belief in one class. */
export function classScorer(predictions: Predictions, classCount: number): (label: number) => Float32Array {
  const { margins, probabilistic, predicted } = predictions;
  if (classCount === 2) return (label) => (label === 1 ? margins : margins.map((margin) => -margin));
  const scores = probabilistic ? new Float32Array(margins.length) : margins;
  if (probabilistic) fillLogOdds(margins, classCount, scores);
  return (label) => {
    const column = new Float32Array(predicted.length);
    for (let row = 0; row < column.length; row++) column[row] = scores[row * classCount + label];
    return column;
  };
}
