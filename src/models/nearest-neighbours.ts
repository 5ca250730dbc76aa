import * as z from 'zod';
import type { TrainingSet } from '../features/matrix.js';
import { transpose } from '../features/transpose.js';
import { inverseLength, type RowIndex } from '../predict/scoring/neighbours.js';
import type { ModelDefinition } from './model.js';
import { once } from './shared-work.js';

const options = z.strictObject({
  neighbours: z.int().min(1).max(1000).describe('How many of the nearest training rows vote.'),
  vote: z.enum(['uniform', 'distance']).describe('uniform: equal votes. distance: each counts one over its distance.'),
});

export function indexRows({ matrix, weights }: Pick<TrainingSet, 'matrix' | 'weights'>): RowIndex {
  const inverseLengths = weights.map((weight, row) => (weight > 0 ? inverseLength(matrix, row) : -1));
  return { ...transpose(matrix), inverseLengths, dense: matrix.dense ?? null };
}

/** The training rows that are nearest by cosine distance vote, each with its weight (Cover and Hart 1967). */
export const nearestNeighbours: ModelDefinition<z.infer<typeof options>> = {
  description: 'The nearest training rows vote. It suits embeddings, and few rows a class.',
  options,
  takesNegatives: true,
  resolve: (written) => ({ neighbours: 5, vote: 'uniform', ...written }),
  slow: true,
  singleLabel: true,
  fit: (training, { neighbours, vote }) => ({
    model: {
      kind: 'neighbours',
      probabilistic: true,
      index: once(training, 'index', () => indexRows(training)),
      labels: training.labels,
      votes: training.weights,
      classCount: training.classCount,
      count: neighbours,
      byDistance: vote === 'distance',
    },
  }),
};
