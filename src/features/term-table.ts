// A fold's vocabulary in a form that outlives the data it was counted from.
import type { TermTable } from '../predict/features/terms.js';
import { countOf, stringAt } from '../support/strings.js';
import { placesOf } from '../text/ngrams.js';
import type { CountBlock } from './counts.js';

/** In column order, and with no word that only held-out rows have. */
export function tabulateTerms(
  { tokens, ngrams, buckets }: CountBlock,
  columnOf: Int32Array,
  columnCount: number,
): TermTable {
  if (buckets !== null) return { words: [], spellings: new Int32Array(0), columns: columnOf.slice() };
  const { length } = ngrams[0];
  const termOf = new Int32Array(columnCount).fill(-1);
  columnOf.forEach((column, term) => {
    if (column >= 0) termOf[column] = term;
  });
  const terms = termOf.filter((term) => term >= 0);
  const places = placesOf(tokens, ngrams[0]);
  const words: string[] = [];
  const numberOf = new Int32Array(countOf(tokens.words)).fill(-1);
  const spellings = new Int32Array(terms.length * length).map((_, at) => {
    const word = tokens.ids[places[terms[Math.floor(at / length)]] + (at % length)];
    if (numberOf[word] < 0) numberOf[word] = words.push(stringAt(tokens.words, word)) - 1;
    return numberOf[word];
  });
  return { words, spellings, columns: terms.map((term) => columnOf[term]) };
}
