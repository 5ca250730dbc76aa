// Tokens as numbers, so that a word is filtered and looked up once however often a batch of texts has it.
import { type TokenizerOptions, tokenReader } from './tokenizers.js';
import { KEEP_EVERY_WORD, type WordFilter } from './word-filter.js';

/** Row i is ids[starts[i] .. starts[i + 1]). An id indexes `words`, which may repeat. */
export interface NumberedTokens {
  readonly words: readonly string[];
  readonly ids: Int32Array;
  readonly starts: Int32Array;
}

export type Numbering = (options: TokenizerOptions) => (texts: readonly string[]) => NumberedTokens;

/** Half of a surrogate pair was U+FFFD in the training texts and their words. */
export const wellFormed = (text: string): string => text.replace(/\p{Cs}/gu, '\ufffd');

export const plainNumbering: Numbering = (options) => {
  const read = tokenReader(options, KEEP_EVERY_WORD);
  return (texts) => {
    const idOf = new Map<string, number>();
    const rows = texts.map((text) => read(text).map((word) => idOf.get(word) ?? idOf.set(word, idOf.size).size - 1));
    const starts = new Int32Array(rows.length + 1);
    for (const [row, own] of rows.entries()) starts[row + 1] = starts[row] + own.length;
    const ids = new Int32Array(starts[rows.length]);
    for (const [row, own] of rows.entries()) ids.set(own, starts[row]);
    return { words: Array.from(idOf.keys(), wellFormed), ids, starts };
  };
};

/** Works in place: the tokens passed in are spent. */
export function filterTokens({ words, ids, starts }: NumberedTokens, filter: WordFilter): NumberedTokens {
  const final = words.map((word) => filter(word));
  let size = 0;
  for (let row = 1, at = 0; row < starts.length; row++) {
    for (; at < starts[row]; at++) if (final[ids[at]] !== null) ids[size++] = ids[at];
    starts[row] = size;
  }
  return { words: final.map((word) => word ?? ''), ids: ids.subarray(0, size), starts };
}
