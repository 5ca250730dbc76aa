import type { Random } from '../../support/random.js';

/** The rows that one tree learns from. */
export interface Sample {
  /** 0 leaves a row out. */
  readonly weights: Float64Array;
  /** How many instances a row stands for. */
  readonly copies: Int32Array;
}

/**
 * What a tree fits: each row has a value in one of `outputs` slots, and 0 in the rest. A class is a 1 in its own slot,
 * which makes Gini impurity the same sum as a regression's variance.
 */
export interface TreeTargets {
  readonly outputs: number;
  readonly slots: Int32Array;
  /** null for classes. */
  readonly values: Float64Array | null;
}

/** Bounds the draws for one row, however heavy. */
const MAX_COPIES = 10_000;

/** A row of weight 3 is three instances; a lighter row than 1 is still one. `draw` says how often each is taken. */
export function sampleRows(rowWeights: Float32Array, draw: () => number = () => 1): Sample {
  const weights = new Float64Array(rowWeights.length);
  const copies = new Int32Array(rowWeights.length);
  for (let row = 0; row < rowWeights.length; row++) {
    if (rowWeights[row] === 0) continue;
    const instances = Math.min(Math.max(1, Math.round(rowWeights[row])), MAX_COPIES);
    for (let instance = 0; instance < instances; instance++) copies[row] += draw();
    weights[row] = (rowWeights[row] * copies[row]) / instances;
  }
  return { weights, copies };
}

export function withoutReplacement(rate: number, random: Random): () => number {
  return () => (rate === 1 || random() < rate ? 1 : 0);
}

/** Poisson counts, by Knuth's method. */
export function withReplacement(rate: number, random: Random): () => number {
  const limit = Math.exp(-rate);
  return () => {
    let count = 0;
    for (let product = random(); product > limit; product *= random()) count++;
    return count;
  };
}
