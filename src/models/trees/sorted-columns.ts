import { type SparseColumns, transpose } from '../../features/transpose.js';
import type { SparseMatrix } from '../../predict/features/matrix.js';

/**
 * A matrix laid out for finding splits. Columns go by rank, the commonest first, and each column's entries by value.
 * An entry's place in that order is its position.
 */
export interface SortedColumns extends SparseColumns {
  readonly rows: number;
  /** The matrix's columns, empty ones included. */
  readonly columns: number;
  /** The matrix column of each rank. Empty columns have none. */
  readonly columnOfRank: Int32Array;
  /** Row i's entries have the positions and ranks at rowStarts[i] .. rowStarts[i + 1]. */
  readonly rowStarts: Int32Array;
  readonly positions: Int32Array;
  readonly ranks: Int32Array;
}

const cache = new WeakMap<SparseMatrix, SortedColumns>();

export function sortedColumns(matrix: SparseMatrix): SortedColumns {
  const sorted = cache.get(matrix) ?? sortColumns(matrix);
  cache.set(matrix, sorted);
  return sorted;
}

function sortColumns(matrix: SparseMatrix): SortedColumns {
  const { rows, columns } = matrix;
  const { columnOfRank, rankOfColumn, rowStarts } = rankColumns(matrix);
  const ranks = new Int32Array(matrix.rowStarts[rows]);
  for (let entry = 0; entry < ranks.length; entry++) ranks[entry] = rankOfColumn[matrix.indices[entry]];
  const byColumn = transpose({ ...matrix, columns: columnOfRank.length, indices: ranks });
  sortByValue(byColumn, rows);

  const { columnStarts, rowIndices } = byColumn;
  const positions = new Int32Array(rowIndices.length);
  const next = rowStarts.slice();
  for (let rank = 0; rank < columnOfRank.length; rank++) {
    for (let position = columnStarts[rank]; position < columnStarts[rank + 1]; position++) {
      const entry = next[rowIndices[position]]++;
      positions[entry] = position;
      ranks[entry] = rank;
    }
  }
  return { ...byColumn, rows, columns, columnOfRank, rowStarts, positions, ranks };
}

/** Equally common columns go by first appearance, so that a tree does not depend on how columns are numbered. */
function rankColumns(matrix: SparseMatrix): Record<'columnOfRank' | 'rankOfColumn' | 'rowStarts', Int32Array> {
  const { rows, columns, indices, values } = matrix;
  const counts = new Int32Array(columns);
  const appearances = new Int32Array(columns);
  const rowStarts = new Int32Array(rows + 1);
  let used = 0;
  for (let row = 0; row < rows; row++) {
    let end = rowStarts[row];
    for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++) {
      if (values[entry] === 0) continue;
      if (values[entry] < 0) throw new Error('Trees cannot take negative feature values.');
      if (counts[indices[entry]]++ === 0) appearances[used++] = indices[entry];
      end++;
    }
    rowStarts[row + 1] = end;
  }

  // A counting sort on the number of rows that lack the column.
  const nextRank = new Int32Array(rows + 1);
  for (let at = 0; at < used; at++) nextRank[rows - counts[appearances[at]] + 1]++;
  for (let lacking = 0; lacking < rows; lacking++) nextRank[lacking + 1] += nextRank[lacking];
  const columnOfRank = new Int32Array(used);
  const rankOfColumn = new Int32Array(columns);
  for (let at = 0; at < used; at++) {
    const column = appearances[at];
    rankOfColumn[column] = nextRank[rows - counts[column]]++;
    columnOfRank[rankOfColumn[column]] = column;
  }
  return { columnOfRank, rankOfColumn, rowStarts };
}

/** Positive floats order as their bits do, so (value, row) pairs sort natively as little-endian 64-bit integers. */
function sortByValue({ columnStarts, rowIndices, values }: SparseColumns, rows: number): void {
  const pairs = new BigUint64Array(rows);
  const pairRows = new Int32Array(pairs.buffer);
  const pairValues = new Float32Array(pairs.buffer);
  for (let rank = 0; rank + 1 < columnStarts.length; rank++) {
    const first = columnStarts[rank];
    const count = columnStarts[rank + 1] - first;
    let inOrder = 1;
    while (inOrder < count && values[first + inOrder - 1] <= values[first + inOrder]) inOrder++;
    if (inOrder === count) continue;
    for (let at = 0; at < count; at++) {
      pairRows[2 * at] = rowIndices[first + at];
      pairValues[2 * at + 1] = values[first + at];
    }
    pairs.subarray(0, count).sort();
    for (let at = 0; at < count; at++) {
      rowIndices[first + at] = pairRows[2 * at];
      values[first + at] = pairValues[2 * at + 1];
    }
  }
}

/** The position of a row's entry in a column, or -1. */
export function positionOf({ rowStarts, ranks, positions }: SortedColumns, row: number, rank: number): number {
  for (let low = rowStarts[row], high = rowStarts[row + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ranks[middle] === rank) return positions[middle];
    if (ranks[middle] < rank) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The rank of the column that holds a position, searching on from a rank that is not past it. */
export function rankAt({ columnStarts }: SortedColumns, position: number, from: number): number {
  let rank = from;
  let stride = 1;
  while (rank + stride < columnStarts.length && columnStarts[rank + stride] <= position) {
    rank += stride;
    stride *= 2;
  }
  for (stride >>= 1; stride > 0; stride >>= 1) {
    if (rank + stride < columnStarts.length && columnStarts[rank + stride] <= position) rank += stride;
  }
  return rank;
}
