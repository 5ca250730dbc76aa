// SMOTE (Chawla et al. 2002): a new row lies on the line from a row to one of its nearest neighbours in its class.

import { allocate, scoped } from '../kernels/arena.js';
import type { DenseRows, SparseMatrix } from '../predict/features/matrix.js';
import { type Random, shuffle } from '../support/random.js';
import type { TrainingSet } from './matrix.js';
import { neighbourFinder } from './neighbour-finder.js';

/** A larger class is searched in a random sample of this size, which keeps the cost linear in its rows. */
const MAX_CANDIDATES = 4000;

type Pairs = readonly (readonly [parent: number, neighbour: number])[];

function withDenseBlends({ width, values }: DenseRows, pairs: Pairs, shares: readonly number[]): DenseRows {
  const all = allocate(Float32Array, values.length + pairs.length * width);
  all.set(values);
  pairs.forEach(([parent, neighbour], index) => {
    const [start, share] = [values.length + index * width, shares[index]];
    for (let at = 0; at < width; at++) {
      all[start + at] = (1 - share) * values[parent * width + at] + share * values[neighbour * width + at];
    }
  });
  return { width, values: all };
}

function withBlends(matrix: SparseMatrix, pairs: Pairs, random: Random): SparseMatrix {
  const shares = pairs.map(() => random());
  const lengthOf = (row: number): number => matrix.rowStarts[row + 1] - matrix.rowStarts[row];
  let size = matrix.indices.length;
  const capacity = pairs.reduce((sum, [parent, neighbour]) => sum + lengthOf(parent) + lengthOf(neighbour), size);
  const rows = matrix.rows + pairs.length;
  const rowStarts = allocate(Int32Array, rows + 1);
  const indices = allocate(Int32Array, capacity);
  const values = allocate(Float32Array, capacity);
  rowStarts.set(matrix.rowStarts);
  indices.set(matrix.indices);
  values.set(matrix.values);
  const latestEntry = new Int32Array(matrix.columns).fill(-1);
  const add = (row: number, share: number, rowStart: number): void => {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const column = indices[at];
      if (latestEntry[column] < rowStart) {
        latestEntry[column] = size;
        indices[size] = column;
        values[size++] = 0;
      }
      values[latestEntry[column]] += share * values[at];
    }
  };
  pairs.forEach(([parent, neighbour], index) => {
    const rowStart = size;
    const share = shares[index];
    add(parent, 1 - share, rowStart);
    add(neighbour, share, rowStart);
    rowStarts[matrix.rows + index + 1] = size;
  });
  // New rows repeat their parents' columns, so none is private any more.
  const { columns } = matrix;
  return {
    rows,
    columns,
    rowStarts,
    indices: indices.subarray(0, size),
    values: values.subarray(0, size),
    sharedColumns: columns,
    sharedEnds: rowStarts.subarray(1),
    ...(matrix.dense && { dense: withDenseBlends(matrix.dense, pairs, shares) }),
  };
}

/** Adds a row for each of `parents`. Both it and `byClass` list rows, class by class. */
export function smote(
  training: TrainingSet,
  byClass: readonly Int32Array[],
  parents: readonly Int32Array[],
  neighbours: number,
  random: Random,
): TrainingSet {
  const pairs = parents.flatMap((chosen, label) => {
    if (chosen.length === 0) return [];
    const candidates = shuffle(byClass[label].slice(), random).slice(0, MAX_CANDIDATES);
    const nearestOf = scoped(() => {
      const find = neighbourFinder(training.matrix, candidates, neighbours);
      return new Map([...new Set(chosen)].map((row) => [row, find(row)]));
    });
    return Array.from(chosen, (row) => {
      const nearest = nearestOf.get(row) ?? [];
      // A row alone in its class is its own neighbour.
      return [row, nearest[Math.floor(random() * nearest.length)] ?? row] as const;
    });
  });
  const labels = Int32Array.from([...training.labels, ...pairs.map(([parent]) => training.labels[parent])]);
  return {
    matrix: withBlends(training.matrix, pairs, random),
    labels,
    classCount: training.classCount,
    weights: new Float32Array(labels.length).fill(1),
  };
}
