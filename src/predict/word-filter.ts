import { createRequire } from 'node:module';
import { stemmer } from 'stemmer';
import type { TextOptions } from '../text/options.js';
import { stopwordsOf } from '../text/stopwords.js';

export type FilterOptions = Pick<TextOptions, 'stopwords' | 'extraStopwords' | 'stem'>;

/** A word's final form, or null for a stop word. */
export type WordFilter = (word: string) => string | null;

export const KEEP_EVERY_WORD: WordFilter = (word) => word;

function lemmatizer(): (word: string) => string {
  type Lemmatizer = Record<'verb' | 'noun' | 'adjective', (word: string) => string>;
  const { verb, noun, adjective } = createRequire(import.meta.url)('wink-lemmatizer') as Lemmatizer;
  // Without a part of speech, take the first reading that changes the word.
  return (word) => {
    for (const lemmaOf of [verb, noun, adjective]) {
      const lemma = lemmaOf(word);
      if (typeof lemma === 'string' && lemma !== word) return lemma;
    }
    return word;
  };
}

export function wordFilter({ stopwords, extraStopwords, stem }: FilterOptions): WordFilter {
  const dropped = stopwords === 'none' ? new Set<string>() : stopwordsOf(stopwords);
  for (const word of extraStopwords) dropped.add(word.normalize('NFC').toLowerCase());
  const reduce = stem === 'lemma' ? lemmatizer() : stem === 'porter' || stem === true ? stemmer : undefined;
  if (dropped.size === 0 && !reduce) return KEEP_EVERY_WORD;
  return (word) => {
    if (dropped.size > 0 && dropped.has(word.toLowerCase())) return null;
    return reduce ? reduce(word) : word;
  };
}
