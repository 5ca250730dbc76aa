import { addressOf, allocate, scoped } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { FittedModel, LinearModel } from '../predict/margins.js';
import { withIntercepts } from '../predict/margins.js';
import type { SparseMatrix } from '../predict/matrix.js';
import { scoreTrees } from '../predict/trees.js';

const LANES = 8;

function readLane(sums: Float32Array, lane: number): Float32Array {
  const own = new Float32Array(sums.length / LANES);
  for (let row = 0; row < own.length; row++) own[row] = sums[row * LANES + lane];
  return own;
}

/** For each distinct weight vector, its dot product with every row of each matrix. Eight vectors share a pass. */
function dotProducts(
  models: readonly LinearModel[],
  matrices: readonly SparseMatrix[],
  binarize: boolean,
): Map<Float32Array, Float32Array[]> {
  const vectors = [...new Set(models.flatMap((model) => model.weights))];
  const products = new Map<Float32Array, Float32Array[]>();
  if (vectors.length === 0) return products;
  const { sharedColumns } = matrices[0];
  const weights = allocate(Float32Array, sharedColumns * LANES);
  const addresses = allocate(Uint32Array, LANES);
  const passes = matrices.map((matrix) => ({
    ...matrix,
    values: binarize ? allocate(Float32Array, matrix.values.length).fill(1) : matrix.values,
    out: allocate(Float32Array, matrix.rows * LANES),
  }));
  for (let first = 0; first < vectors.length; first += LANES) {
    const group = vectors.slice(first, first + LANES);
    scoped(() => {
      const own = group.map(addressOf);
      addresses.fill(own[0]).set(own);
      kernels.interleave({ vectors: addresses, columns: sharedColumns, out: weights });
      for (const pass of passes) kernels.scoreRows({ ...pass, weights, vectors: addresses });
    });
    for (const [lane, vector] of group.entries()) {
      products.set(
        vector,
        passes.map(({ out }) => readLane(out, lane)),
      );
    }
  }
  return products;
}

/** For each model, and each of some matrices with the same columns, the margins row by row. */
export function marginsOf(models: readonly FittedModel[], matrices: readonly SparseMatrix[]): Float32Array[][] {
  const linear = models.filter((model) => model.kind === 'linear');
  const products = new Map(
    [false, true].flatMap((binarize) => [
      ...scoped(() =>
        dotProducts(
          linear.filter((model) => Boolean(model.binarize) === binarize),
          matrices,
          binarize,
        ),
      ),
    ]),
  );
  return models.map((model) =>
    matrices.map((matrix, index) =>
      model.kind === 'trees'
        ? scoreTrees(model, matrix)
        : withIntercepts(
            model.weights.flatMap((vector) => products.get(vector)?.[index] ?? []),
            model.intercepts,
          ),
    ),
  );
}
