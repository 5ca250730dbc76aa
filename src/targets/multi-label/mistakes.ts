import type { ScoredRows } from '../../metrics/types.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import type { Listed } from '../../predict/decisions/label-lists.js';
import { listedRow } from '../../predict/decisions/label-lists.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { sigmoid } from '../../predict/decisions/predictions.js';
import { highest } from '../../support/arrays.js';
import type { FoundMistake } from '../common/target.js';

const LABELS_SHOWN = 10;

/** For the labels with the most errors: the row that was most surely given it wrongly, and the one that most missed it. */
export function worstLabelMistakes(
  { labels: sets, target }: ScoredRows,
  predictions: Predictions & Listed,
): FoundMistake[] {
  const errors = new Int32Array(target.count);
  const worst = Array.from(errors, (): FoundMistake[] => []);
  sets.forEach((set, index) => {
    const listed = listedRow(predictions, index);
    const labels = target.classesIn(set);
    const all = Array.from(listed.labels);
    const given = all.slice(0, listed.given);
    for (const label of new Set([...given, ...labels])) {
      const isMissed = !given.includes(label);
      const own = listed.margins[all.indexOf(label)] ?? 0;
      // A label with no training rows is always missed, and there is nothing to learn from that.
      if (isMissed !== labels.includes(label) || marksAbsence(own)) continue;
      errors[label]++;
      const margin = predictions.isBare ? 0 : isMissed ? -own : own;
      if (margin <= worst[label][Number(isMissed)]?.margin) continue;
      const probability = predictions.probabilistic ? sigmoid(own) : null;
      worst[label][Number(isMissed)] = {
        kind: 'multiLabel',
        index,
        label,
        predicted: label,
        margin,
        probability,
        labels,
        given,
      };
    }
  });
  return highest(errors.keys(), (label) => errors[label], LABELS_SHOWN).flatMap((label) =>
    worst[label].filter(Boolean),
  );
}
