import { createRequire } from 'node:module';
import type { Lexicon } from '../predict/text/word-filter.js';
import { type Lemmatizer, lemmasBy, type Snowball, stemsBy } from '../predict/text/word-packages.js';
import { stopwordsOf, uncorrectedStopwordsOf } from './stopwords.js';

export { stopwordsOf };

const load = createRequire(import.meta.url);

export const LEXICON: Lexicon = {
  stopwordsOf,
  uncorrectedStopwordsOf,
  lemmatizer: () => lemmasBy(load('wink-lemmatizer') as Lemmatizer),
  snowballStemmer: (language) => stemsBy(load('snowball-stemmers') as Snowball, language),
};
