import { stemmer } from 'stemmer';

export interface FilterOptions {
  readonly stopwords: string;
  readonly extraStopwords: readonly string[];
  /** none, porter, lemma, or the language of a Snowball stemmer. */
  readonly stem: string | boolean;
}

/** The large word lists and stemmers, which the caller loads. */
export interface Lexicon {
  /** In lower case. */
  stopwordsOf(language: string): Set<string>;
  /** The lists that format 1 models were fitted with. */
  uncorrectedStopwordsOf(language: string): Set<string>;
  lemmatizer(): (word: string) => string;
  snowballStemmer(language: string): (word: string) => string;
}

/** A word's final form, or null for a stop word. */
export type WordFilter = (word: string) => string | null;

export const KEEP_EVERY_WORD: WordFilter = (word) => word;

function reducer(stem: FilterOptions['stem'], lexicon: Lexicon): ((word: string) => string) | undefined {
  if (stem === 'none' || stem === false) return undefined;
  if (stem === 'porter' || stem === true) return stemmer;
  return stem === 'lemma' ? lexicon.lemmatizer() : lexicon.snowballStemmer(stem);
}

export function wordFilter({ stopwords, extraStopwords, stem }: FilterOptions, lexicon: Lexicon): WordFilter {
  const dropped = stopwords === 'none' ? new Set<string>() : lexicon.stopwordsOf(stopwords);
  for (const word of extraStopwords) dropped.add(word.normalize('NFC').toLowerCase());
  const reduce = reducer(stem, lexicon);
  if (dropped.size === 0 && !reduce) return KEEP_EVERY_WORD;
  return (word) => {
    if (dropped.size > 0 && dropped.has(word.toLowerCase())) return null;
    return reduce ? reduce(word) : word;
  };
}
