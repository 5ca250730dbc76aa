// Rows and feature sets that between them use every feature option but the embedding.
import { madeUpRows } from '../support/texts.js';

/** Something for each option to act on, so that one which is ignored changes the scores. */
const PHRASES = [
  'The mice were Running, and the mouse runs!',
  '<b>caf&eacute;</b> &amp; cafe\u0301 <script>var w1</script>',
  "see https://example.org/w2 or don't 😀😀",
  'Die Häuser und das  Haus 42 2024',
  '我们喜欢机器学习 w1 w1 w1',
];
export const rows = madeUpRows({ rows: 100, classes: ['a', 'b', 'c'] }).map((row, index) => ({
  ...row,
  text: `${row.text} ${PHRASES[index % PHRASES.length]}`,
  shop: `shop${index % 7}`,
  price: index % 9 ? index % 13 : null,
}));

const columns = [
  { column: 'shop', encoding: 'oneHot' },
  { column: 'shop', encoding: 'frequency' },
  { column: 'price', encoding: 'numeric' },
];
const replace = [{ pattern: '\\d{2,}', with: '0' }];
export const FEATURES = [
  {
    stripHtml: true,
    stripMail: true,
    stripUrls: true,
    replace,
    stopwords: 'english',
    stem: 'porter',
    sublinearTf: true,
    columns,
  },
  { tokenizer: 'punctuation', lowercase: false, weighting: 'binary', ngrams: '1-3', minDf: 2, maxDf: 0.5, norm: 'l1' },
  { tokenizer: 'spark', idf: 'spark', ngrams: '1-2', hashing: 256, hashPerLength: true, norm: 'none' },
  { tokenizer: 'segment', weighting: 'count', maxFeatures: 150, select: { method: 'rfe', keep: 60 } },
  { tokenizer: 'whitespace', charNgrams: '2-4', extraStopwords: ['w1'], select: { method: 'chi2', keep: 0.5 } },
  { stripMail: true, tokenPattern: '\\p{L}+', stem: 'lemma' },
  { stopwords: 'german', stem: 'german', ngrams: '1-2', hashing: 512 },
];
