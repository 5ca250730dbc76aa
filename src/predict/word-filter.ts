import { stemmer } from 'stemmer';

export interface FilterOptions {
  readonly stopwords: string;
  readonly extraStopwords: readonly string[];
  readonly stem: 'none' | 'porter' | 'lemma' | boolean;
}

/** The large word lists, which the caller loads. */
export interface Lexicon {
  /** In lower case. */
  stopwordsOf(language: string): Set<string>;
  lemmatizer(): (word: string) => string;
}

/** A word's final form, or null for a stop word. */
export type WordFilter = (word: string) => string | null;

export const KEEP_EVERY_WORD: WordFilter = (word) => word;

export function wordFilter({ stopwords, extraStopwords, stem }: FilterOptions, lexicon: Lexicon): WordFilter {
  const dropped = stopwords === 'none' ? new Set<string>() : lexicon.stopwordsOf(stopwords);
  for (const word of extraStopwords) dropped.add(word.normalize('NFC').toLowerCase());
  const reduce = stem === 'lemma' ? lexicon.lemmatizer() : stem === 'porter' || stem === true ? stemmer : undefined;
  if (dropped.size === 0 && !reduce) return KEEP_EVERY_WORD;
  return (word) => {
    if (dropped.size > 0 && dropped.has(word.toLowerCase())) return null;
    return reduce ? reduce(word) : word;
  };
}
