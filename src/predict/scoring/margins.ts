import { denseWeights, plainProducts } from '../features/dense.js';
import type { SparseMatrix } from '../features/matrix.js';
import { findNeighbours, type NeighboursModel, tallyVotes } from './neighbours.js';
import type { TreeModel } from './trees.js';
import { scoreTrees } from './trees.js';

/**
 * A fitted model is plain data that gives each row its margins: with two classes one number, positive for the
 * second class; otherwise one per class. Where `probabilistic`, they are log-odds or log-probabilities plus a constant.
 */
export type FittedModel = LinearModel | TreeModel | NeighboursModel | ModelParts;

/** Two-class models that give one margin each. From format 3. */
interface ModelParts {
  readonly kind: 'parts';
  readonly parts: readonly FittedModel[];
  readonly probabilistic: boolean;
}

export interface LinearModel {
  readonly kind: 'linear';
  /** A vector per margin. */
  readonly weights: readonly Float32Array[];
  readonly intercepts: readonly number[];
  readonly probabilistic: boolean;
  /** Reads every stored value as 1. */
  readonly binarize?: boolean;
}

/** Row by row, from a list for each margin. */
export function interleaved(dots: readonly Float32Array[], intercepts: readonly number[] = []): Float32Array {
  const margins = new Float32Array(dots[0].length * dots.length);
  for (let output = 0, width = dots.length; output < width; output++) {
    const [own, intercept] = [dots[output], intercepts[output] ?? 0];
    for (let row = 0; row < own.length; row++) margins[row * width + output] = own[row] + intercept;
  }
  return margins;
}

/** The plain form, for one model: with no weights to lay out first, it suits a few rows. It rounds as the kernel does. */
export function marginsOfOne(model: FittedModel, matrix: SparseMatrix): Float32Array {
  if (model.kind === 'parts') return interleaved(model.parts.map((part) => marginsOfOne(part, matrix)));
  if (model.kind === 'trees') return scoreTrees(model, matrix);
  if (model.kind === 'neighbours')
    return tallyVotes(model, findNeighbours(model.index, matrix, model.count, plainProducts));
  const { rowStarts, indices, values, dense } = matrix;
  const products = dense && plainProducts(dense, denseWeights(model.weights, dense.width));
  const dots = model.weights.map((vector, output) =>
    new Float32Array(matrix.rows).map((_, row) => {
      let sum = 0;
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        sum = Math.fround(sum + Math.fround((model.binarize ? 1 : values[at]) * vector[indices[at]]));
      }
      return products ? sum + products[row * model.weights.length + output] : sum;
    }),
  );
  return interleaved(dots, model.intercepts);
}
