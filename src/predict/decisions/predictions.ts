import { joinArrays } from '../../support/arrays.js';
import { NEVER } from './absent-classes.js';
import { givenTo, type LabelLists, type Listed, listedRow, listRows } from './label-lists.js';

/** A model's predictions for some rows. */
export interface Predictions {
  /** A class index per row. It need not be the largest margin: thresholds can be tuned. */
  readonly predicted: Uint16Array;
  /** With two classes one finite number a row, positive for class 1. Otherwise one per class, row by row. */
  readonly margins: Float32Array;
  /** The sigmoid or softmax of the margins gives probabilities. */
  readonly probabilistic: boolean;
  /** An outside model gave labels alone, so the margins only mark them. */
  readonly isBare?: boolean;
  /** Only where a row can have several labels. `Listed` then says what `predicted` and `margins` hold. */
  readonly lists?: LabelLists;
}

export const isListed = (predictions: Predictions): predictions is Predictions & Listed =>
  predictions.lists !== undefined;

/** A row's prediction as users see it: a name, or a list of names. */
export const predictedValue = (
  { predicted, lists }: Predictions,
  row: number,
  classes: readonly string[],
): string | string[] => (lists ? Array.from(givenTo(lists, row), (label) => classes[label]) : classes[predicted[row]]);

export const sigmoid = (margin: number): number => 1 / (1 + Math.exp(-margin));

/** Each class's probability, row by row; null for a model that has none. */
export function probabilities(
  { margins, probabilistic }: Pick<Predictions, 'margins' | 'probabilistic'>,
  classCount: number,
): Float64Array | null {
  if (!probabilistic) return null;
  const result = new Float64Array(classCount === 2 ? 2 * margins.length : margins.length);
  if (classCount === 2) {
    for (let row = 0; row < margins.length; row++) {
      const odds = Math.exp(-Math.abs(margins[row]));
      const likelier = margins[row] > 0 ? 1 : 0;
      result[2 * row + likelier] = 1 / (1 + odds);
      result[2 * row + 1 - likelier] = odds / (1 + odds);
    }
    return result;
  }
  for (let start = 0; start < margins.length; start += classCount) {
    const end = start + classCount;
    let top = -Infinity;
    let total = 0;
    for (let at = start; at < end; at++) top = Math.max(top, margins[at]);
    for (let at = start; at < end; at++) {
      result[at] = Math.exp(margins[at] - top);
      total += result[at];
    }
    for (let at = start; at < end; at++) result[at] /= total;
  }
  return result;
}

const bothSides = (margins: Float32Array): Float64Array =>
  new Float64Array(2 * margins.length).map((_, at) => (at % 2 ? 1 : -1) * margins[at >> 1]);

/** A score for each class, row by row: its probability where the model has one, else its margin. NaN if not listed. */
export function classScores(predictions: Predictions, classCount: number): Float64Array {
  const { predicted, margins, probabilistic, lists } = predictions;
  if (lists) {
    const scores = new Float64Array(predicted.length * classCount).fill(Number.NaN);
    for (let row = 0; row < predicted.length; row++) {
      for (let at = lists.starts[row]; at < lists.starts[row + 1]; at++) {
        scores[row * classCount + lists.labels[at]] = probabilistic ? sigmoid(margins[at]) : margins[at];
      }
    }
    return scores;
  }
  return probabilities(predictions, classCount) ?? (classCount === 2 ? bothSides(margins) : new Float64Array(margins));
}

/** The same predictions among other classes. Class i becomes `places[i]`, or with -1, is one that is never predicted. */
export function withClasses(predictions: Predictions, places: readonly number[], classCount: number): Predictions {
  if (places.length === classCount && places.every((place, label) => place === label)) return predictions;
  const { predicted, margins, lists } = predictions;
  const renumbered = (labels: Uint16Array): Uint16Array => labels.map((label) => places[label]);
  if (lists)
    return { ...predictions, predicted: renumbered(predicted), lists: { ...lists, labels: renumbered(lists.labels) } };
  const all = new Float32Array(predicted.length * classCount).fill(NEVER);
  for (let row = 0; row < predicted.length; row++) {
    for (let label = 0; label < places.length; label++) {
      const margin = places.length === 2 ? (label - 0.5) * margins[row] : margins[row * places.length + label];
      if (places[label] >= 0) all[row * classCount + places[label]] = margin;
    }
  }
  return {
    ...predictions,
    predicted: renumbered(predicted),
    margins: classCount === 2 ? Float32Array.from(predicted, (_, row) => all[2 * row + 1] - all[2 * row]) : all,
  };
}

export function pickPredictions(predictions: Predictions, places: Int32Array): Predictions {
  if (isListed(predictions))
    return { ...predictions, ...listRows(places.length, (row) => listedRow(predictions, places[row])) };
  const { predicted, margins, ...kind } = predictions;
  const width = margins.length / predicted.length;
  const picked = {
    predicted: new Uint16Array(places.length),
    margins: new Float32Array(places.length * width),
    ...kind,
  };
  for (let row = 0; row < places.length; row++) {
    picked.predicted[row] = predicted[places[row]];
    for (let at = 0; at < width; at++) picked.margins[row * width + at] = margins[places[row] * width + at];
  }
  return picked;
}

/** The rows of one part after another. */
export function concatPredictions(parts: readonly Predictions[]): Predictions {
  const kind = {
    probabilistic: parts.every((part) => part.probabilistic),
    ...(parts.some((part) => part.isBare) && { isBare: true }),
  };
  if (parts.length > 0 && parts.every(isListed)) {
    const rows = parts.flatMap((part) => Array.from(part.predicted, (_, row) => listedRow(part, row)));
    return { ...listRows(rows.length, (row) => rows[row]), ...kind };
  }
  return {
    predicted: joinArrays(
      Uint16Array,
      parts.map(({ predicted }) => predicted),
    ),
    margins: joinArrays(
      Float32Array,
      parts.map(({ margins }) => margins),
    ),
    ...kind,
  };
}
