import { probabilities } from '../metrics/margins.js';
import type { Predictions } from '../metrics/types.js';

function bothSides(margins: Float32Array): Float64Array {
  const scores = new Float64Array(2 * margins.length);
  for (let row = 0; row < margins.length; row++) {
    scores[2 * row] = -margins[row];
    scores[2 * row + 1] = margins[row];
  }
  return scores;
}

/** A score for each class, row by row: its probability where the model has one, else its margin. */
export function classScores(predictions: Predictions, classCount: number): Float64Array {
  const { margins } = predictions;
  return probabilities(predictions, classCount) ?? (classCount === 2 ? bothSides(margins) : new Float64Array(margins));
}
