/** A row's part in one fit. */
export const UNUSED = 0;
export const TRAINING = 1;
export const HELD_OUT = 2;

/** A fold, the test split, or any other division of the rows: one role per row of the data set. */
export type Partition = Uint8Array;

/** The rows with a role, ascending. */
export function rowsWith(partition: Partition, role: number): Int32Array {
  const rows = new Int32Array(partition.length);
  let count = 0;
  for (let row = 0; row < partition.length; row++) if (partition[row] === role) rows[count++] = row;
  return rows.slice(0, count);
}

export const MAX_FOLDS = 1000;
