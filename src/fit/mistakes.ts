import type { LabelledRows } from '../data/dataset.js';
import { type Predictions, probabilities } from '../predict/predictions.js';
import type { Explanation, Mistake } from '../store/fit-result.js';
import { highest } from '../support/arrays.js';
import { stringAt } from '../support/strings.js';

const MISTAKES = 20;
const MAX_CHARACTERS = 1500;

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
): (Omit<Mistake, 'pieces'> & { readonly index: number })[] {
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
    index,
    row: rows[index],
    label: labelAt(index),
    predicted: predicted[index],
    margin: isBare ? 0 : leadOf(index),
    probability: shares?.[index * classCount + predicted[index]] ?? null,
  }));
}

/** All that can be said of a model whose insides are not ours. */
export function explainPredictions(data: LabelledRows, rows: Int32Array, predictions: Predictions): Explanation {
  const mistakes = worstMistakes(data, rows, predictions).map(({ index: _, ...mistake }) => {
    const text = shortened(stringAt(data.texts, mistake.row), MAX_CHARACTERS);
    return { ...mistake, pieces: [{ text, weight: 0 }] };
  });
  return { terms: null, mistakes };
}
