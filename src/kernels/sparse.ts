import type { SparseMatrix } from '../predict/matrix.js';
import { addressOf, allocate, scoped } from './arena.js';
import { kernels } from './kernels.js';

/** More would save passes over the rows, but their weights would outgrow the cache. */
export const VECTORS_TOGETHER = 8;

/** Row i's product with vector j is values[i * width + j]. */
export interface ProductTable {
  readonly width: number;
  readonly values: Float32Array;
}

/** A table in the arena for each of some matrices with the same columns. Their dense columns are left out. */
export function sparseProducts(
  vectors: readonly Float32Array[],
  matrices: readonly SparseMatrix[],
  columns: 'all' | 'shared',
): ProductTable[] {
  const width = Math.ceil(vectors.length / 4) * 4;
  const tables = matrices.map(({ rows }) => ({ width, values: allocate(Float32Array, rows * width) }));
  scoped(() => {
    const own = vectors.map(addressOf);
    const addresses = allocate(Uint32Array, width).fill(own[0]);
    addresses.set(own);
    const { sharedColumns } = matrices[0];
    const weights = allocate(Float32Array, sharedColumns * width);
    kernels.interleave({ vectors: addresses, width, columns: sharedColumns, out: weights });
    for (const [at, matrix] of matrices.entries()) {
      kernels.scoreRows({
        ...matrix,
        weights,
        vectors: columns === 'all' ? addresses : null,
        width,
        out: tables[at].values,
      });
    }
  });
  return tables;
}
