import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstSimilarRows } from '../../src/data/similar-rows.js';
import { toStrings } from '../../src/support/strings.js';

const areCopies = (one, other) => firstSimilarRows(toStrings([one, other]))[1] === 0;
const LONG = 'the same opening words go on and on for a good long while, ';

test.each([
  ['Fire on the hill', ' FIRE  on the\thill!'],
  ['Fire on the hill http://t.example/a1', 'Fire on the hill https://t.example/B2'],
  ['RT @ann_1: Fire on the hill', '@bo Fire on the hill www.example.org'],
  ['Straße, café', 'STRASSE cafe\u0301'],
  ['ｆｕｌｌ　ｗｉｄｔｈ', 'full width'],
  ['It’s “fine”', `it's "fine"`],
  ['很好吃，送得快！', '很好吃 送得快'],
  [`${LONG}then end`, `${LONG.toUpperCase()}then… end`],
])('%j and %j are near copies', (one, other) => expect(areCopies(one, other)).toBe(true));

test.each([
  ['rated 1 of 5', 'rated 5 of 5'],
  [`${LONG}then good`, `${LONG}then bad`],
  ['http://one.example/a', 'http://two.example/b'],
  [':)', ':('],
  ['so 😀', 'so 😡'],
  ['write to ann@one.example', 'write to ann@two.example'],
])('%j and %j are not', (one, other) => expect(areCopies(one, other)).toBe(false));

test('spacing and the other rows never change whether two texts are copies', () => {
  const text = fc.array(fc.constantFrom('alpha', 'Beta', 'é', 'e\u0301', '語', '42'), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(text, fc.array(text), (words, others) => {
      const texts = [words.join(' '), ...others.map((own) => [...words, ...own].join(' ')), words.join('\u00a0 ')];
      expect([...firstSimilarRows(toStrings(texts))].map((first) => first === 0)).toEqual([
        true,
        ...others.map(() => false),
        true,
      ]);
    }),
  );
});
