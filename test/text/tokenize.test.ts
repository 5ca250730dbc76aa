import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { resolveFeatures } from '../../src/features/options.js';
import { blockPlans } from '../../src/predict/features/block-plan.js';
import { cleaner } from '../../src/predict/text/clean.js';
import { splitter } from '../../src/predict/text/tokenizers.js';
import { wordFilter } from '../../src/predict/text/word-filter.js';
import { murmur3 } from '../../src/support/murmur3.js';
import { countOf, stringAt, toStrings } from '../../src/support/strings.js';
import { STOPWORD_LANGUAGES } from '../../src/text/languages.js';
import { LEXICON, stopwordsOf } from '../../src/text/lexicon.js';
import { extendNgrams, unigrams } from '../../src/text/ngrams.js';
import { tokenizeRows } from '../../src/text/tokenize.js';
import { mergeShards } from '../../src/text/tokens.js';

const settingOf = (features) => blockPlans(resolveFeatures(features, 'sklearn'))[0].text;

function tokensOf(texts, features = {}, cut = 0) {
  const { tokenizer, filter } = settingOf(features);
  const strings = toStrings(texts);
  const shards = [tokenizeRows(strings, 0, cut, tokenizer), tokenizeRows(strings, cut, texts.length, tokenizer)];
  return mergeShards(shards, wordFilter(filter, LEXICON));
}

function wordsOf(texts, features, cut) {
  const { words, ids, starts } = tokensOf(texts, features, cut);
  return texts.map((_, row) => Array.from(ids.subarray(starts[row], starts[row + 1]), (id) => stringAt(words, id)));
}

