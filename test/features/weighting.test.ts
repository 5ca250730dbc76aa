import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chiSquared } from '../../src/features/selection.js';
import { cellReader } from '../../src/features/side-columns.js';
import { prepareFold } from '../../src/fit/fold.js';
import { sideReaders } from '../../src/predict/features/side-columns.js';
import { weightRowsPlainly } from '../../src/predict/features/weighting.js';
import { hashOf } from '../../src/support/hash.js';
import { murmur3 } from '../../src/support/murmur3.js';
import { foldOf, setUp, sklearn, sklearnRows } from '../support/fitting.js';
import { madeUpRows } from '../support/texts.js';

const near = (row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, expect.closeTo(value, 5)]));
const labelled = (...texts) => texts.map((text, row) => ({ text, label: String(row % 2) }));

test.each(sklearn.features)("$options gives scikit-learn's features", ({ options, columns, rows }) => {
  const { names, heldOut } = foldOf(sklearnRows(3), { trainingRows: sklearn.trainingRows, features: options });
  expect(names).toHaveLength(columns);
  expect(heldOut.slice(0, rows.length)).toEqual(rows.map(near));
});

test('the weighting kernel gives the bits of the plain form', () => {
  // Enough entries for several chunks, and a word that is in every row.
  const rows = madeUpRows({ rows: 400, words: 40 }).map((row, index) => ({
    ...row,
    text: `all ${row.text}`,
    size: String(index % 4),
  }));
  const options = fc.record({
    weighting: fc.constantFrom('binary', 'count', 'tfidf'),
    ngrams: fc.constantFrom(1, '1-3'),
    charNgrams: fc.constantFrom('none', '2-3'),
    norm: fc.constantFrom('none', 'l1', 'l2'),
    idf: fc.constantFrom('sklearn', 'spark'),
    sublinearTf: fc.boolean(),
    minDf: fc.constantFrom(1, 3),
    hashing: fc.constantFrom('none', 100),
    columns: fc.constantFrom(
      [],
      [
        { column: 'size', encoding: 'numeric' },
        { column: 'size', encoding: 'oneHot' },
      ],
    ),
  });
  const bits = (matrix) => ['rowStarts', 'sharedEnds', 'indices', 'values'].map((name) => hashOf(matrix[name]));
  fc.assert(
    fc.property(options, (features) => {
      const { context, partition } = setUp(rows, { trainingRows: 350, features });
      const { training, vocabulary, encoders } = prepareFold(context, partition);
      const side = sideReaders(encoders)(cellReader(context.data));
      expect(bits(training.matrix)).toEqual(
        bits(weightRowsPlainly(context.blocks, side, 350, vocabulary, context.features)),
      );
    }),
    { numRuns: 30 },
  );
});

test("Spark's IDF has no + 1 and no normalisation", () => {
  const { training } = foldOf(labelled('a b b', 'b', 'a a a b'), { conventions: 'spark' });
  expect(training).toEqual([{ a: Math.log(4 / 3) }, {}, { a: 3 * Math.log(4 / 3) }].map(near));
});

test("hashing fills Spark's columns, and keeps the empty ones", () => {
  const features = { weighting: 'count', hashing: 10 };
  const { fold } = foldOf(labelled('a b c a', 'b'), { conventions: 'spark', features });
  const { columnOf, columns } = fold.vocabulary;
  const { indices, values, rowStarts } = fold.training.matrix;
  const buckets = Array.from(indices.subarray(0, rowStarts[1]), (column, at) => [
    columnOf[0].indexOf(column),
    values[at],
  ]);
  expect(Object.fromEntries(buckets)).toEqual({ 7: 2, 5: 1, 8: 1 });
  expect(columns).toBe(10);
});

test('an n-gram is hashed as its words joined by a space, in a block of its own on request', () => {
  const features = { weighting: 'count', ngrams: '1-2', hashing: 1024, hashPerLength: true };
  const { fold } = foldOf(labelled('red fox', 'red'), { features });
  const bucket = murmur3(Buffer.from('red fox'), 7, 42) & 1023;
  expect(fold.vocabulary.columns).toBe(2048);
  expect([...fold.training.matrix.indices]).toContain(fold.vocabulary.columnOf[1][bucket]);
});

test('a word can repeat more than 65,535 times', () => {
  const { training } = foldOf(labelled('ha '.repeat(70000), 'ho'), { features: { weighting: 'count' } });
  expect(training[0]).toEqual({ ha: 70000 });
});

test('words and characters are scaled to unit length apart', () => {
  const { training } = foldOf(labelled('ab', 'cd'), { features: { charNgrams: 1 } });
  expect(training[0]).toEqual(near({ ab: 1, a: Math.SQRT1_2, b: Math.SQRT1_2 }));
});

test('side columns are fitted on training rows, and cope with missing and unseen values', () => {
  const rows = [
    ['__proto__', '10'],
    ['', '30'],
    ['__proto__', ''],
    ['red', '15'],
    ['unseen', '1000'],
    ['', ''],
  ].map(([colour, size], row) => ({ text: 'word', label: String(row % 2), colour, size }));
  const columns = [
    { column: 'colour', encoding: 'oneHot' },
    { column: 'colour', encoding: 'frequency' },
    { column: 'size', encoding: 'numeric' },
  ];
  const { training, heldOut } = foldOf(rows, { trainingRows: 4, features: { ngrams: 'none', columns } });
  expect(training[0]).toEqual({ 'colour = __proto__': 1, 'colour (frequency)': 0.5 });
  expect(heldOut).toEqual([
    { 'size (numeric)': 1 },
    { 'colour = (empty)': 1, 'colour (frequency)': 0.25, 'size (numeric)': 0.25 },
  ]);
});

test("chi-squared scores are scikit-learn's, and selection keeps the highest", () => {
  const setting = { trainingRows: sklearn.trainingRows, features: { weighting: 'count' } };
  const { fold, names } = foldOf(sklearnRows(3), setting);
  const scores = chiSquared(fold.training);
  expect(Object.fromEntries(names.map((name, column) => [name, scores[column]]))).toEqual(near(sklearn.chi2));

  const selected = foldOf(sklearnRows(3), {
    ...setting,
    features: { weighting: 'count', select: { method: 'chi2', keep: 5 } },
  });
  const best = Object.keys(sklearn.chi2).sort((a, b) => sklearn.chi2[b] - sklearn.chi2[a]);
  expect(selected.names.toSorted()).toEqual(best.slice(0, 5).sort());
  const onlyBest = (row) => Object.fromEntries(Object.entries(row).filter(([name]) => selected.names.includes(name)));
  expect(selected.heldOut).toEqual(foldOf(sklearnRows(3), setting).heldOut.map(onlyBest));
});

test('recursive elimination keeps the words that carry the class', () => {
  const rows = Array.from({ length: 120 }, (_, row) => ({
    text: `sign${row % 3} n${row % 7} m${row % 11} o${row}`,
    label: String(row % 3),
  }));
  expect(foldOf(rows, { features: { select: { method: 'rfe', keep: 3 } } }).names.sort()).toEqual([
    'sign0',
    'sign1',
    'sign2',
  ]);
});
