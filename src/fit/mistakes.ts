import type { LabelledRows } from '../data/dataset.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { stringAt } from '../support/strings.js';
import { shortened } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import type { Explanation } from './result.js';

const MAX_CHARACTERS = 1500;

/** All that can be said of a model whose insides are not ours. */
export function explainPredictions(data: LabelledRows, rows: Int32Array, predictions: Predictions): Explanation {
  const mistakes = targetOf(data)
    .worstMistakes(
      rows.map((row) => data.labels[row]),
      predictions,
    )
    .map(({ index, ...found }) => {
      const mistake = { row: rows[index], ...found };
      const text = shortened(stringAt(data.texts, mistake.row), MAX_CHARACTERS);
      return { ...mistake, pieces: [{ text, weight: 0 }] };
    });
  return { terms: null, mistakes };
}
