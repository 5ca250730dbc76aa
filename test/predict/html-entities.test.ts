import { decodeHTML } from 'entities';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeEntities } from '../../src/predict/text/html-entities.js';
import { HTML_ENTITY_TABLE } from '../../src/predict/text/html-entity-table.js';

const differing = (texts) => texts.filter((text) => decodeEntities(text) !== decodeHTML(text));

test('every name decodes as in the entities package, with a semicolon, without one, and run on', () => {
  const names = HTML_ENTITY_TABLE.trim()
    .split(/\s/)
    .flatMap((entry) => entry.split(':')[0].replaceAll('!', '').split(','));
  // The HTML standard lists 2,231 references, of which 106 repeat a name without its semicolon.
  expect(new Set(names).size).toBe(2125);
  expect(names.filter((name) => decodeHTML(`&${name};`) === `&${name};`)).toEqual([]);
  expect(differing(names.flatMap((name) => [';', '', ' ', 'x;', '=1'].map((end) => `a&${name}${end}`)))).toEqual([]);
});

test('numbers decode as in the entities package, the forbidden ones too', () => {
  const points = [
    ...new Array(300).keys(),
    0xd7ff,
    0xd800,
    0xdfff,
    0xe000,
    0xffff,
    0x1f600,
    0x10ffff,
    0x110000,
    2 ** 53,
  ];
  const spellings = (point) => [`&#${point};`, `&#0${point}z`, `&#x${point.toString(16)};`, `&#X${point.toString(16)}`];
  expect(differing(points.flatMap(spellings))).toEqual([]);
});

test('broken and nested references decode as in the entities package', () => {
  const piece = fc.constantFrom(...'& & # x ; amp not in lt AMP 1 38 e9 é K ſ constructor'.split(' '), ' ');
  const text = fc.array(piece, { maxLength: 10 }).map((pieces) => pieces.join(''));
  expect(differing(fc.sample(text, 5000))).toEqual([]);
});
