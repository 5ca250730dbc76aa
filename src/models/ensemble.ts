// Combines the predictions of several models: a soft vote, or stacking (Wolpert, "Stacked generalization", 1992).
// The stacker learns one weight per member, and not one per member and class, so that it cannot overfit small data.

import type * as z from 'zod';
import { marksAbsence } from '../predict/decisions/absent-classes.js';
import type { Combiner, EnsembleMethod } from '../predict/decisions/combine.js';
import { FLOOR, logProbabilities, relativeMargins } from '../predict/decisions/combine.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { checkedAs, figures, list, number, object, text } from '../support/schema.js';
import { fitBlend } from './blend-weights.js';

/** The cost of a Newton step grows with the square of the intercepts. The members bring their own priors. */
const MAX_INTERCEPTS = 50;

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

/** `members` predict the same rows, and none of them was fitted to those rows. */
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
  const fitIntercepts = classCount <= MAX_INTERCEPTS;
  return { ...vote, ...fitBlend({ inputs, labels, classCount, fitIntercepts, priorWeight: share }) };
}

export const storedEnsemble = object({
  formatVersion: checkedAs<1>(number),
  /** Trial ids, in the order that the combiner takes their predictions. */
  members: list(text, 1),
  combiner: checkedAs<Combiner>(
    object({
      method: text,
      classCount: number,
      scales: figures,
      weights: figures,
      intercepts: figures,
      offsets: figures,
    }),
  ),
});
/** A run's `ensemble` attachment: what is needed, beside its members, to use its ensemble on new rows. */
export type StoredEnsemble = z.infer<typeof storedEnsemble>;
