import { NEVER } from './absent-classes.js';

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
}

/** Each class's probability, row by row; null for a model that has none. */
export function probabilities({ margins, probabilistic }: Predictions, classCount: number): Float64Array | null {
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

function bothSides(margins: Float32Array): Float64Array {
  const scores = new Float64Array(2 * margins.length);
  for (let row = 0; row < margins.length; row++) {
    scores[2 * row] = -margins[row];
    scores[2 * row + 1] = margins[row];
  }
  return scores;
}

/** A score for each class, row by row: its probability where the model has one, else its margin. */
export function classScores(predictions: Predictions, classCount: number): Float64Array {
  const { margins } = predictions;
  return probabilities(predictions, classCount) ?? (classCount === 2 ? bothSides(margins) : new Float64Array(margins));
}

/** The same predictions among other classes. Class i becomes `places[i]`, or with -1, is one that is never predicted. */
export function withClasses(predictions: Predictions, places: readonly number[], classCount: number): Predictions {
  if (places.length === classCount && places.every((place, label) => place === label)) return predictions;
  const { predicted, margins } = predictions;
  const all = new Float32Array(predicted.length * classCount).fill(NEVER);
  for (let row = 0; row < predicted.length; row++) {
    for (let label = 0; label < places.length; label++) {
      const margin = places.length === 2 ? (label - 0.5) * margins[row] : margins[row * places.length + label];
      if (places[label] >= 0) all[row * classCount + places[label]] = margin;
    }
  }
  return {
    ...predictions,
    predicted: predicted.map((label) => places[label]),
    margins: classCount === 2 ? Float32Array.from(predicted, (_, row) => all[2 * row + 1] - all[2 * row]) : all,
  };
}

export function pickPredictions({ predicted, margins, ...kind }: Predictions, places: Int32Array): Predictions {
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
