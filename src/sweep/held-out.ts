// Held-out rows' predictions, taken apart and put together.

import { HELD_OUT, type Partition, rowsWith } from '../data/partition.js';
import type { Predictions } from '../predict/decisions/predictions.js';

/** Where the rows that `part` holds out come among the rows that `whole` does. */
export function placesWithin(whole: Partition, part: Partition): Int32Array {
  const rows = rowsWith(whole, HELD_OUT);
  return rows.map((_, place) => place).filter((place) => part[rows[place]] === HELD_OUT);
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
