import { type DenseProducts, denseSlice } from '../features/dense.js';
import type { DenseRows, SparseMatrix } from '../features/matrix.js';

/** Rows to search among. Their sparse part is held column by column. */
export interface RowIndex {
  /** One over each row's length; 0 for an empty row, and -1 for one that is left out. */
  readonly inverseLengths: Float32Array;
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
  readonly values: Float32Array;
  readonly dense: DenseRows | null;
}

export interface NeighboursModel {
  readonly kind: 'neighbours';
  readonly probabilistic: true;
  readonly index: RowIndex;
  readonly labels: Int32Array;
  /** What each row's vote is multiplied by. */
  readonly votes: Float32Array;
  readonly classCount: number;
  readonly count: number;
  readonly byDistance: boolean;
}

/** For each row `count` places, the nearest first. A row of -1 marks an empty place. */
export interface Neighbours {
  readonly count: number;
  readonly rows: Int32Array;
  readonly similarities: Float64Array;
}

/** This many rows share a pass over the dense rows of the index. */
const BATCH = 32;
/** Nearer rows are equal but for rounding. */
const MIN_DISTANCE = 1e-6;
/** Stands in for a share of 0, so that margins are finite. */
const MIN_SHARE = 1e-15;

export function inverseLength({ rowStarts, values, dense }: SparseMatrix, row: number): number {
  let squares = 0;
  for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) squares += values[at] ** 2;
  for (const value of dense ? denseSlice(dense, row, row + 1).values : []) squares += value ** 2;
  return squares > 0 ? 1 / Math.sqrt(squares) : 0;
}

/** Fills one row's places from its dot products. Of equally near rows, the first come first. */
function keepNearest({ inverseLengths }: RowIndex, dots: Float64Array, rows: Int32Array, best: Float64Array): void {
  const last = rows.length - 1;
  for (let other = 0; other < dots.length; other++) {
    const similarity = dots[other] * inverseLengths[other];
    if (similarity <= best[last] || inverseLengths[other] < 0) continue;
    let place = last;
    for (; place > 0 && best[place - 1] < similarity; place--) {
      best[place] = best[place - 1];
      rows[place] = rows[place - 1];
    }
    best[place] = similarity;
    rows[place] = other;
  }
}

/** The indexed rows that are nearest to each row of a matrix, by cosine similarity. */
export function findNeighbours(
  index: RowIndex,
  matrix: SparseMatrix,
  count: number,
  multiply: DenseProducts,
): Neighbours {
  const { columnStarts, rowIndices, values } = index;
  const rows = new Int32Array(matrix.rows * count).fill(-1);
  const similarities = new Float64Array(rows.length).fill(Number.NEGATIVE_INFINITY);
  const dots = new Float64Array(index.inverseLengths.length);
  for (let first = 0; first < matrix.rows; first += BATCH) {
    const end = Math.min(first + BATCH, matrix.rows);
    const products = index.dense && matrix.dense && multiply(denseSlice(matrix.dense, first, end), index.dense);
    for (let row = first; row < end; row++) {
      if (products) dots.set(products.subarray((row - first) * dots.length, (row - first + 1) * dots.length));
      else dots.fill(0);
      for (let at = matrix.rowStarts[row]; at < matrix.rowStarts[row + 1]; at++) {
        const [column, value] = [matrix.indices[at], matrix.values[at]];
        for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
          dots[rowIndices[entry]] += value * values[entry];
        }
      }
      const best = similarities.subarray(row * count, (row + 1) * count);
      keepNearest(index, dots, rows.subarray(row * count, (row + 1) * count), best);
      const scale = inverseLength(matrix, row);
      for (let place = 0; place < count; place++) best[place] *= scale;
    }
  }
  return { count, rows, similarities };
}

/** Margins from the neighbours' votes. `found` may hold more of them than the model counts. */
export function tallyVotes(model: NeighboursModel, found: Neighbours): Float32Array {
  const { classCount, labels, votes } = model;
  const rows = found.rows.length / found.count;
  const margins = new Float32Array(classCount === 2 ? rows : rows * classCount);
  const shares = new Float64Array(classCount);
  for (let row = 0; row < rows; row++) {
    shares.fill(0);
    let total = 0;
    for (let at = row * found.count; at < row * found.count + model.count && found.rows[at] >= 0; at++) {
      const distance = model.byDistance ? Math.max(1 - found.similarities[at], MIN_DISTANCE) : 1;
      const vote = votes[found.rows[at]] / distance;
      shares[labels[found.rows[at]]] += vote;
      total += vote;
    }
    const logs = shares.map((share) => Math.log(Math.max(share / total, MIN_SHARE)));
    if (classCount === 2) margins[row] = logs[1] - logs[0];
    else margins.set(logs, row * classCount);
  }
  return margins;
}
