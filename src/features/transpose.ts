import type { SparseMatrix } from '../predict/features/matrix.js';

/** Sparse columns. Column j is entries columnStarts[j] .. columnStarts[j + 1], in the order of their rows. */
export interface SparseColumns {
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
  readonly values: Float32Array;
}

/** The same entries column by column, less any stored zeros. */
export function transpose(matrix: Omit<SparseMatrix, 'sharedColumns' | 'sharedEnds'>): SparseColumns {
  const { rows, columns, rowStarts, indices } = matrix;
  const columnStarts = new Int32Array(columns + 1);
  for (let entry = rowStarts[0]; entry < rowStarts[rows]; entry++) {
    if (matrix.values[entry] !== 0) columnStarts[indices[entry] + 1]++;
  }
  for (let column = 0; column < columns; column++) columnStarts[column + 1] += columnStarts[column];
  const next = columnStarts.slice(0, columns);
  const rowIndices = new Int32Array(columnStarts[columns]);
  const values = new Float32Array(rowIndices.length);
  for (let row = 0; row < rows; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      if (matrix.values[entry] === 0) continue;
      const at = next[indices[entry]]++;
      rowIndices[at] = row;
      values[at] = matrix.values[entry];
    }
  }
  return { columnStarts, rowIndices, values };
}
