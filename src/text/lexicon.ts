import { createRequire } from 'node:module';
import type { Lexicon } from '../predict/word-filter.js';
import type { Language } from './languages.js';

const load = createRequire(import.meta.url);

const PACKAGE_NAMES: Partial<Record<Language, string>> = { chinese: 'mandarin', hindi: 'indian' };

// With these changes the package's English list is Spark's 181 words.
const ENGLISH_ADDED = ['a', 's', 't', 'just', 'don', 'now'];
const ENGLISH_REMOVED = ['us', 'shall', 'may', 'might', 'must'];

/** A language's stop words, in lower case. */
export function stopwordsOf(language: Language): Set<string> {
  const { stopwords } = load(`@orama/stopwords/${PACKAGE_NAMES[language] ?? language}`) as { stopwords: string[] };
  const words = new Set(stopwords.map((word) => word.normalize('NFC').toLowerCase()));
  if (language === 'english') {
    for (const word of ENGLISH_ADDED) words.add(word);
    for (const word of ENGLISH_REMOVED) words.delete(word);
  }
  return words;
}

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

export const LEXICON: Lexicon = { stopwordsOf, lemmatizer };
