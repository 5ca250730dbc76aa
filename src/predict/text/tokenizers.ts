import type { CleaningOptions } from './clean.js';
import { cleaner } from './clean.js';
import { compilePattern } from './patterns.js';
import type { WordFilter } from './word-filter.js';
import { KEEP_EVERY_WORD } from './word-filter.js';

export interface SplittingOptions {
  readonly tokenizer: 'word' | 'punctuation' | 'whitespace' | 'spark' | 'segment' | 'character';
  readonly tokenPattern: string;
}

export type TokenizerOptions = CleaningOptions & SplittingOptions;

const WORD = /[\p{L}\p{M}\p{N}_]{2,}/gu;
const WORD_OR_SYMBOL = /[\p{L}\p{M}\p{N}_]+(?:['’][\p{L}\p{M}\p{N}_]+)*|[^\s\p{Cc}]/gu;

function splitAsSpark(text: string): string[] {
  if (text === '') return [''];
  // Java's \s is ASCII, and its split drops empty tokens at the end only.
  const tokens = text.split(/[ \t\n\v\f\r]/);
  while (tokens.at(-1) === '') tokens.pop();
  return tokens;
}

/** Outside Unicode mode, a pattern can match the two halves of an emoji one by one. */
function withWholeCharacters(tokens: readonly string[]): string[] {
  const whole: string[] = [];
  for (const token of tokens) {
    if (whole.length > 0 && /^[\udc00-\udfff]/.test(token) && /[\ud800-\udbff]$/.test(whole[whole.length - 1])) {
      whole[whole.length - 1] += token;
    } else whole.push(token);
  }
  return whole;
}

function segmenter(): (text: string) => string[] {
  // A fixed locale, so that the machine's does not matter. The dictionaries follow the script.
  const segments = new Intl.Segmenter('en', { granularity: 'word' });
  return (text) => {
    const words: string[] = [];
    // Node copies the whole input into every segment, so long texts go in short pieces.
    for (const [piece] of text.matchAll(/[^\s。，、！？]{1,1000}/gu)) {
      for (const { segment, isWordLike } of segments.segment(piece)) if (isWordLike) words.push(segment);
    }
    return words;
  };
}

/** The plain form of every tokenizer: a cleaned text to its tokens. */
export function splitter({ tokenizer, tokenPattern }: SplittingOptions): (text: string) => string[] {
  if (tokenPattern !== 'none') {
    const pattern = compilePattern(tokenPattern);
    const matches = (text: string): string[] => text.match(pattern)?.filter((token) => token !== '') ?? [];
    return pattern.unicode ? matches : (text) => withWholeCharacters(matches(text));
  }
  switch (tokenizer) {
    case 'word':
      return (text) => text.match(WORD) ?? [];
    case 'punctuation':
      return (text) => text.match(WORD_OR_SYMBOL) ?? [];
    case 'whitespace':
      return (text) => text.match(/\S+/g) ?? [];
    case 'spark':
      return splitAsSpark;
    case 'segment':
      return segmenter();
    case 'character':
      return (text) => [...text.replace(/\s+/g, ' ')];
  }
}

/** A text to its final tokens. */
export function tokenReader(options: TokenizerOptions, filter: WordFilter): (text: string) => string[] {
  const [clean, split] = [cleaner(options), splitter(options)];
  if (filter === KEEP_EVERY_WORD) return (text) => split(clean(text));
  return (text) =>
    split(clean(text))
      .map(filter)
      .filter((word) => word !== null);
}
