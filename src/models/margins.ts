import { allocate, scoped } from '../kernels/arena.js';
import { denseProducts } from '../kernels/dense.js';
import { kernels } from '../kernels/kernels.js';
import { LANES, sparseProducts } from '../kernels/sparse.js';
import { denseWeights } from '../predict/features/dense.js';
import type { SparseMatrix } from '../predict/features/matrix.js';
import type { FittedModel, LinearModel } from '../predict/scoring/margins.js';
import { interleaved } from '../predict/scoring/margins.js';
import { findNeighbours, type Neighbours, type NeighboursModel, tallyVotes } from '../predict/scoring/neighbours.js';
import { scoreTrees } from '../predict/scoring/trees.js';
import { groupBy } from '../support/arrays.js';

/** Where a weight vector's products are: a table for each matrix, and its lane in them. */
interface Place {
  readonly tables: readonly Float32Array[];
  readonly lane: number;
}

function addDensePart(table: Float32Array, { rows, dense }: SparseMatrix, vectors: readonly Float32Array[]): void {
  if (!dense) return;
  const products = denseProducts(dense, denseWeights(vectors, dense.width));
  for (let row = 0; row < rows; row++) {
    for (let lane = 0; lane < vectors.length; lane++)
      table[row * LANES + lane] += products[row * vectors.length + lane];
  }
}

const binarized = (matrix: SparseMatrix): SparseMatrix => ({
  ...matrix,
  values: allocate(Float32Array, matrix.values.length).fill(1),
});

/** For each distinct weight vector, its dot product with every row of each matrix. */
function dotProducts(models: readonly LinearModel[], matrices: readonly SparseMatrix[]): Map<Float32Array, Place> {
  const places = new Map<Float32Array, Place>();
  for (const [binarize, alike] of groupBy(models, (model) => Boolean(model.binarize))) {
    const vectors = [...new Set(alike.flatMap((model) => model.weights))];
    const read = binarize ? matrices.map(binarized) : matrices;
    for (let first = 0; first < vectors.length; first += LANES) {
      const group = vectors.slice(first, first + LANES);
      const tables = sparseProducts(group, read, 'all');
      for (const [at, table] of tables.entries()) addDensePart(table, matrices[at], group);
      for (const [lane, vector] of group.entries()) places.set(vector, { tables, lane });
    }
  }
  return places;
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

/**
 * Scores some matrices with the same columns, and gives a function for one model's margins on one of them, row by
 * row. The function and its results live in the arena.
 */
export function scorer(
  models: readonly FittedModel[],
  matrices: readonly SparseMatrix[],
): (model: FittedModel, matrix: number) => Float32Array {
  const all = models.flatMap((model) => (model.kind === 'parts' ? model.parts : [model]));
  const places = dotProducts(
    all.filter((model) => model.kind === 'linear'),
    matrices,
  );
  const neighboursOf = neighbourSearch(all, matrices);
  return function score(model, matrix): Float32Array {
    if (model.kind === 'parts') return interleaved(model.parts.map((part) => score(part, matrix)));
    if (model.kind === 'trees') return scoreTrees(model, matrices[matrix]);
    if (model.kind === 'neighbours') return tallyVotes(model, neighboursOf(model)[matrix]);
    const lanes = model.weights.map((vector) => {
      const { tables, lane } = places.get(vector) as Place;
      return tables[matrix].byteOffset + 4 * lane;
    });
    const [{ rows }, width] = [matrices[matrix], model.weights.length];
    const out = allocate(Float32Array, rows * width);
    kernels.gatherMargins({
      rows,
      lanes: Uint32Array.from(lanes),
      width,
      intercepts: Float64Array.from(model.intercepts),
      out,
    });
    return out;
  };
}

/** For each model, and each of some matrices with the same columns, the margins row by row. */
export function marginsOf(models: readonly FittedModel[], matrices: readonly SparseMatrix[]): Float32Array[][] {
  return scoped(() => {
    const score = scorer(models, matrices);
    return models.map((model) => matrices.map((_, matrix) => scoped(() => score(model, matrix).slice())));
  });
}

export function checkFinite(margins: Float32Array): void {
  if (!kernels.allFinite({ values: margins, count: margins.length }))
    throw new Error('The model gave scores that are not finite. Check for extreme option values.');
}
