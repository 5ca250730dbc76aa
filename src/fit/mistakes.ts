import type { LabelledRows } from '../data/dataset.js';
import { classesIn } from '../data/label-sets.js';
import { marksAbsence } from '../predict/decisions/absent-classes.js';
import { type Listed, listedRow } from '../predict/decisions/label-lists.js';
import { isListed, type Predictions, probabilities, sigmoid } from '../predict/decisions/predictions.js';
import { highest } from '../support/arrays.js';
import type { Without } from '../support/schema.js';
import { stringAt } from '../support/strings.js';
import type { Explanation, Mistake } from './result.js';

const MISTAKES = 20;
const MAX_CHARACTERS = 1500;

type FoundMistake = Without<Mistake, 'pieces'> & { readonly index: number };

export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.slice(0, most).join('') + (characters.length > most ? '…' : '');
}

/** The most confident errors, each with its place among `rows`. `present` are the classes that had training rows. */
export function worstMistakes(
  data: LabelledRows,
  rows: Int32Array,
  predictions: Predictions,
  present?: readonly number[],
): FoundMistake[] {
  const { predicted, margins, isBare } = predictions;
  const classCount = data.classes.length;
  const labelAt = (index: number): number => data.labels[rows[index]];
  const leadOf = (index: number): number =>
    classCount === 2
      ? (predicted[index] - labelAt(index)) * margins[index]
      : margins[index * classCount + predicted[index]] - margins[index * classCount + labelAt(index)];
  // A class with no training rows is always missed, and there is nothing to learn from that.
  const wrong = [...predicted.keys()].filter(
    (index) => predicted[index] !== labelAt(index) && (present?.includes(labelAt(index)) ?? true),
  );
  const shares = probabilities(predictions, classCount);
  return highest(wrong, leadOf, MISTAKES).map((index) => ({
    kind: 'singleLabel',
    index,
    row: rows[index],
    label: labelAt(index),
    predicted: predicted[index],
    margin: isBare ? 0 : leadOf(index),
    probability: shares?.[index * classCount + predicted[index]] ?? null,
  }));
}

/** For the labels with the most errors: the row that was most surely given it wrongly, and the one that most missed it. */
export function worstLabelMistakes(
  data: LabelledRows,
  rows: Int32Array,
  predictions: Predictions & Listed,
): FoundMistake[] {
  const errors = data.classes.map(() => 0);
  const worst = data.classes.map((): FoundMistake[] => []);
  rows.forEach((row, index) => {
    const listed = listedRow(predictions, index);
    const labels = classesIn(data, data.labels[row]);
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
        row,
        label,
        predicted: label,
        margin,
        probability,
        labels,
        given,
      };
    }
  });
  return highest(errors.keys(), (label) => errors[label], MISTAKES / 2).flatMap((label) =>
    worst[label].filter(Boolean),
  );
}

/** All that can be said of a model whose insides are not ours. */
export function explainPredictions(data: LabelledRows, rows: Int32Array, predictions: Predictions): Explanation {
  const found = isListed(predictions)
    ? worstLabelMistakes(data, rows, predictions)
    : worstMistakes(data, rows, predictions);
  const mistakes = found.map(({ index: _, ...mistake }) => {
    const text = shortened(stringAt(data.texts, mistake.row), MAX_CHARACTERS);
    return { ...mistake, pieces: [{ text, weight: 0 }] };
  });
  return { terms: null, mistakes };
}
