import { expect } from 'vitest';
import { scoreTrees } from '../../../src/predict/scoring/trees.js';
import { fromDense } from '../../support/matrices.js';

/** Fits a model to dense rows. */
export function train(
  definition,
  { rows, labels, weights = rows.map(() => 1), classCount = Math.max(1, ...labels) + 1 },
  written = {},
  { conventions = 'sklearn', seed = 1 } = {},
) {
  const training = {
    matrix: fromDense(rows),
    labels: Int32Array.from(labels),
    classCount,
    weights: Float32Array.from(weights),
  };
  const { model } = definition.fit(training, definition.options.parse(definition.resolve(written, conventions)), seed);
  return { model, margins: (scored = rows) => [...scoreTrees(model, fromDense(scored))] };
}

export const near = (values) => values.map((value) => expect.closeTo(value, 4));

// Made-up rows on which scikit-learn 1.2.1 grows the same trees whatever its seed, so no two splits tie.
const ALL_ROWS = Array.from({ length: 80 }, (_, i) =>
  [0, 1, 2, 3]
    .map((j) => (i * i * (7 + 2 * j) + i * (31 + 17 * j) + 13 * j) % 101)
    .map((hash) => (hash % 3 === 0 ? 0 : hash / 8)),
);
const rows = ALL_ROWS.slice(0, 72);
const weights = rows.map((_, i) => 1 + ((i * 37) % 64) / 128);
const scores = rows.map(([a, b, c], i) => a - b + c / 2 + ((i * 29) % 11) - 5);

export const HELD_OUT = ALL_ROWS.slice(72);
export const TWO_CLASSES = { rows, weights, labels: scores.map((score) => Number(score > 2)) };
export const THREE_CLASSES = { rows, weights, labels: scores.map((score) => Number(score > -1) + Number(score > 4)) };
