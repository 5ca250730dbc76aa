import { speller } from '../features/spelling.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { sideFeatureNames } from '../predict/features/side-columns.js';
import type { FittedModel } from '../predict/scoring/margins.js';
import { highest } from '../support/arrays.js';
import { stringAt } from '../support/strings.js';
import type { FoldModel, Terms, WeightOf } from '../targets/common/target.js';
import type { FitContext, Fold } from './fold.js';
import { labelsOf } from './fold.js';
import { highlighter } from './highlight.js';
import { nearestRowsFinder } from './nearest-rows.js';
import type { Explanation, Mistake } from './result.js';

const TERMS_PER_CLASS = 15;
/** Rarer terms can have large weights by chance, and say little about a class. */
const MIN_ROWS_PER_TERM = 5;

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

interface FoldReader {
  strongest(weightOf: WeightOf): Terms;
  /** A model's strongest terms, and the words behind its worst mistakes. */
  explain(fitted: FoldModel, predictions: Predictions): Explanation;
}

/** Reads weights as the terms and texts of one fold. */
export function foldReader(context: FitContext, fold: Fold): FoldReader {
  const { data, target } = context;
  const names = namedColumns(context, fold);
  // In column order, so that ties do not depend on the held-out rows.
  const candidates = Int32Array.from(names.keys()).sort();
  const highlight = highlighter(context, fold);
  const nearestTo = nearestRowsFinder(context, fold);
  const { rowStarts, indices, values } = fold.heldOut;
  /** A held-out row's text, marked with the pull of these weights, and its nearest training rows. */
  const rowOf = (index: number, model: FittedModel, weightOf: WeightOf | null): Pick<Mistake, 'pieces' | 'nearest'> => {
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
  };
  return {
    strongest: (weightOf) =>
      highest(candidates, weightOf, TERMS_PER_CLASS)
        .filter((column) => weightOf(column) > 0)
        .map((column) => ({ term: names.get(column)?.() ?? '', weight: weightOf(column) })),
    explain(fitted, predictions) {
      const found = target.worstMistakes(labelsOf(data, fold.heldOutRows), predictions, fold.present);
      const rows = fitted.pulls(found, rowOf);
      const mistakes = found.map(({ index, ...mistake }, at) => ({
        row: fold.heldOutRows[index],
        ...mistake,
        ...rows[at],
      }));
      const terms = fitted.terms();
      return { terms: terms.some(({ length }) => length > 0) ? terms : null, mistakes };
    },
  };
}
