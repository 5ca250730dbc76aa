import { scoped, zeros } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { Confusion, ConfusionCell, SparseConfusion } from './types.js';

export function confusionOf(labels: Int32Array, predicted: Uint16Array, classCount: number): SparseConfusion {
  return scoped(() => {
    const cells = zeros(Int32Array, classCount * classCount);
    kernels.countConfusion({ rows: labels.length, labels, predicted, classes: classCount, cells });
    const filled: number[] = [];
    for (let cell = 0; cell < cells.length; cell++) {
      if (cells[cell] > 0) filled.push(Math.floor(cell / classCount), cell % classCount, cells[cell]);
    }
    return Int32Array.from(filled);
  });
}

/** The cells of the matrices' sum that are not 0, in its order. */
export function sumConfusions(confusions: readonly SparseConfusion[], classCount: number): ConfusionCell[] {
  const sums = new Map<number, number>();
  for (const cells of confusions) {
    for (let at = 0; at < cells.length; at += 3) {
      const cell = cells[at] * classCount + cells[at + 1];
      sums.set(cell, (sums.get(cell) ?? 0) + cells[at + 2]);
    }
  }
  return [...sums]
    .sort(([a], [b]) => a - b)
    .map(([cell, rows]) => [Math.floor(cell / classCount), cell % classCount, rows]);
}

export function denseConfusion(cells: readonly ConfusionCell[], classCount: number): Confusion {
  const matrix = Array.from({ length: classCount }, () => new Array<number>(classCount).fill(0));
  for (const [label, given, rows] of cells) matrix[label][given] = rows;
  return matrix;
}
