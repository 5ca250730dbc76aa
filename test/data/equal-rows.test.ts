import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstEqualRows, joinGroups } from '../../src/data/equal-rows.js';
import { toStrings } from '../../src/support/strings.js';

function expectFirstRows(texts) {
  expect([...firstEqualRows(toStrings(texts))]).toEqual(texts.map((text) => texts.indexOf(text)));
}

test('each row points at the first row with the same text', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', ' ', 'x'.repeat(30)), maxLength: 5 });
  fc.assert(fc.property(fc.array(text, { maxLength: 200, size: 'max' }), expectFirstRows));
});

test('forms that differ only in one field are told apart', () => {
  expectFirstRows(
    Array.from({ length: 3000 }, (_, row) => `${'-'.repeat(40)}${1000 + (row % 2500)}${'-'.repeat(400)}`),
  );
});

test('groups that share a row become one', () => {
  const joined = joinGroups(Int32Array.of(0, 1, 1, 3, 3, 5), Int32Array.of(0, 1, 2, 2, 0, 5));
  expect([...joined]).toEqual([0, 0, 0, 0, 0, 5]);
});
