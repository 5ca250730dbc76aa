import type { Design } from './design.js';

export function dot(left: Float64Array, right: Float64Array, length = left.length): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += left[at] * right[at];
  return sum;
}

/** target += factor * source. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array, length = source.length): void {
  for (let at = 0; at < length; at++) target[at] += factor * source[at];
}

/** Adds a row's product with each output's weights to sums[first ...]. */
export function gatherRow(
  { rowStarts, indices, values }: Design,
  row: number,
  outputs: number,
  weights: Float64Array,
  sums: Float64Array,
  first: number,
): void {
  const end = rowStarts[row + 1];
  for (let output = 0; output < outputs; output++) {
    let sum = 0;
    for (let entry = rowStarts[row]; entry < end; entry++) {
      sum += values[entry] * weights[indices[entry] * outputs + output];
    }
    sums[first + output] += sum;
  }
}

/** Adds a row, times factors[first ...], to each output's weights. */
export function scatterRow(
  { rowStarts, indices, values }: Design,
  row: number,
  outputs: number,
  weights: Float64Array,
  factors: Float64Array,
  first: number,
): void {
  const end = rowStarts[row + 1];
  for (let output = 0; output < outputs; output++) {
    const factor = factors[first + output];
    if (factor === 0) continue;
    for (let entry = rowStarts[row]; entry < end; entry++) {
      weights[indices[entry] * outputs + output] += factor * values[entry];
    }
  }
}

/** Every row's margins under the weights of a point, with these intercepts. */
export function multiply(design: Design, point: Float64Array, intercepts: Float64Array, margins: Float64Array): void {
  const outputs = intercepts.length;
  for (let row = 0; row < design.rows; row++) {
    for (let output = 0; output < outputs; output++) margins[row * outputs + output] = intercepts[output];
    gatherRow(design, row, outputs, point, margins, row * outputs);
  }
}
