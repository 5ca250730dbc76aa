import { hashedColumn } from '../predict/features/terms.js';
import { type Ngrams, placesOf } from './ngrams.js';
import type { Tokens } from './tokens.js';

/** The column of each n-gram. Words are joined by a space, characters by nothing. */
export function hashNgrams(tokens: Tokens, ngrams: Ngrams, spaced: boolean, columns: number): Int32Array {
  const { bytes, offsets } = tokens.words;
  let longestWord = 0;
  for (let word = 1; word < offsets.length; word++)
    longestWord = Math.max(longestWord, offsets[word] - offsets[word - 1]);
  const term = new Uint8Array((longestWord + 1) * ngrams.length);
  return placesOf(tokens, ngrams).map((place) => {
    let length = 0;
    for (let index = 0; index < ngrams.length; index++) {
      if (spaced && index > 0) term[length++] = 32;
      const word = tokens.ids[place + index];
      for (let at = offsets[word]; at < offsets[word + 1]; at++) term[length++] = bytes[at];
    }
    return hashedColumn(term, length, columns);
  });
}
