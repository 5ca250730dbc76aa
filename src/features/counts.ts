import { type BlockPlan, isCharacters } from '../predict/features/block-plan.js';
import type { TermCounts } from '../predict/features/terms.js';
import { wordFilter } from '../predict/text/word-filter.js';
import { groupBy, longestRow } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { sharedArray, sharedCopy } from '../support/shared-arrays.js';
import { countOf, type Strings } from '../support/strings.js';
import { hashNgrams } from '../text/hashing.js';
import { LEXICON } from '../text/lexicon.js';
import { extendNgrams, type Ngrams, unigrams } from '../text/ngrams.js';
import { tokenizeRows } from '../text/tokenize.js';
import { mergeShards, type Tokens } from '../text/tokens.js';

/**
 * Term counts for every row of the data, in shared memory. A term is an n-gram, or a hash bucket. Their numbering
 * says nothing: a row lists its terms in reading order, and each fold numbers its own columns.
 */
export interface CountBlock extends TermCounts {
  readonly tokens: Tokens;
  readonly ngrams: readonly Ngrams[];
  /** When hashing, the term of each n-gram, for each length. */
  readonly buckets: readonly Int32Array[] | null;
  readonly termCount: number;
  /** No count is above this. */
  readonly highestCount: number;
}

export function countTerms(plan: BlockPlan, tokens: Tokens, ngrams: readonly Ngrams[]): CountBlock {
  const { hashing } = plan;
  const { starts } = tokens;
  const buckets =
    hashing === null
      ? null
      : ngrams.map((grams) => sharedCopy(Int32Array, hashNgrams(tokens, grams, !isCharacters(plan), hashing)));
  const termCount = hashing ?? ngrams[0].count;
  const capacity = tokens.ids.length * ngrams.length;
  if (capacity >= 2 ** 31)
    throw new RunError('Over 2 billion n-grams fall in one block. Set hashPerLength or data.sample.');
  const terms = sharedArray(Int32Array, capacity);
  const highestCount = longestRow(starts) * ngrams.length;
  const counts = highestCount < 2 ** 16 ? sharedArray(Uint16Array, capacity) : sharedArray(Uint32Array, capacity);
  const rowStarts = sharedArray(Int32Array, starts.length);
  // Finds a term's entry in the current row. An array by term would miss the cache; this is a hash table that is only
  // a few times the longest row, and in which the entries of earlier rows count as empty.
  const bits = Math.max(13, 33 - Math.clz32(Math.min(highestCount, termCount)));
  const entries = new Int32Array(1 << bits).fill(-1);
  const mask = entries.length - 1;
  let size = 0;
  for (let row = 1; row < starts.length; row++) {
    const rowStart = size;
    for (let index = 0; index < ngrams.length; index++) {
      const { ids, length } = ngrams[index];
      const bucketOf = buckets?.[index];
      for (let at = starts[row - 1], last = starts[row] - length; at <= last; at++) {
        const term = bucketOf === undefined ? ids[at] : bucketOf[ids[at]];
        let slot = Math.imul(term, 0x9e3779b1) >>> (32 - bits);
        while (entries[slot] >= rowStart && terms[entries[slot]] !== term) slot = (slot + 1) & mask;
        const entry = entries[slot];
        if (entry >= rowStart) {
          counts[entry]++;
        } else {
          entries[slot] = size;
          terms[size] = term;
          counts[size++] = 1;
        }
      }
    }
    rowStarts[row] = size;
  }
  return {
    plan,
    tokens,
    ngrams,
    buckets,
    termCount,
    highestCount,
    rowStarts,
    terms: terms.subarray(0, size),
    counts: counts.subarray(0, size),
  };
}

/** Counts texts on this thread. A sweep shares the same steps among its threads instead. */
export function countBlocks(plans: readonly BlockPlan[], texts: Strings): CountBlock[] {
  return [...groupBy(plans, ({ text }) => text)].flatMap(([{ tokenizer, filter }, alike]) => {
    const tokens = mergeShards([tokenizeRows(texts, 0, countOf(texts), tokenizer)], wordFilter(filter, LEXICON));
    const byLength = [unigrams(tokens)];
    const ngramsOf = (length: number): Ngrams => {
      byLength[length - 1] ??= extendNgrams(tokens, ngramsOf(length - 1));
      return byLength[length - 1];
    };
    return alike.map((plan) => countTerms(plan, tokens, plan.lengths.map(ngramsOf)));
  });
}
