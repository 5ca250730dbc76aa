import { createRequire } from 'node:module';
import type { Lexicon } from '../predict/word-filter.js';
import type { StemLanguage } from './languages.js';
import { stopwordsOf, uncorrectedStopwordsOf } from './stopwords.js';

export { stopwordsOf };

const load = createRequire(import.meta.url);

function lemmatizer(): (word: string) => string {
  type Lemmatizer = Record<'verb' | 'noun' | 'adjective', (word: string) => string>;
  const { verb, noun, adjective } = load('wink-lemmatizer') as Lemmatizer;
  // Without a part of speech, take the first reading that changes the word.
  return (word) => {
    for (const lemmaOf of [verb, noun, adjective]) {
      const lemma = lemmaOf(word);
      if (typeof lemma === 'string' && lemma !== word) return lemma;
    }
    return word;
  };
}

function snowballStemmer(language: StemLanguage): (word: string) => string {
  type Snowball = { newStemmer(algorithm: string): { stem(word: string): string } };
  const stemmer = (load('snowball-stemmers') as Snowball).newStemmer(language === 'slovenian' ? 'slovene' : language);
  return (word) => {
    // The rules are written in lower case, and the Romanian ones with cedillas.
    const lower = word.toLowerCase();
    return stemmer.stem(language === 'romanian' ? lower.replaceAll('ș', 'ş').replaceAll('ț', 'ţ') : lower) || lower;
  };
}

export const LEXICON: Lexicon = { stopwordsOf, uncorrectedStopwordsOf, lemmatizer, snowballStemmer };
