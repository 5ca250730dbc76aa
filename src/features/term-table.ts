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
  let count = 0;
  for (let term = 0; term < columnOf.length; term++) if (columnOf[term] >= 0) termOf[columnOf[term]] = term;
  const columns = new Int32Array(Math.min(columnCount, columnOf.length));
  for (let column = 0; column < columnCount; column++) if (termOf[column] >= 0) columns[count++] = column;
  const places = placesOf(tokens, ngrams[0]);
  const spellings = new Int32Array(count * length);
  for (let term = 0; term < count; term++) {
    const place = places[termOf[columns[term]]];
    for (let at = 0; at < length; at++) spellings[term * length + at] = tokens.ids[place + at];
  }
  const words: string[] = [];
  const numberOf = new Int32Array(countOf(tokens.words)).fill(-1);
  for (let at = 0; at < spellings.length; at++) {
    const word = spellings[at];
    if (numberOf[word] < 0) numberOf[word] = words.push(stringAt(tokens.words, word)) - 1;
    spellings[at] = numberOf[word];
  }
  return { words, spellings, columns: columns.slice(0, count) };
}
