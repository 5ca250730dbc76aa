import { allocate, scoped } from '../kernels/arena.js';
import { kernels } from '../kernels/kernels.js';
import type { Areas } from './types.js';

/**
 * How well scores[from + row * stride], or its negative, ranks the rows labelled `positive` first.
 * Null when all rows, or none, have that label.
 */
export function areas(
  labels: Int32Array,
  positive: number,
  scores: Float32Array,
  { from = 0, stride = 1, negate = false } = {},
): Areas | null {
  return scoped(() => {
    const [room, out] = [allocate(Float64Array, 2 * labels.length), allocate(Float64Array, 2)];
    const ranking = { scores: scores.subarray(from), stride: 4 * stride, negate };
    const isDefined = kernels.rankingAreas({ rows: labels.length, labels, positive, ...ranking, room, out });
    return isDefined ? { rocAuc: out[0], prAuc: out[1] } : null;
  });
}

export function meanAreas(found: readonly Areas[]): Areas | null {
  const mean = (area: keyof Areas): number => found.reduce((sum, own) => sum + own[area], 0) / found.length;
  return found.length > 0 ? { rocAuc: mean('rocAuc'), prAuc: mean('prAuc') } : null;
}
