// How the packages of word lists and stemmers are used. Whoever needs one loads it.

/** The package `wink-lemmatizer`. */
export type Lemmatizer = Readonly<Record<'verb' | 'noun' | 'adjective', (word: string) => string>>;

/** The package `snowball-stemmers`. */
export interface Snowball {
  newStemmer(algorithm: string): { stem(word: string): string };
}

export function lemmasBy({ verb, noun, adjective }: Lemmatizer): (word: string) => string {
  // Without a part of speech, take the first reading that changes the word.
  return (word) => {
    for (const lemmaOf of [verb, noun, adjective]) {
      const lemma = lemmaOf(word);
      if (typeof lemma === 'string' && lemma !== word) return lemma;
    }
    return word;
  };
}

export function stemsBy(snowball: Snowball, language: string): (word: string) => string {
  const stemmer = snowball.newStemmer(language === 'slovenian' ? 'slovene' : language);
  return (word) => {
    // The rules are written in lower case, and the Romanian ones with cedillas.
    const lower = word.toLowerCase();
    return stemmer.stem(language === 'romanian' ? lower.replaceAll('ș', 'ş').replaceAll('ț', 'ţ') : lower) || lower;
  };
}

const LIST_NAMES: Partial<Record<string, string>> = { chinese: 'mandarin', hindi: 'indian' };

export const stopwordModuleOf = (language: string): string => `@orama/stopwords/${LIST_NAMES[language] ?? language}`;

// With these changes the package's English list is Spark's 181 words.
const ENGLISH_ADDED = ['a', 's', 't', 'just', 'don', 'now'];
const ENGLISH_REMOVED = ['us', 'shall', 'may', 'might', 'must'];

export const normalized = (words: readonly string[]): Set<string> =>
  new Set(words.map((word) => word.normalize('NFC').toLowerCase()));

/** From that module's list. Format 1 models name their list and do not hold it, so this must never change. */
export function uncorrectedStopwords(language: string, listed: readonly string[]): Set<string> {
  const words = normalized(listed);
  if (language === 'english') {
    for (const word of ENGLISH_ADDED) words.add(word);
    for (const word of ENGLISH_REMOVED) words.delete(word);
  }
  return words;
}