describe('tokens', () => {
  test.each([
    [{}, "A Café, don't x_1 42!", ['café', 'don', 'x_1', '42']],
    [{}, 'cafe\u0301 CAFÉ', ['café', 'café']],
    [{}, 'constructor __proto__ toString', ['constructor', '__proto__', 'tostring']],
    [{ lowercase: false }, 'Ab ab', ['Ab', 'ab']],
    [{ tokenizer: 'punctuation' }, "I don't, 'ok'!", ['i', "don't", ',', "'", 'ok', "'", '!']],
    [{ tokenizer: 'whitespace' }, ' a,b\n c ', ['a,b', 'c']],
    [{ tokenizer: 'spark' }, ' A  b  ', ['', 'a', '', 'b']],
    [{ tokenizer: 'spark' }, '', ['']],
    [{ tokenizer: 'spark' }, '   ', []],
    [{ tokenizer: 'segment' }, '今天天气，很好', ['今天', '天气', '很好']],
    [{ tokenPattern: "[a-zA-Z\\']+" }, "It's 9am", ["it's", 'am']],
    [{ tokenPattern: "[\\w\\']+|[^\\w\\s]" }, "it's 😀😡", ["it's", '😀', '😡']],
    [{ tokenPattern: '[\\w-.]+|[^\\w\\s]' }, 'a-b.c 😀😡', ['a-b.c', '😀', '😡']],
    [{ tokenPattern: "[\\p{L}\\'\\-]+\\-?" }, "l'é-té, a\\b", ["l'é-té", 'a', 'b']],
    [{ tokenizer: 'whitespace', replace: [{ pattern: "([^\\w\\'])", with: ' $1 ' }] }, 'a😀😡', ['a', '😀', '😡']],
    [
      { stripHtml: true },
      'ab<br />cd &amp; <script>no()</script> 10 < 20 caf&eacute;',
      ['ab', 'cd', '10', '20', 'café'],
    ],
    [{ stripMail: true }, 'From: ann\nTo: bo\n\nown words\n> quoted', ['own', 'words']],
    [{ stripUrls: true }, 'see https://ex.example/a?b=1 or www.ex.example now', ['see', 'or', 'now']],
    [{ replace: [{ pattern: '[^A-Z ]', with: '' }] }, "Don't e-mail", ['dont', 'email']],
    [{ stopwords: 'english', extraStopwords: ['Amp'], lowercase: false }, 'The amp may not sing', ['may', 'sing']],
    [{ stopwords: 'german' }, 'der Hund und die Katze', ['hund', 'katze']],
    [{ stem: 'porter' }, 'usually early play story able', ['usual', 'earli', 'plai', 'stori', 'abl']],
    [{ stem: 'lemma' }, 'mice ran constructor __proto__', ['mouse', 'run', 'constructor', '__proto__']],
    [{ ngrams: 'none', charNgrams: 1 }, 'A \n😀', ['a', ' ', '😀']],
  ])('%j reads %j', (features, text, expected) => {
    expect(wordsOf([text], features)).toEqual([expected]);
  });

  test("English stop words are as many as Spark's, and every language has some", () => {
    expect(stopwordsOf('english').size).toBe(181);
    for (const language of STOPWORD_LANGUAGES) expect(stopwordsOf(language).size).toBeGreaterThan(10);
  });

  const piece = fc.oneof(
    fc.constantFrom(' ', '\n', "'", '’', ',', '\0', 'é', 'e\u0301', 'İ', 'ß', '中', '😀', '\u00a0', 'abcdefghijklmno'),
    fc.stringMatching(/^[a-cA-C0_]{1,6}$/),
    fc.constantFrom(...'/09:@AZ[^`az{~\x7f!'),
    fc.constantFrom(' '.repeat(17), 'J\u030c', 'abcdefghijk'),
  );
  const texts = fc.array(
    fc.array(piece, { maxLength: 60, size: 'max' }).map((pieces) => pieces.join('')),
    { minLength: 1, maxLength: 30, size: 'max' },
  );

  test('the byte scanner agrees with the plain tokenizers, however the rows are sharded', () => {
    fc.assert(
      fc.property(
        texts,
        fc.constantFrom('word', 'punctuation'),
        fc.boolean(),
        fc.nat(),
        (rows, tokenizer, lowercase, cut) => {
          const options = settingOf({ tokenizer, lowercase }).tokenizer;
          const plain = rows.map((text) => splitter(options)(cleaner(options)(text)));
          expect(wordsOf(rows, { tokenizer, lowercase }, cut % rows.length)).toEqual(plain);
        },
      ),
    );
  });

  test.each(['word', 'whitespace'])('%s gives equal words one id, however many and however long', (tokenizer) => {
    // The table keeps eleven bytes of a word at hand, and lengths up to 254.
    const words = [0, 7, 8, 9, 13, 28, 251, 300].flatMap((padding) =>
      Array.from({ length: 1500 }, (_, index) => `${'x'.repeat(padding)}${index + 10}`),
    );
    const rows = [...words, ...words.toReversed()].map((word, index) => [word, words[index % 7]]);
    const lines = rows.map((row) => row.join(' '));
    expect(wordsOf(lines, { tokenizer }, 5000)).toEqual(rows);
    expect(countOf(tokensOf(lines, { tokenizer }, 5000).words)).toBe(words.length);
  });

  test('words that differ only in trailing zero bytes stay apart', () => {
    expect(wordsOf(['a a\0 a\0\0 a'], { tokenizer: 'whitespace' })).toEqual([['a', 'a\0', 'a\0\0', 'a']]);
  });

  test("a merge leaves its shards fit for another setting's merge", () => {
    const strings = toStrings(['the cats ran', 'dogs and the cats', 'and birds']);
    const { tokenizer } = settingOf({});
    const shards = [0, 1, 2].map((row) => tokenizeRows(strings, row, row + 1, tokenizer));
    const merged = [{}, { stopwords: 'english' }].map((features) =>
      mergeShards(shards, wordFilter(settingOf(features).filter, LEXICON)),
    );
    expect(merged.map(({ words, ids }) => Array.from(ids, (id) => stringAt(words, id)).join(' '))).toEqual([
      'the cats ran dogs and the cats and birds',
      'cats ran dogs cats birds',
    ]);
  });

  test('two places have the same n-gram id exactly when they hold the same words', () => {
    const row = fc.array(fc.constantFrom('aa', 'bb', 'cc'), { maxLength: 12 });
    fc.assert(
      fc.property(fc.array(row, { minLength: 1 }), (rows) => {
        const tokens = tokensOf(rows.map((words) => words.join(' ')));
        const trigrams = extendNgrams(tokens, extendNgrams(tokens, unigrams(tokens)));
        const pairs = rows.flatMap((words, index) =>
          words.slice(2).map((_, at) => [words.slice(at, at + 3).join(), trigrams.ids[tokens.starts[index] + at]]),
        );
        const distinct = (pick) => new Set(pairs.map(pick)).size;
        expect([distinct(([, id]) => id), distinct(String), trigrams.count]).toEqual(
          Array(3).fill(distinct(([words]) => words)),
        );
      }),
    );
  });
});

test.each([
  ['a', 107107],
  ['', 249180],
  ['the', 95889],
  ['spark', 173558],
  ['café', 245197],
])("%j hashes to Spark's column", (word, column) => {
  const bytes = Buffer.from(word);
  expect(murmur3(bytes, bytes.length, 42) & (2 ** 18 - 1)).toBe(column);
});
