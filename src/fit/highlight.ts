// Traces the pull of a row's features back to the words of its original text.

import type { CountBlock } from '../features/counts.js';
import { tokenReader } from '../predict/text/tokenizers.js';
import { wordFilter } from '../predict/text/word-filter.js';
import { isUnspaced } from '../predict/words.js';
import { canonicalJson } from '../support/hash.js';
import { stringAt } from '../support/strings.js';
import { LEXICON } from '../text/lexicon.js';
import type { FitContext, Fold } from './fold.js';
import type { Mistake } from './result.js';

const MAX_SHOWN_LENGTH = 1500;
/** Cleaning a word alone can differ from cleaning it in its text, so matching may skip this many tokens. */
const LOOK_AHEAD = 6;

function cutIntoPieces(text: string): string[] {
  const shown =
    text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH).replace(/[\ud800-\udbff]$/, '')} …` : text;
  const segmenter = new Intl.Segmenter('en', { granularity: 'word' });
  return (shown.match(/\s+|<[^<>]*>|[^\s<]+|</g) ?? []).flatMap((piece) =>
    isUnspaced(piece) ? Array.from(segmenter.segment(piece), ({ segment }) => segment) : piece,
  );
}

/** The pull on each token of a row: a term's is shared equally among the tokens of all its occurrences. */
function tokenPulls(
  { tokens, ngrams, buckets }: CountBlock,
  row: number,
  pullOf: (term: number) => number,
): Float64Array {
  const start = tokens.starts[row];
  const pulls = new Float64Array(tokens.starts[row + 1] - start);
  const places = ngrams.flatMap(({ ids, length }, index) =>
    Array.from(ids.subarray(start, start + Math.max(0, pulls.length - length + 1)), (id, at) => ({
      term: buckets?.[index][id] ?? id,
      at,
      length,
    })),
  );
  const occurrences = new Map<number, number>();
  for (const { term } of places) occurrences.set(term, (occurrences.get(term) ?? 0) + 1);
  for (const { term, at, length } of places) {
    for (let token = at; token < at + length; token++)
      pulls[token] += pullOf(term) / (length * (occurrences.get(term) ?? 1));
  }
  return pulls;
}

/** `pulls` gives each of the row's columns' part in the margin. */
export function highlighter(
  { blocks }: FitContext,
  { vocabulary, choice }: Fold,
): (row: number, text: string, pulls: ReadonlyMap<number, number>) => Mistake['pieces'] {
  const settings = new Map(blocks.map(({ plan }) => [canonicalJson(plan.text), plan.text]));
  const readers = new Map(
    [...settings].map(([key, { tokenizer, filter }]) => [key, tokenReader(tokenizer, wordFilter(filter, LEXICON))]),
  );
  return (row, text, pulls) => {
    const pieces = cutIntoPieces(text).map((piece) => ({ text: piece, weight: 0 }));
    blocks.forEach((block, index) => {
      const { ids, starts, words } = block.tokens;
      const onTokens = tokenPulls(block, row, (term) => {
        const column = vocabulary.columnOf[index][term];
        return pulls.get(choice && column >= 0 ? choice[column] : column) ?? 0;
      });
      const tokens = Array.from(ids.subarray(starts[row], starts[row + 1]), (id) => stringAt(words, id));
      let next = 0;
      for (const piece of pieces) {
        if (piece.text.trim() === '') continue;
        for (const word of readers.get(canonicalJson(block.plan.text))?.(piece.text) ?? []) {
          const skipped = word === '' ? -1 : tokens.slice(next, next + LOOK_AHEAD).indexOf(word);
          if (skipped < 0) continue;
          piece.weight += onTokens[next + skipped];
          next += skipped + 1;
        }
      }
    });
    const joined: typeof pieces = [];
    for (const { text: piece, weight } of pieces) {
      const last = joined.at(-1);
      if (weight === 0 && last?.weight === 0) last.text += piece;
      else joined.push({ text: piece, weight: Number(weight.toPrecision(3)) });
    }
    return joined;
  };
}
