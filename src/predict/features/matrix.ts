/**
 * Sparse rows. Row i is entries rowStarts[i] .. rowStarts[i + 1]; a row names a column at most once, in no set order.
 *
 * Columns from `sharedColumns` up are private: each occurs in one training row at most. Every row lists them
 * last, from sharedEnds[i], so that an L2 solver can treat them as one number.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float32Array;
  readonly sharedColumns: number;
  readonly sharedEnds: Int32Array;
  /** Further columns, which every row has. A weight vector holds theirs after those of `columns`. */
  readonly dense?: DenseRows;
}

/** Rows end to end, with no index beside a value. Zeros pad `width` to a multiple of four. */
export interface DenseRows {
  readonly width: number;
  readonly values: Float32Array;
}

/** The length of a weight vector. */
export const columnCount = ({ columns, dense }: SparseMatrix): number => columns + (dense?.width ?? 0);

/** Which columns stay: each one's new number, in the same order as before, or -1. */
export type ColumnChoice = Int32Array;

function countChosen(choice: ColumnChoice): number {
  return (choice.findLast((column) => column >= 0) ?? -1) + 1;
}

/** Drops columns in place: the matrix passed in is spent. */
export function keepColumns(matrix: SparseMatrix, choice: ColumnChoice): SparseMatrix {
  const { rowStarts, indices, values } = matrix;
  const sharedColumns = countChosen(choice.subarray(0, matrix.sharedColumns));
  const sharedEnds = new Int32Array(matrix.rows);
  let size = 0;
  let at = 0;
  for (let row = 0; row < matrix.rows; row++) {
    sharedEnds[row] = size;
    for (const end = rowStarts[row + 1]; at < end; at++) {
      const column = choice[indices[at]];
      if (column < 0) continue;
      indices[size] = column;
      values[size++] = values[at];
      if (column < sharedColumns) sharedEnds[row] = size;
    }
    rowStarts[row + 1] = size;
  }
  return {
    rows: matrix.rows,
    columns: countChosen(choice),
    rowStarts,
    indices: indices.subarray(0, size),
    values: values.subarray(0, size),
    sharedColumns,
    sharedEnds,
  };
}
