import { allocate, scoped } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import { fillLogOdds } from '../predict/decisions/log-odds.js';
import type { Predictions } from '../predict/decisions/predictions.js';

/** Up to here the plain form is quick enough, and a rerun gives a stored run's scores to the last digit. */
const FEW_CLASSES = 32;

/** Each class's log-odds against the rest, in the arena, from softmax margins. */
export function logOddsOf(margins: Float32Array, classes: number): Float32Array {
  const out = allocate(Float32Array, margins.length + 3);
  scoped(() => {
    if (classes <= FEW_CLASSES) return fillLogOdds(margins, classes, out);
    const room = allocate(Float32Array, 2 * (classes + 3));
    kernels.fillLogOdds({ rows: margins.length / classes, margins, classes, room, out });
  });
  return out.subarray(0, margins.length);
}

/** For each row, a number that rises with the model's belief in one class. */
export function classScorer(predictions: Predictions, classCount: number): (label: number) => Float32Array {
  const { margins, probabilistic, predicted } = predictions;
  if (classCount === 2) return (label) => (label === 1 ? margins : margins.map((margin) => -margin));
  const scores = probabilistic ? scoped(() => logOddsOf(margins, classCount).slice()) : margins;
  return (label) => {
    const column = new Float32Array(predicted.length);
    for (let row = 0; row < column.length; row++) column[row] = scores[row * classCount + label];
    return column;
  };
}
