import type { Classes } from '../../metrics/types.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { probabilities } from '../../predict/decisions/predictions.js';
import { groupBy, highest } from '../../support/arrays.js';
import type { FoundMistake } from '../common/target.js';

const MISTAKES = 20;

/** The dearest or farthest errors, and of equal ones the most confident. `present` are the classes that had training rows. */
export function worstClassMistakes(
  labels: Int32Array,
  { count: classCount, scale, costs }: Classes,
  predictions: Predictions,
  present?: readonly number[],
): FoundMistake[] {
  const { predicted, margins, isBare } = predictions;
  const leadOf = (index: number): number =>
    classCount === 2
      ? (predicted[index] - labels[index]) * margins[index]
      : margins[index * classCount + predicted[index]] - margins[index * classCount + labels[index]];
  // A class with no training rows is always missed, and there is nothing to learn from that.
  const wrong = [...predicted.keys()].filter(
    (index) => predicted[index] !== labels[index] && (present?.includes(labels[index]) ?? true),
  );
  const shares = probabilities(predictions, classCount);
  const lossOf = (index: number): number =>
    costs?.[labels[index]][predicted[index]] ?? (scale ? Math.abs(scale[labels[index]] - scale[predicted[index]]) : 1);
  const byLoss = [...groupBy(wrong, lossOf)].sort(([a], [b]) => b - a);
  return byLoss
    .flatMap(([, alike]) => highest(alike, leadOf, MISTAKES))
    .slice(0, MISTAKES)
    .map((index) => ({
      kind: 'singleLabel',
      index,
      label: labels[index],
      predicted: predicted[index],
      margin: isBare ? 0 : leadOf(index),
      probability: shares?.[index * classCount + predicted[index]] ?? null,
    }));
}
