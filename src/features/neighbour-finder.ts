import { allocate, inArena, zeros } from '../kernels/arena.js';
import { denseProducts } from '../kernels/dense.js';
import { kernels } from '../kernels/kernels.js';
import { denseSlice, weightVectors } from '../predict/features/dense.js';
import type { SparseMatrix } from '../predict/features/matrix.js';
import { copyBytes } from '../support/shared-arrays.js';

/** A column that this share of the candidates have is quicker to read with its zeros, several cells at a time. */
const FULL_SHARE = 1 / 4;

/** The candidates' entries by column, as `subtractProducts` reads them. */
interface CandidateColumns {
  readonly starts: Int32Array;
  readonly owners: Int32Array;
  readonly cells: Float32Array;
  readonly width: number;
}

function byColumn({ columns, rowStarts, indices, values }: SparseMatrix, candidates: Int32Array): CandidateColumns {
  const width = 8 * Math.ceil(candidates.length / 8);
  const starts = zeros(Int32Array, columns + 1);
  for (const row of candidates) for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) starts[indices[at] + 1]++;
  for (let column = 0; column < columns; column++) {
    const count = starts[column + 1];
    starts[column + 1] = starts[column] + (count >= FULL_SHARE * width ? width : count);
  }
  const owners = allocate(Int32Array, starts[columns]);
  const cells = zeros(Float32Array, starts[columns]);
  const next = starts.slice();
  candidates.forEach((row, candidate) => {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const column = indices[at];
      const place = starts[column + 1] - starts[column] === width ? starts[column] + candidate : next[column]++;
      owners[place] = candidate;
      cells[place] = values[at];
    }
  });
  return { starts, owners, cells, width };
}

/** The places of the `count` least distances, in order. A tie goes to the earlier. */
function least(distances: Float64Array, count: number): number[] {
  const places: number[] = [];
  let bar = Number.POSITIVE_INFINITY;
  for (let place = 0; place < distances.length; place++) {
    const distance = distances[place];
    if (distance >= bar) continue;
    let at = Math.min(places.length, count - 1);
    for (; at > 0 && distances[places[at - 1]] > distance; at--) places[at] = places[at - 1];
    places[at] = place;
    if (places.length === count) bar = distances[places[count - 1]];
  }
  return places;
}

/**
 * Finds a row's `count` nearest candidates by Euclidean distance, itself aside, through an index from column to
 * candidates. The index is in the arena.
 */
export function neighbourFinder(
  matrix: SparseMatrix,
  candidates: Int32Array,
  count: number,
): (row: number) => number[] {
  const { rowStarts, indices, values, dense } = matrix;
  const { starts, owners, cells, width } = byColumn(matrix, candidates);
  const squaredLengths = Float64Array.from(candidates, (row) => {
    let sum = 0;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) sum += values[at] ** 2;
    return sum;
  });
  const vectors = dense && weightVectors(dense.values, dense.width, candidates, 1);
  const others = vectors && { ...vectors, values: inArena(vectors.values) };
  others?.values.forEach((value, at) => {
    squaredLengths[Math.floor(at / others.width)] += value ** 2;
  });

  // |a - b|^2 less |a|^2, which is the same for every candidate b.
  const distances = zeros(Float64Array, width).subarray(0, candidates.length);
  return (row) => {
    copyBytes(squaredLengths, distances, 0);
    const products = dense && others ? denseProducts(denseSlice(dense, row, row + 1), others) : [];
    for (let candidate = 0; candidate < products.length; candidate++) distances[candidate] -= 2 * products[candidate];
    const [from, to] = [rowStarts[row], rowStarts[row + 1]];
    // biome-ignore format: the row, then the candidates
    kernels.subtractProducts({
      count: to - from, indices: indices.subarray(from, to), values: values.subarray(from, to),
      starts, owners, cells, width, distances,
    });
    return least(distances, count + 1)
      .map((candidate) => candidates[candidate])
      .filter((other) => other !== row)
      .slice(0, count);
  };
}
