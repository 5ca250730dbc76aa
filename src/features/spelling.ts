import { isCharacters } from '../predict/features/block-plan.js';
import { stringAt } from '../support/strings.js';
import { placesOf } from '../text/ngrams.js';
import type { CountBlock } from './counts.js';

/** Where in the tokens each of a block's terms can be read. A hash bucket is read as its commonest n-gram. */
function termPlaces({ tokens, ngrams, buckets, termCount }: CountBlock): { places: Int32Array; lengths: Uint8Array } {
  const lengths = new Uint8Array(termCount);
  if (buckets === null) return { places: placesOf(tokens, ngrams[0]), lengths: lengths.fill(ngrams[0].length) };
  const places = new Int32Array(termCount);
  const highest = new Int32Array(termCount);
  ngrams.forEach(({ ids, length, count }, index) => {
    const occurrences = new Int32Array(count);
    for (let row = 1; row < tokens.starts.length; row++) {
      for (let at = tokens.starts[row - 1], last = tokens.starts[row] - length; at <= last; at++) {
        const bucket = buckets[index][ids[at]];
        if (++occurrences[ids[at]] <= highest[bucket]) continue;
        highest[bucket]++;
        places[bucket] = at;
        lengths[bucket] = length;
      }
    }
  });
  return { places, lengths };
}

/** Writes a block's terms out for people. Character n-grams are quoted, to show their spaces. */
export function speller(block: CountBlock): (term: number) => string {
  const { places, lengths } = termPlaces(block);
  const { ids, words } = block.tokens;
  return (term) => {
    const parts = Array.from(ids.subarray(places[term], places[term] + lengths[term]), (word) => stringAt(words, word));
    return isCharacters(block.plan) ? `“${parts.join('')}”` : parts.map((part) => part || '(empty)').join(' ');
  };
}
