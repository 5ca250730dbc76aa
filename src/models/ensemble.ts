// Combines the answers of several models: a soft vote, or stacking (Wolpert, "Stacked generalization", 1992).
// The stacker learns one weight per member, and not one per member and class, so that it cannot overfit small data.
import type { Predictions } from '../metrics/types.js';
import { marksAbsence } from '../predict/absent-classes.js';
import { fitBlend } from './blend-weights.js';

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
const FLOOR = -16;
/** The cost of a Newton step grows with the square of the intercepts. The members bring their own priors. */
const MOST_INTERCEPTS = 50;

/** A number per row and class, less the row's largest. */
function relativeMargins({ predicted, margins }: Predictions, classCount: number, scale: number): Float64Array {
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

function logProbabilities(member: Predictions, classCount: number, scale: number, floor: number): Float64Array {
  const result = relativeMargins(member, classCount, scale);
  for (let start = 0; start < result.length; start += classCount) {
    let total = 0;
    for (let at = start; at < start + classCount; at++) total += Math.exp(result[at]);
    const logTotal = Math.log(total);
    for (let at = start; at < start + classCount; at++) result[at] = Math.max(result[at] - logTotal, floor);
  }
  return result;
}

/** Gives a class that had no training rows the row's lowest real margin. Its own would swamp every sum. */
function levelAbsentClasses(margins: Float64Array, classCount: number): void {
  for (let start = 0; start < margins.length; start += classCount) {
    const end = start + classCount;
    let lowest = 0;
    for (let at = start; at < end; at++) if (!marksAbsence(margins[at])) lowest = Math.min(lowest, margins[at]);
    for (let at = start; at < end; at++) margins[at] = Math.max(margins[at], lowest);
  }
}

/** The factor that makes a member's margins the best log-odds: temperature scaling. */
function fitScale(member: Predictions, labels: Int32Array, classCount: number): number {
  const margins = relativeMargins(member, classCount, 1);
  levelAbsentClasses(margins, classCount);
  const typical = -margins.reduce((sum, margin) => sum + margin, 0) / margins.length;
  if (!(typical > 0)) return 1;
  const inputs = [margins.map((margin) => margin / typical)];
  const { weights } = fitBlend({ inputs, labels, classCount, fitIntercepts: false, priorWeight: 0 });
  return Math.max(0, weights[0]) / typical;
}

/** `members` answer the same rows, and none of them was fitted to those rows. */
export function fitCombiner(
  method: EnsembleMethod,
  members: readonly Predictions[],
  labels: Int32Array,
  classCount: number,
): Combiner {
  const scales = members.map((member) =>
    method === 'vote' && member.probabilistic ? 1 : fitScale(member, labels, classCount),
  );
  const zeros = new Array<number>(classCount).fill(0);
  const share = 1 / members.length;
  const vote = { method, classCount, scales, weights: members.map(() => share), intercepts: zeros, offsets: zeros };
  if (method === 'vote') return vote;
  const inputs = members.map((member, index) => logProbabilities(member, classCount, scales[index], FLOOR));
  const fitIntercepts = classCount <= MOST_INTERCEPTS;
  return { ...vote, ...fitBlend({ inputs, labels, classCount, fitIntercepts, priorWeight: share }) };
}

/** `members` answer the same rows, in the order that the combiner was fitted with. */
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

/** A run's `ensemble` attachment: what is needed, beside its members, to use its ensemble on new rows. */
export interface StoredEnsemble {
  readonly formatVersion: 1;
  /** Trial ids, in the order that the combiner takes their answers. */
  readonly members: readonly string[];
  readonly combiner: Combiner;
}
