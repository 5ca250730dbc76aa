// SMOTE (Chawla et al. 2002): a new row lies on the line from a row to one of its nearest neighbours in its class.

import { allocate, inArena, scoped } from '../kernels/arena.js';
import { denseProducts } from '../kernels/dense.js';
import { denseSlice, weightVectors } from '../predict/dense.js';
import type { DenseRows, SparseMatrix } from '../predict/matrix.js';
import { type Random, shuffle } from '../support/random.js';
import type { TrainingSet } from './matrix.js';

/** A larger class is searched in a random sample of this size, which keeps the cost linear in its rows. */
const MAX_CANDIDATES = 4000;

/** Finds a row's nearest candidates by Euclidean distance, through an index from column to candidates. */
function neighbourFinder(
  matrix: SparseMatrix,
  candidates: readonly number[],
  count: number,
): (row: number) => number[] {
  const { rowStarts, indices, values } = matrix;
  const starts = new Int32Array(matrix.columns + 2);
  for (const row of candidates) for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) starts[indices[at] + 2]++;
  for (let column = 2; column < starts.length; column++) starts[column] += starts[column - 1];
  const owners = new Int32Array(starts[starts.length - 1]);
  const doubled = new Float32Array(owners.length);
  const squaredLengths = new Float64Array(candidates.length);
  candidates.forEach((row, candidate) => {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const place = starts[indices[at] + 1]++;
      owners[place] = candidate;
      doubled[place] = 2 * values[at];
      squaredLengths[candidate] += values[at] ** 2;
    }
  });

  const { dense } = matrix;
  const vectors = dense && weightVectors(dense.values, dense.width, Int32Array.from(candidates), 1);
  const others = vectors && { ...vectors, values: inArena(vectors.values) };
  others?.values.forEach((value, at) => {
    squaredLengths[Math.floor(at / others.width)] += value ** 2;
  });

  // |a - b|^2 less |a|^2, which is the same for every candidate b.
  const distances = new Float64Array(candidates.length);
  return (row) => {
    distances.set(squaredLengths);
    const products = dense && others ? denseProducts(denseSlice(dense, row, row + 1), others) : [];
    for (let candidate = 0; candidate < products.length; candidate++) distances[candidate] -= 2 * products[candidate];
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const value = values[at];
      for (let place = starts[indices[at]], end = starts[indices[at] + 1]; place < end; place++) {
        distances[owners[place]] -= value * doubled[place];
      }
    }
    const nearest: number[] = [];
    for (let candidate = 0; candidate < candidates.length; candidate++) {
      if (nearest.length === count && distances[candidate] >= distances[nearest[count - 1]]) continue;
      if (candidates[candidate] === row) continue;
      nearest.splice(nearest.findLastIndex((other) => distances[other] <= distances[candidate]) + 1, 0, candidate);
      if (nearest.length > count) nearest.pop();
    }
    return nearest.length > 0 ? nearest.map((candidate) => candidates[candidate]) : [row];
  };
}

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
    const candidates = shuffle([...byClass[label]], random).slice(0, MAX_CANDIDATES);
    const nearestOf = scoped(() => {
      const find = neighbourFinder(training.matrix, candidates, neighbours);
      return new Map([...new Set(chosen)].map((row) => [row, find(row)]));
    });
    return Array.from(chosen, (row) => {
      const nearest = nearestOf.get(row) ?? [row];
      return [row, nearest[Math.floor(random() * nearest.length)]] as const;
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
