import type { Predictions } from './predictions.js';

export type EnsembleMethod = 'vote' | 'stack';

export interface Combiner {
  readonly method: EnsembleMethod;
  readonly classCount: number;
  /** Per member: its margins times this are read as log-odds. */
  readonly scales: readonly number[];
  /** Per member. vote: of its probabilities. stack: of its log-probabilities. */
  readonly weights: readonly number[];
  /** Per class: added to the combined score. */
  readonly intercepts: readonly number[];
  /** Per class: added when the class is chosen, but not to the margins. */
  readonly offsets: readonly number[];
}

/** The least log-probability, so that one member's certain mistake cannot outweigh all the others. */
export const FLOOR = -16;
/** A number per row and class, less the row's largest. */
export function relativeMargins({ predicted, margins }: Predictions, classCount: number, scale: number): Float64Array {
  const result = new Float64Array(predicted.length * classCount);
  for (let row = 0; row < predicted.length; row++) {
    const start = row * classCount;
    let top = -Infinity;
    for (let label = 0; label < classCount; label++) {
      result[start + label] = scale * (classCount === 2 ? label * margins[row] : margins[start + label]);
      top = Math.max(top, result[start + label]);
    }
    for (let at = start; at < start + classCount; at++) result[at] -= top;
  }
  return result;
}

export function logProbabilities(member: Predictions, classCount: number, scale: number, floor: number): Float64Array {
  const result = relativeMargins(member, classCount, scale);
  for (let start = 0; start < result.length; start += classCount) {
    let total = 0;
    for (let at = start; at < start + classCount; at++) total += Math.exp(result[at]);
    const logTotal = Math.log(total);
    for (let at = start; at < start + classCount; at++) result[at] = Math.max(result[at] - logTotal, floor);
  }
  return result;
}

/** `members` predict the same rows, in the order that the combiner was fitted with. */
export function combine(combiner: Combiner, members: readonly Predictions[]): Predictions {
  const { classCount, scales, weights, intercepts, offsets } = combiner;
  const isVote = combiner.method === 'vote';
  const rows = members[0].predicted.length;
  const scores = new Float64Array(rows * classCount);
  for (const [index, member] of members.entries()) {
    // A vote needs a floor only to keep the logarithm finite.
    const logs = logProbabilities(member, classCount, scales[index], isVote ? -700 : FLOOR);
    for (let at = 0; at < logs.length; at++) scores[at] += weights[index] * (isVote ? Math.exp(logs[at]) : logs[at]);
  }

  const predicted = new Uint16Array(rows);
  const margins = new Float32Array(classCount === 2 ? rows : rows * classCount);
  for (let row = 0; row < rows; row++) {
    const start = row * classCount;
    let best = 0;
    for (let label = 0; label < classCount; label++) {
      scores[start + label] = (isVote ? Math.log(scores[start + label]) : scores[start + label]) + intercepts[label];
      if (scores[start + label] + offsets[label] > scores[start + best] + offsets[best]) best = label;
    }
    predicted[row] = best;
    if (classCount === 2) margins[row] = scores[start + 1] - scores[start];
  }
  if (classCount > 2) margins.set(scores);
  return { predicted, margins, probabilistic: true };
}
