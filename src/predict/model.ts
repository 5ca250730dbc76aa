import { InputError } from '../support/errors.js';
import { isMissing, mayBeMissing } from '../support/missing.js';
import { type ConfidenceScale, confidences, scaledProbabilities } from './decisions/confidence.js';
import { givenTo } from './decisions/label-lists.js';
import { classScores } from './decisions/predictions.js';
import type { Embed } from './features/encoding.js';
import type { StoredModel } from './file/format.js';
import { type NewRows, predictor, sideColumnsOf } from './predictor.js';
import { type Numbering, wellFormed } from './text/numbered.js';
import type { Lexicon } from './text/word-filter.js';
import { type WeightedWord, wordsBehind } from './words.js';

/** A text, or an object with the training data's text and side columns. */
export type Row = string | Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface Prediction {
  /** Of a multi-label model: the highest label, whether or not it is among `labels`. */
  readonly label: string;
  /** Only of a multi-label model: the labels that it gives, surest first. */
  readonly labels?: readonly string[];
  /** By label: probabilities if the model is `probabilistic`, else margins. */
  readonly scores: Readonly<Record<string, number>>;
  /** With `confidence`: the probability that the prediction is right, and that of each label. */
  readonly confidence?: number;
  readonly probabilities?: Readonly<Record<string, number>>;
  /** With `words`: those that the prediction rests on most. */
  readonly words?: readonly WeightedWord[];
  /** Only where the text had no word that the model knows. */
  readonly noKnownWord?: true;
}

export interface PredictOptions {
  readonly confidence?: boolean;
  /** How many words to give for each row. */
  readonly words?: number;
}

export interface Model {
  readonly classes: readonly string[];
  readonly probabilistic: boolean;
  predict(rows: readonly Row[], options?: PredictOptions): Prediction[];
}

export function isProbabilistic({ combiner, members: [{ decision }] }: StoredModel): boolean {
  return combiner !== null || decision.probabilistic || decision.calibration !== null;
}

/** A model of format 1 has no scale, and only its own probabilities, if any. */
export function confidenceScaleOf(stored: StoredModel): ConfidenceScale {
  if (stored.confidence || isProbabilistic(stored)) return stored.confidence ?? { slope: 1, shift: 0 };
  throw new InputError('This model file has margins and no probabilities. Export it again, to give it some.');
}

function cellOf(row: Row, column: string, index: number): string {
  if (typeof row !== 'object' || row === null || !Object.hasOwn(row, column)) {
    throw new InputError(
      `Row ${index} has no "${column}". Give an object with that key; null stands for a missing value.`,
    );
  }
  return String(row[column] ?? '');
}

/** As the data reader would leave it. */
function numberOf(row: Row, column: string, index: number): string {
  const cell = cellOf(row, column, index).trim();
  if (/^(true|false)$/i.test(cell)) return /^t/i.test(cell) ? '1' : '0';
  if (isMissing(cell) || mayBeMissing(cell)) return '';
  if (Number.isFinite(Number(cell))) return cell;
  throw new InputError(
    `Row ${index} has ${JSON.stringify(cell)} in the numeric column "${column}". Give a number, or null.`,
  );
}

export function toModel(stored: StoredModel, lexicon: Lexicon, embed?: Embed, numbering?: Numbering): Model {
  const { classes, columns } = stored;
  const predict = predictor(stored, lexicon, embed, numbering);
  const readers = new Map(sideColumnsOf(stored).map(({ column, numeric }) => [column, numeric ? numberOf : cellOf]));
  const textOf = (row: Row, index: number): string =>
    typeof row === 'string'
      ? row
      : columns.text
          .map((column) => cellOf(row, column, index))
          .filter(Boolean)
          .join(' ');
  return {
    classes,
    probabilistic: isProbabilistic(stored),
    predict(rows, options) {
      if (!Array.isArray(rows)) throw new InputError('predict takes an array of rows, as in predict([text]).');
      const { confidence, words = 0 } = options ?? {};
      const given: NewRows = {
        texts: rows.map((row, index) => wellFormed(textOf(row, index))),
        cellAt: (column, index) => (readers.get(column) ?? cellOf)(rows[index], column, index),
      };
      const predictions = predict(given);
      const { lists, isKnown } = predictions;
      const scale = confidence ? confidenceScaleOf(stored) : undefined;
      const scores = classScores(predictions, classes.length);
      const [sureness, chances] = scale
        ? [confidences, scaledProbabilities].map((of) => of(scale, predictions, classes.length))
        : [];
      const byLabel = (values: Float64Array, row: number): Record<string, number> =>
        Object.fromEntries(classes.map((name, at) => [name, values[row * classes.length + at]]));
      return Array.from(predictions.predicted, (label, row) => ({
        label: classes[label],
        ...(lists && { labels: Array.from(givenTo(lists, row), (own) => classes[own]) }),
        scores: byLabel(scores, row),
        ...(scale && { confidence: sureness[row], probabilities: byLabel(chances, row) }),
        ...(words > 0 && { words: wordsBehind(predict, given, row, classes.length, words) }),
        ...(!isKnown[row] && { noKnownWord: true as const }),
      }));
    },
  };
}
