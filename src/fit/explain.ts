import { speller } from '../features/spelling.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { sideFeatureNames } from '../predict/features/side-columns.js';
import type { FittedModel, LinearModel } from '../predict/scoring/margins.js';
import { highest } from '../support/arrays.js';
import { stringAt } from '../support/strings.js';
import type { FitContext, Fold } from './fold.js';
import { highlighter } from './highlight.js';
import { worstMistakes } from './mistakes.js';
import { nearestRowsFinder } from './nearest-rows.js';
import type { Explanation, Mistake, WeightedTerm } from './result.js';

const TERMS_PER_CLASS = 15;
/** Rarer terms can have large weights by chance, and say little about a class. */
const MIN_ROWS_PER_TERM = 5;

/** A column's weight towards a class of the data. */
function weightTowards(
  { weights }: LinearModel,
  present: readonly number[],
  label: number,
): (column: number) => number {
  const own = present.indexOf(label);
  if (own < 0) return () => 0;
  const sign = present.length === 2 && own === 0 ? -1 : 1;
  const vector = weights[present.length === 2 ? 0 : own];
  return (column) => sign * vector[column];
}

/** Names for the columns that are common enough to show. */
function namedColumns(
  { blocks }: FitContext,
  { vocabulary, encoders, choice, training }: Fold,
): Map<number, () => string> {
  const { indices, columns, rows } = training.matrix;
  const frequency = new Int32Array(columns);
  for (let at = 0; at < indices.length; at++) frequency[indices[at]]++;
  const least = Math.min(MIN_ROWS_PER_TERM, Math.ceil(rows / 100));
  const names = new Map<number, () => string>();
  const shown = (unselected: number): number => {
    const column = choice && unselected >= 0 ? choice[unselected] : unselected;
    return column >= 0 && frequency[column] >= least ? column : -1;
  };
  blocks.forEach((block, index) => {
    const spell = speller(block);
    vocabulary.columnOf[index].forEach((unselected, term) => {
      if (shown(unselected) >= 0) names.set(shown(unselected), () => spell(term));
    });
  });
  sideFeatureNames(encoders).forEach((name, index) => {
    const column = shown(vocabulary.firstSideColumn + index);
    if (column >= 0) names.set(column, () => name);
  });
  return names;
}

type WeightOf = (column: number) => number;

export interface FoldReader {
  strongest(weightOf: WeightOf): WeightedTerm[];
  /** A held-out row's text, marked with the pull of these weights, and its nearest training rows. */
  rowOf(index: number, model: FittedModel, weightOf: WeightOf | null): Pick<Mistake, 'pieces' | 'nearest'>;
}

/** Reads weights as the terms and texts of one fold. */
export function foldReader(context: FitContext, fold: Fold): FoldReader {
  const { data } = context;
  const names = namedColumns(context, fold);
  // In column order, so that ties do not depend on the held-out rows.
  const candidates = Int32Array.from(names.keys()).sort();
  const highlight = highlighter(context, fold);
  const nearestTo = nearestRowsFinder(data, fold);
  const { rowStarts, indices, values } = fold.heldOut;
  return {
    strongest: (weightOf) =>
      highest(candidates, weightOf, TERMS_PER_CLASS)
        .filter((column) => weightOf(column) > 0)
        .map((column) => ({ term: names.get(column)?.() ?? '', weight: weightOf(column) })),
    rowOf(index, model, weightOf) {
      const row = fold.heldOutRows[index];
      const isBinary = model.kind === 'linear' && model.binarize;
      const pulls = new Map<number, number>();
      for (let at = rowStarts[index]; weightOf && at < rowStarts[index + 1]; at++) {
        pulls.set(indices[at], (isBinary ? 1 : values[at]) * weightOf(indices[at]));
      }
      return {
        pieces: highlight(row, stringAt(data.texts, row), pulls),
        ...(nearestTo && { nearest: nearestTo(index) }),
      };
    },
  };
}

/** Explains the models of one fold: their strongest terms, and the words behind their worst mistakes. */
export function explainer(
  context: FitContext,
  fold: Fold,
): (model: FittedModel, predictions: Predictions) => Explanation {
  const { data } = context;
  const { strongest, rowOf } = foldReader(context, fold);
  const pullOf = (model: LinearModel, label: number, predicted: number): WeightOf => {
    const towards = weightTowards(model, fold.present, predicted);
    const away = data.classes.length === 2 ? () => 0 : weightTowards(model, fold.present, label);
    return (column) => towards(column) - away(column);
  };

  return (model, predictions) => {
    const mistakes = worstMistakes(data, fold.heldOutRows, predictions, fold.present).map(({ index, ...mistake }) => ({
      ...mistake,
      ...rowOf(index, model, model.kind === 'linear' ? pullOf(model, mistake.label, mistake.predicted) : null),
    }));
    const terms =
      model.kind === 'linear'
        ? data.classes.map((_, label) => strongest(weightTowards(model, fold.present, label)))
        : null;
    return { terms: terms?.some((own) => own.length > 0) ? terms : null, mistakes };
  };
}
