import { type FeatureOptions, lengthRange } from '../features/options.js';
import type { TokenizerOptions } from '../text/tokenize.js';
import type { FilterOptions } from './word-filter.js';

/** All that decides a text's tokens. */
export interface TextSetting {
  readonly tokenizer: TokenizerOptions;
  readonly filter: FilterOptions;
}

/** One block of term counts. Feature sets with an equal plan share the block: `1` and `1-2` share the unigrams. */
export interface BlockPlan {
  readonly text: TextSetting;
  /** One length, unless several are hashed together. */
  readonly lengths: readonly number[];
  readonly hashing: number | null;
}

export function isCharacters({ text }: BlockPlan): boolean {
  return text.tokenizer.tokenizer === 'character';
}

export function blockPlans(options: FeatureOptions): BlockPlan[] {
  const { stripHtml, stripUrls, lowercase, replace, tokenizer, tokenPattern, stopwords, extraStopwords, stem } =
    options;
  const cleaning = { stripHtml, stripUrls, lowercase, replace };
  const hashing = options.hashing === 'none' ? null : options.hashing;
  const plansFor = (written: number | string, text: TextSetting): BlockPlan[] => {
    if (written === 'none') return [];
    const [shortest, longest] = lengthRange(written);
    const lengths = Array.from({ length: longest - shortest + 1 }, (_, index) => shortest + index);
    if (hashing !== null && !options.hashPerLength) return [{ text, lengths, hashing }];
    return lengths.map((length) => ({ text, lengths: [length], hashing }));
  };
  return [
    ...plansFor(options.ngrams, {
      tokenizer: { ...cleaning, tokenizer, tokenPattern },
      filter: { stopwords, extraStopwords, stem },
    }),
    ...plansFor(options.charNgrams, {
      tokenizer: { ...cleaning, tokenizer: 'character', tokenPattern: 'none' },
      filter: { stopwords: 'none', extraStopwords: [], stem: 'none' },
    }),
  ];
}

/** How many n-gram lengths are counted, of words and of characters. */
export function lengthCount(options: FeatureOptions): number {
  return blockPlans(options).flatMap((plan) => plan.lengths).length;
}
