import { scoped } from '../kernels/arena.js';
import { sharedArray } from '../support/shared-arrays.js';
import { countOf, type Strings, stringAt } from '../support/strings.js';
import { type CleaningOptions, cleaner, rewritesText } from './clean.js';
import { Scanner } from './scanner.js';
import { type SplittingOptions, splitter } from './split.js';
import { TokenWriter } from './token-writer.js';
import type { TokenShard } from './tokens.js';

export type TokenizerOptions = CleaningOptions & SplittingOptions;

/** Few texts have shorter tokens than this, with the space after them. */
const BYTES_PER_TOKEN = 3;

function rowReader(
  texts: Strings,
  options: TokenizerOptions,
  writer: TokenWriter,
  size: number,
): (row: number) => void {
  const clean = cleaner(options);
  const split = splitter(options);
  const { tokenizer, tokenPattern } = options;
  if (tokenPattern !== 'none' || (tokenizer !== 'word' && tokenizer !== 'punctuation')) {
    return (row) => writer.write(split(clean(stringAt(texts, row))));
  }
  const rewritten = rewritesText(options);
  const scanner = new Scanner(writer, {
    split,
    lowercase: options.lowercase && !rewritten,
    keepsPunctuation: tokenizer === 'punctuation',
    bytes: size,
  });
  if (rewritten) return (row) => scanner.scan(Buffer.from(clean(stringAt(texts, row))));
  const { bytes, offsets } = texts;
  return (row) => scanner.scan(bytes.subarray(offsets[row], offsets[row + 1]));
}

function countWords(ids: Int32Array, words: number): Int32Array {
  const occurrences = new Int32Array(words);
  for (let at = 0; at < ids.length; at++) occurrences[ids[at]]++;
  return occurrences;
}

export function tokenizeRows(texts: Strings, from: number, to: number, options: TokenizerOptions): TokenShard {
  const size = texts.offsets[to] - texts.offsets[from];
  // The first shard has room for the others, which a merge may put after it.
  const room = from === 0 ? texts.offsets[countOf(texts)] : size;
  const writer = new TokenWriter(Math.ceil(room / BYTES_PER_TOKEN));
  const starts = sharedArray(Int32Array, to - from + 1);
  scoped(() => {
    const read = rowReader(texts, options, writer, size);
    for (let row = from; row < to; row++) {
      read(row);
      starts[row - from + 1] = writer.length;
    }
  });
  const ids = writer.ids.subarray(0, writer.length);
  return { words: writer.words.finish(), occurrences: countWords(ids, writer.words.count), ids, starts };
}
