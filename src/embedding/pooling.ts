import type { ResolvedSpec } from './settings.js';

/** One vector from the vectors of a window's tokens, which lie one after another. */
export function pool(tokens: Float32Array, dimensions: number, pooling: ResolvedSpec['pooling']): Float64Array {
  const pooled = new Float64Array(pooling === 'last' ? tokens.subarray(-dimensions) : tokens.subarray(0, dimensions));
  if (pooling !== 'mean' && pooling !== 'max') return pooled;
  for (let start = dimensions; start < tokens.length; start += dimensions) {
    if (pooling === 'mean') for (let at = 0; at < dimensions; at++) pooled[at] += tokens[start + at];
    else for (let at = 0; at < dimensions; at++) pooled[at] = Math.max(pooled[at], tokens[start + at]);
  }
  if (pooling === 'mean') for (let at = 0; at < dimensions; at++) pooled[at] /= tokens.length / dimensions;
  return pooled;
}

/** In place. A vector of zeros stays as it is. */
export function normalize(vector: Float64Array): void {
  const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
  for (let at = 0; at < vector.length; at++) vector[at] /= length;
}
