import { addressOf, allocate, scoped } from '../kernels/arena.js';
import { denseProducts } from '../kernels/dense.js';
import { kernels } from '../kernels/kernels.js';
import { denseWeights } from '../predict/dense.js';
import type { FittedModel, LinearModel } from '../predict/margins.js';
import { withIntercepts } from '../predict/margins.js';
import type { SparseMatrix } from '../predict/matrix.js';
import { findNeighbours, type Neighbours, type NeighboursModel, tallyVotes } from '../predict/neighbours.js';
import { scoreTrees } from '../predict/trees.js';

const LANES = 8;

function readLane(sums: Float32Array, lane: number): Float32Array {
  const own = new Float32Array(sums.length / LANES);
  for (let row = 0; row < own.length; row++) own[row] = sums[row * LANES + lane];
  return own;
}

function addDensePart(sums: Float32Array, { rows, dense }: SparseMatrix, vectors: readonly Float32Array[]): void {
  if (!dense) return;
  const products = denseProducts(dense, denseWeights(vectors, dense.width));
  for (let row = 0; row < rows; row++) {
    for (let lane = 0; lane < vectors.length; lane++) sums[row * LANES + lane] += products[row * vectors.length + lane];
  }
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
      for (const pass of passes) {
        kernels.scoreRows({ ...pass, weights, vectors: addresses });
        addDensePart(pass.out, pass, group);
      }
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

/** Models with the same training rows share one search, for the most neighbours that any of them counts. */
function neighbourSearch(
  models: readonly FittedModel[],
  matrices: readonly SparseMatrix[],
): (model: NeighboursModel) => Neighbours[] {
  const most = Math.max(0, ...models.map((model) => (model.kind === 'neighbours' ? model.count : 0)));
  const found = new Map<NeighboursModel['index'], Neighbours[]>();
  return ({ index }) => {
    const own = found.get(index) ?? matrices.map((matrix) => findNeighbours(index, matrix, most, denseProducts));
    found.set(index, own);
    return own;
  };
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
  const neighboursOf = neighbourSearch(models, matrices);
  return models.map((model) =>
    matrices.map((matrix, index) => {
      if (model.kind === 'trees') return scoreTrees(model, matrix);
      if (model.kind === 'neighbours') return tallyVotes(model, neighboursOf(model)[index]);
      const dots = model.weights.flatMap((vector) => products.get(vector)?.[index] ?? []);
      return withIntercepts(dots, model.intercepts);
    }),
  );
}

export function checkFinite(margins: Float32Array): void {
  let sum = 0;
  for (let index = 0; index < margins.length; index++) sum += margins[index];
  if (!Number.isFinite(sum))
    throw new Error('The model gave scores that are not finite. Check for extreme option values.');
}
