// The words behind a prediction: those without which the model is least sure of it. That needs nothing of its insides.

import { givenTo } from './decisions/label-lists.js';
import { classScores, type Predictions } from './decisions/predictions.js';
import type { NewRows } from './predictor.js';

export interface WeightedWord {
  readonly word: string;
  /** How far the prediction's margin falls without it. */
  readonly weight: number;
}

/** Each takes one more prediction. */
const MAX_WORDS_TRIED = 300;
const WORD = /[\p{L}\p{M}\p{N}_]+(?:['’][\p{L}\p{M}\p{N}_]+)*|\S/gu;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

export const isUnspaced = (text: string): boolean => UNSPACED.test(text);

/** The text in pieces that join up. */
function piecesOf(text: string): string[] {
  if (isUnspaced(text))
    return Array.from(new Intl.Segmenter('en', { granularity: 'word' }).segment(text), ({ segment }) => segment);
  return text.match(new RegExp(`${WORD.source}|\\s+`, 'gu')) ?? [];
}

/** For each row, the first row's class less its nearest rival; of several labels, the sum of their margins. */
function leads(predictions: Predictions, classCount: number): number[] {
  const { predicted, lists } = predictions;
  const margins = classScores({ ...predictions, probabilistic: false }, classCount);
  const given = lists?.given[0] ? [...givenTo(lists, 0)] : [predicted[0]];
  const others = [...new Array(classCount).keys()].filter((label) => label !== predicted[0]);
  const rival = others.reduce((best, label) => (margins[label] > margins[best] ? label : best));
  return Array.from(predicted, (_, row) => {
    const own = given.reduce((sum, label) => sum + margins[row * classCount + label], 0);
    return lists || classCount === 2 ? own : own - margins[row * classCount + rival];
  });
}

export function wordsBehind(
  predict: (rows: NewRows) => Predictions,
  { texts, cellAt }: NewRows,
  row: number,
  classCount: number,
  count: number,
): WeightedWord[] {
  const pieces = piecesOf(texts[row]);
  const keys = pieces.map((piece) => piece.toLowerCase());
  const words = [...new Set(keys)].filter((key) => key.trim() !== '').slice(0, MAX_WORDS_TRIED);
  const without = words.map((word) => pieces.filter((_, at) => keys[at] !== word).join(''));
  const [whole, ...rest] = leads(
    predict({ texts: [texts[row], ...without], cellAt: (column) => cellAt(column, row) }),
    classCount,
  );
  return words
    .map((word, at) => ({ word: pieces[keys.indexOf(word)], weight: Number((whole - rest[at]).toPrecision(3)) }))
    .filter(({ weight }) => weight > 1e-4)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, count);
}
