import { scoped } from '../kernels/arena.js';
import { cleaner, rewritesText } from '../predict/text/clean.js';
import type { TokenizerOptions } from '../predict/text/tokenizers.js';
import { splitter } from '../predict/text/tokenizers.js';
import { sharedArray } from '../support/shared-arrays.js';
import { countOf, type Strings, stringAt } from '../support/strings.js';
import { Scanner } from './scanner.js';
import { TokenWriter } from './token-writer.js';
import type { TokenShard } from './tokens.js';

/** Few texts have shorter tokens than this, with the space after them. */
export const BYTES_PER_TOKEN = 3;

/** The scanner takes about this much text at a time, which stays in the cache. */
const BATCH_BYTES = 1 << 16;

export function suitsScanner({ tokenizer, tokenPattern }: TokenizerOptions): boolean {
  return tokenPattern === 'none' && (tokenizer === 'word' || tokenizer === 'punctuation');
}

export function scanInBatches(scanner: Scanner, { bytes, offsets }: Strings, from: number, to: number): void {
  for (let first = from, end = from; first < to; first = end) {
    do end++;
    while (end < to && offsets[end + 1] - offsets[first] <= BATCH_BYTES);
    scanner.scan(bytes, offsets.subarray(first, end + 1));
  }
}

function writeRows(texts: Strings, from: number, to: number, options: TokenizerOptions, writer: TokenWriter): void {
  const clean = cleaner(options);
  const split = splitter(options);
  if (!suitsScanner(options)) {
    for (let row = from; row < to; row++) writer.writeRow(split(clean(stringAt(texts, row))));
    return;
  }
  const rewritten = rewritesText(options);
  const lowercase = options.lowercase && !rewritten;
  const splitRun = (run: string): string[] =>
    split(lowercase ? run.normalize('NFC').toLowerCase() : run.normalize('NFC'));
  const scanner = new Scanner(writer, {
    split: splitRun,
    lowercase,
    keepsPunctuation: options.tokenizer === 'punctuation',
  });
  if (!rewritten) {
    scanInBatches(scanner, texts, from, to);
    return;
  }
  for (let row = from; row < to; row++) {
    const cleaned = Buffer.from(clean(stringAt(texts, row)));
    scanner.scan(cleaned, [0, cleaned.length]);
  }
}

function countWords(ids: Int32Array, words: number): Int32Array {
  const occurrences = sharedArray(Int32Array, words);
  for (let at = 0; at < ids.length; at++) occurrences[ids[at]]++;
  return occurrences;
}

export function tokenizeRows(texts: Strings, from: number, to: number, options: TokenizerOptions): TokenShard {
  // The first shard has room for the others, which a merge may put after it.
  const room = texts.offsets[from === 0 ? countOf(texts) : to] - texts.offsets[from];
  return scoped(() => {
    const writer = new TokenWriter(to - from, Math.ceil(room / BYTES_PER_TOKEN));
    writeRows(texts, from, to, options, writer);
    const tokens = writer.finish();
    return { ...tokens, occurrences: countWords(tokens.ids, countOf(tokens.words)) };
  });
}
