import type { SparseMatrix } from '../predict/features/matrix.js';
import { addressOf, allocate, scoped } from './arena.js';
import { kernels } from './kernels.js';

/** The vectors that share a pass. More would save passes over the rows, but their weights would outgrow the cache. */
export const LANES = 8;

/**
 * A table in the arena for each of some matrices with the same columns: row i's product with vector j is at
 * i * LANES + j. Dense columns are left out.
 */
export function sparseProducts(
  vectors: readonly Float32Array[],
  matrices: readonly SparseMatrix[],
  columns: 'all' | 'shared',
): Float32Array[] {
  const tables = matrices.map(({ rows }) => allocate(Float32Array, rows * LANES));
  scoped(() => {
    const own = vectors.map(addressOf);
    const addresses = allocate(Uint32Array, LANES).fill(own[0]);
    addresses.set(own);
    const { sharedColumns } = matrices[0];
    const weights = allocate(Float32Array, sharedColumns * LANES);
    kernels.interleave({ vectors: addresses, columns: sharedColumns, out: weights });
    for (const [at, matrix] of matrices.entries()) {
      kernels.scoreRows({ ...matrix, weights, vectors: columns === 'all' ? addresses : null, out: tables[at] });
    }
  });
  return tables;
}
