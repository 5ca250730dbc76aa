import type { TokenizerOptions } from '../text/tokenizers.js';
import type { FilterOptions } from '../text/word-filter.js';

/** The feature options that apply to one text alone. The others act only while a vocabulary is fitted. */
export interface TermOptions extends TokenizerOptions, FilterOptions {
  readonly ngrams: number | string;
  readonly charNgrams: number | string;
  readonly hashing: number | 'none';
  readonly hashPerLength: boolean;
  readonly weighting: 'binary' | 'count' | 'tfidf';
  readonly sublinearTf: boolean;
  readonly norm: 'none' | 'l1' | 'l2';
}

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

/** The shortest and longest length that `2` or `"1-3"` stands for. */
export function lengthRange(written: number | string): [shortest: number, longest: number] {
  const [shortest, longest = shortest] = String(written).split('-').map(Number);
  return [shortest, longest];
}

export function isCharacters({ text }: BlockPlan): boolean {
  return text.tokenizer.tokenizer === 'character';
}

export function blockPlans(options: TermOptions): BlockPlan[] {
  const { stripHtml, stripMail, stripUrls, lowercase, replace } = options;
  const { tokenizer, tokenPattern, stopwords, extraStopwords, stem } = options;
  const cleaning = { stripHtml, stripMail, stripUrls, lowercase, replace };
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
