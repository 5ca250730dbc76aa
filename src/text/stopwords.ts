import { createRequire } from 'node:module';
import { normalized, stopwordModuleOf, uncorrectedStopwords } from '../predict/text/word-packages.js';
import type { Language } from './languages.js';

const load = createRequire(import.meta.url);

/** A list before any correction, as format 1 models were fitted with. */
export function uncorrectedStopwordsOf(language: Language): Set<string> {
  return uncorrectedStopwords(language, (load(stopwordModuleOf(language)) as { stopwords: string[] }).stopwords);
}

/** A list of the `stopword` package, by its ISO 639-3 code. */
export const wordListOf = (code: string): string[] => (load('stopword') as Record<string, string[]>)[code];

/** Replaces each letter of `from` with the letter at the same place in `to`. */
const respelled = (words: readonly string[], from: string, to: string): string[] =>
  words.map((word) => Array.from(word, (letter) => to[from.indexOf(letter)] ?? letter).join(''));

function inBothSerbianScripts(latin: readonly string[]): string[] {
  const joined = latin.map((word) => word.replaceAll('lj', 'љ').replaceAll('nj', 'њ').replaceAll('dž', 'џ'));
  return [...latin, ...respelled(joined, 'abcčćdđefghijklmnoprsštuvzž', 'абцчћдђефгхијклмнопрсштувзж')];
}

const GREEK_AS_WRITTEN =
  'αλλά αντί από αυτά αυτές αυτή αυτό αυτοί αυτός αυτούς αυτών εάν είμαι είμαστε είναι είσαι είστε εκείνα εκείνες ' +
  'εκείνη εκείνο εκείνοι εκείνος εκείνους εκείνων ενώ επί ή ίσως κατά μετά όμως όπως όσο ότι παρά ποιες ποιος ' +
  'ποιους πού προς πως πώς τη της τις τότε τους ως';

const CORRECTIONS: Partial<Record<Language, (words: string[]) => string[]>> = {
  // The list has no accents and no final sigma, so most of it matches no text.
  greek: (words) => [...words, ...GREEK_AS_WRITTEN.split(' ')],
  // These two lack their commonest words.
  hindi: () => wordListOf('hin'),
  ukrainian: () => [...wordListOf('ukr'), 'які', 'якщо'],
  // These three were decoded with the wrong code page. Serbian also lacks the function words that Croatian shares.
  lithuanian: (words) => [...respelled(words, 'àèæëáðøûþ', 'ąčęėįšųūž'), 'yra', 'buvo', 'bus', 'būti'],
  serbian: (words) => inBothSerbianScripts([...respelled(words, 'èæð', 'čćđ'), ...wordListOf('hrv')]),
  turkish: (words) => respelled(words, 'ýþţđ', 'ışşğ'),
  // The list has only the older spelling, with cedillas.
  romanian: (words) => [...words, ...respelled(words, 'şţ', 'șț')],
  // The list is the Russian one.
  slovenian: () => [...wordListOf('slv'), 'še'],
};

export const hasCorrectedStopwords = (language: string): boolean => Object.hasOwn(CORRECTIONS, language);

/** A language's stop words, in lower case. */
export function stopwordsOf(language: Language): Set<string> {
  const words = uncorrectedStopwordsOf(language);
  const correct = CORRECTIONS[language];
  return correct ? normalized(correct([...words])) : words;
}
