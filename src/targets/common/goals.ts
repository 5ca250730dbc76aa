// Thresholds that reach a precision or a recall.

import type { Goal } from '../../models/common-options.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { bounded } from '../../predict/decisions/calibration.js';
import { largestBy } from '../../support/arrays.js';

/** A precision from fewer rows than these says too little to be the nearest that can be reached. */
const LEAST_GIVEN = 10;

/**
 * The low end of Wilson's interval, at one standard error. The lowest cut that just reaches a level does so partly by
 * luck, and would fall short on new rows more often than not.
 */
const cautious = (hits: number, rows: number): number =>
  (hits + 0.5 - Math.sqrt((hits * (rows - hits)) / rows + 0.25)) / (rows + 1);

/** Just under the log-odds, so that a row with that very probability passes however it was rounded. */
export const cutAtProbability = (least: number): number => Math.log(least / (1 - least)) - 1e-6;

/** Rows whose score passes `cut` get the class. `nearest` is what it reaches, if no cut reaches the goal. */
export function cutForGoal(
  scores: Float32Array,
  members: readonly number[],
  { metric, level }: Goal,
): { cut: number; nearest?: number } {
  const isMember = new Uint8Array(scores.length);
  for (const row of members) isMember[row] = 1;
  const order = new Int32Array(scores.length).map((_, row) => row).sort((a, b) => scores[b] - scores[a]);
  const steps: { cut: number; hits: number; of: number }[] = [];
  for (let at = 0, hits = 0; at < order.length && !marksAbsence(Math.min(0, scores[order[at]])); at++) {
    const [score, next] = [scores[order[at]], scores[order[at + 1]]];
    hits += isMember[order[at]];
    // Lower cuts that find no more rows of the class only add wrong ones.
    if (score === next || hits === (steps.at(-1)?.hits ?? 0)) continue;
    const cut =
      next === undefined || marksAbsence(next) || marksAbsence(score) ? bounded(score) - 1 : (score + next) / 2;
    steps.push({ cut, hits, of: metric === 'precision' ? at + 1 : members.length });
  }
  // The most recall at that precision, or the most precision at that recall.
  if (metric === 'precision') steps.reverse();
  const found =
    steps.find(({ hits, of }) => cautious(hits, of) >= level) ??
    steps.find(({ hits, of }) => hits >= level * of && hits >= Math.min(LEAST_GIVEN, members.length * level));
  if (found) return { cut: found.cut };
  if (steps.length === 0) return { cut: 0, nearest: 0 };
  const sound = steps.filter(({ of }) => of >= LEAST_GIVEN);
  const { cut, hits, of } = largestBy(sound.length > 0 ? sound : steps, (step) => step.hits / step.of);
  return hits >= level * of ? { cut } : { cut, nearest: hits / of };
}

export const unreached = ({ metric, level }: Goal, subject: string, nearest: number): string =>
  `No threshold reaches a ${metric} of ${level} for ${subject}. The nearest that can be reached, ${nearest.toFixed(2)}, was used.`;
