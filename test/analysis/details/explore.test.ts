import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explore } from '../../../src/analysis/details/explore.js';
import { histogramOf } from '../../../src/analysis/details/histogram.js';
import { toStrings } from '../../../src/support/strings.js';

/** Rows alternate between two classes. */
function explored(values, options = {}) {
  const rows = { labels: Int32Array.from(values, (_, row) => row % 2), classes: ['a', 'b'] };
  return explore(toStrings(values), rows, { column: 'c', ...options });
}

test('categories are counted by class, commonest first, and empty cells apart', () => {
  expect(explored(['x', '__proto__', ' ', '__proto__', '__proto__', 'constructor'], { top: 2 })).toEqual({
    column: 'c',
    kind: 'categories',
    empty: 1,
    distinct: 3,
    top: [
      { value: '__proto__', counts: [1, 2] },
      { value: 'constructor', counts: [0, 1] },
    ],
  });
});

test('a row counts once for each item of its list', () => {
  const { kind, top } = explored(['Peru, Chad, Peru', 'Chad,', 'Fiji']);
  expect(kind).toBe('list');
  expect(top).toEqual([
    { value: 'Chad', counts: [1, 1] },
    { value: 'Fiji', counts: [1, 0] },
    { value: 'Peru', counts: [1, 0] },
  ]);
});

test('numbers are charted in their commonest unit, and the rest are counted', () => {
  const found = explored(['90 min', '2 Seasons', '104min', '1 Season', '105 mins', '91 min', 'long'], { binWidth: 15 });
  expect(found).toMatchObject({ kind: 'numbers', unit: 'min', unread: 3 });
  expect(found.histogram).toMatchObject({ start: 90, width: 15, medians: [104, 91] });
  expect(found.histogram.bins.flat()).toEqual([2, 1, 1, 0]);
});

test('a named unit matches its plural', () => {
  expect(explored(['2 Seasons', '1 Season', '9 min'], { unit: 'season' }).histogram.medians).toEqual([2, 1]);
});

test.each([
  ['1,200.5', 1200.5],
  ['1,200', 1200],
  ['3,5', 3.5],
  ['0,125', 0.125],
  ['-4e2', -400],
  ['$40', 40],
  ['12 %', 12],
])('%s is the number %d', (written, value) => {
  expect(explored([written], { as: 'numbers' }).histogram.medians[0]).toBe(value);
});

test('years are found in dates', () => {
  const { kind, histogram } = explored(['2019-03-01', 'May 4, 2021', '2019', '31/12/2020']);
  expect(kind).toBe('years');
  expect(histogram).toMatchObject({ start: 2019, width: 1 });
  expect(histogram.bins.flat()).toEqual([2, 0, 0, 1, 0, 1]);
});

test('a few distinct numbers are categories, and many are numbers', () => {
  expect(explored(['1', '2', '3', '1']).kind).toBe('categories');
  expect(explored(Array.from({ length: 30 }, (_, row) => `${row * 7}`)).kind).toBe('numbers');
});

test('a column without a number has no histogram', () => {
  expect(explored(['n/a', ''], { as: 'numbers' })).toMatchObject({ histogram: null, unread: 1, empty: 1 });
});

test('one huge value does not squeeze the others into a single bar', () => {
  const { bins, outliers } = histogramOf([[...Array.from({ length: 200 }, (_, value) => value), 1e9]]);
  expect(outliers).toBe(1);
  expect(bins.length).toBeGreaterThan(10);
});

test('a histogram accounts for every value, in a number of bins that can be drawn', () => {
  const values = fc.array(fc.double({ min: -1e12, max: 1e12, noNaN: true }), { minLength: 1, maxLength: 300 });
  const width = fc.option(fc.double({ min: 1e-9, max: 1e6, noNaN: true }), { nil: undefined });
  fc.assert(
    fc.property(values, width, (numbers, wanted) => {
      const { bins, outliers } = histogramOf([numbers], wanted);
      expect(bins.flat().reduce((sum, count) => sum + count, outliers)).toBe(numbers.length);
      expect(bins.length).toBeLessThanOrEqual(152);
    }),
    { numRuns: 300 },
  );
});
