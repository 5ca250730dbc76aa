// Held-out rows' predictions, taken apart and put together.

import { HELD_OUT, type Partition, rowsWith } from '../data/partition.js';
import type { Predictions } from '../predict/predictions.js';

/** Where the rows that `part` holds out come among the rows that `whole` does. */
export function placesWithin(whole: Partition, part: Partition): Int32Array {
  const rows = rowsWith(whole, HELD_OUT);
  return rows.map((_, place) => place).filter((place) => part[rows[place]] === HELD_OUT);
}

export function pickPredictions({ predicted, margins, probabilistic }: Predictions, places: Int32Array): Predictions {
  const width = margins.length / predicted.length;
  const picked = {
    predicted: new Uint16Array(places.length),
    margins: new Float32Array(places.length * width),
    probabilistic,
  };
  for (let row = 0; row < places.length; row++) {
    picked.predicted[row] = predicted[places[row]];
    for (let at = 0; at < width; at++) picked.margins[row * width + at] = margins[places[row] * width + at];
  }
  return picked;
}

export function joinArrays<T extends Int32Array | Uint16Array | Float32Array>(
  type: new (length: number) => T,
  parts: readonly T[],
): T {
  const joined = new type(parts.reduce((sum, part) => sum + part.length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}

export function joinPredictions(parts: readonly Predictions[]): Predictions {
  return {
    predicted: joinArrays(
      Uint16Array,
      parts.map(({ predicted }) => predicted),
    ),
    margins: joinArrays(
      Float32Array,
      parts.map(({ margins }) => margins),
    ),
    probabilistic: parts.every(({ probabilistic }) => probabilistic),
  };
}
