// Models that use the classes' order give other margins than one for each class. These turn them into such.

import { sigmoid } from './predictions.js';

/** Where two neighbouring models cross, the class between them gets what this gap in their log-odds would leave it. */
const LEAST_GAP = 0.01;
const LEAST_CHANCE = 1e-6;

/** `fill` writes one row's margin for each class. Two classes get just the difference. */
function byClass(rows: number, count: number, fill: (row: number, own: Float64Array) => void): Float32Array {
  const margins = new Float32Array(rows * (count === 2 ? 1 : count));
  const own = new Float64Array(count);
  for (let row = 0; row < rows; row++) {
    fill(row, own);
    if (count === 2) margins[row] = own[1] - own[0];
    else margins.set(own, row * count);
  }
  return margins;
}

/** A class's margin falls with the square of its distance from the regression's value, in steps of the scale. */
export function fromRegression(values: Float32Array, scale: readonly number[]): Float32Array {
  const step = (scale[scale.length - 1] - scale[0]) / (scale.length - 1);
  return byClass(values.length, scale.length, (row, own) => {
    for (let label = 0; label < own.length; label++) own[label] = -(((values[row] - scale[label]) / step) ** 2) / 2;
  });
}

/** P(k) = P(more than k - 1) - P(more than k) (Frank and Hall 2001), as logs. */
export function fromCumulative(margins: Float32Array, count: number): Float32Array {
  return byClass(margins.length / (count - 1), count, (row, own) => {
    for (let label = 0, atLeast = 1; label < count; label++) {
      const above = label + 1 < count ? Math.min(atLeast, sigmoid(margins[row * (count - 1) + label])) : 0;
      own[label] = Math.log(Math.max(atLeast - above, LEAST_GAP * above * (1 - atLeast), LEAST_CHANCE));
      atLeast = above;
    }
  });
}
