// Expected values are from SciPy: stats.t, stats.binomtest, and stats.bootstrap with 5,000 resamples.
import { expect, test } from 'vitest';
import { Bootstrap } from '../../src/metrics/bootstrap.js';
import { correctedTTest, holm, mcNemar } from '../../src/metrics/significance.js';
import { predictionsFrom, TWO_CLASSES } from '../support/sweeps.js';

test.each([
  [[0.81, 0.79, 0.84, 0.8, 0.83], [0.78, 0.79, 0.8, 0.77, 0.82], 1 / 4, [0.022, -0.00860393, 0.05260393, 0.1166641]],
  [
    [0.7, 0.72, 0.69, 0.75, 0.71, 0.7, 0.68, 0.74, 0.73, 0.7],
    [0.74, 0.75, 0.71, 0.78, 0.76, 0.72, 0.73, 0.77, 0.75, 0.74],
    1 / 9,
    [-0.033, -0.04505174, -0.02094826, 0.00015997],
  ],
  [[0.6, 0.7], [0.62, 0.65], 1, [0.015, -0.75527273, 0.78527273, 0.84557904]],
])('the corrected t-test matches SciPy on %j', (scores, others, ratio, expected) => {
  const { difference, interval, pValue } = correctedTTest(scores, others, ratio);
  expect([difference, ...interval, pValue]).toEqual(expected.map((value) => expect.closeTo(value, 6)));
});

test('equal folds tie, a constant lead is real, and one fold is no test', () => {
  expect(correctedTTest([0.3, 0.7], [0.1 + 0.2, 0.7], 1)).toEqual({ difference: 0, interval: [0, 0], pValue: 1 });
  expect(correctedTTest([1, 1, 1], [0.5, 0.5, 0.5], 0.5)).toEqual({ difference: 0.5, interval: [0.5, 0.5], pValue: 0 });
  expect(correctedTTest([1], [0.5], 0.5)).toBeNull();
});

test('a lead of one row in each small fold is not real, and one of half the rows is', () => {
  const lead = (rows) => correctedTTest(Array(5).fill(0.5 + rows / 30), Array(5).fill(0.5), 1 / 4, 30).pValue;
  expect(lead(1)).toBeGreaterThan(0.05);
  expect(lead(15)).toBeLessThan(0.05);
});

test.each([
  [5, 15, 0.04138947],
  [0, 6, 0.03125],
  [3, 4, 1],
  [0, 0, 1],
  [560, 480, 0.01425908],
  [49_801, 50_200, 0.20818178],
])("McNemar's test of %i against %i rows matches SciPy", (onlyFirst, onlySecond, pValue) => {
  // The last two rows count for neither: both models are right, then both are wrong in different ways.
  const predictions = (own, other, last) =>
    Uint16Array.from([...Array(onlyFirst).fill(own), ...Array(onlySecond).fill(other), 0, last]);
  const result = mcNemar(new Int32Array(onlyFirst + onlySecond + 2), predictions(0, 1, 1), predictions(1, 0, 2));
  expect(result).toEqual({ onlyFirst, onlySecond, pValue: expect.closeTo(pValue, 6) });
});

test("Holm's correction steps down, keeps the order of the tests, and stops at 1", () => {
  // In ascending order: 0.005 x 5, 0.01 x 4, 0.012 x 3 raised to the one before, 0.6 x 2, 0.7.
  expect(holm([0.01, 0.7, 0.012, 0.005, 0.6])).toEqual([0.04, 1, 0.04, 0.025, 1]);
});

const labels = Int32Array.from({ length: 400 }, (_, row) => (row % 3 === 0 ? 1 : 0));
const first = predictionsFrom(Array.from(labels, (label, i) => Math.sin(i * 1.7) * 2 + 1.5 * label - 1));
const second = predictionsFrom(
  Array.from(labels, (label, i) => Math.sin(i * 1.7) * 2 + Math.cos(i * 0.9) + 1.2 * label - 1),
);

test.each([
  ['accuracy', 0.5925, 0.69, 0.0025, 0.01646],
  ['f1', 0.4527, 0.59215, 0.03196, 0.02074],
  ['rocAuc', 0.70601, 0.8055, 0.06363, 0.01238],
  ['prAuc', 0.6277, 0.75969, 0.10664, 0.01973],
  ['logLoss', 0.51273, 0.61345, -0.08464, 0.01666],
])('the bootstrap of %s matches SciPy, to within its sampling error', (metric, low, high, difference, error) => {
  // With 1,000 resamples, three standard errors are 7% of the interval's width, and 8% of a standard deviation.
  const bootstrap = new Bootstrap(labels, TWO_CLASSES, metric, 1);
  const interval = bootstrap.interval(first);
  expect(Math.abs(interval[0] - low) / (high - low)).toBeLessThan(0.07);
  expect(Math.abs(interval[1] - high) / (high - low)).toBeLessThan(0.07);
  const paired = bootstrap.difference(first, second);
  expect(paired.difference).toBeCloseTo(difference, 4);
  expect(Math.abs((paired.interval[1] - paired.difference) / 1.96 / error - 1)).toBeLessThan(0.08);
  expect(bootstrap.difference(first, { ...first })).toEqual({ difference: 0, interval: [0, 0], pValue: 1 });
  expect(new Bootstrap(labels, TWO_CLASSES, metric, 1).interval(first)).toEqual(interval);
});

test('the bootstrap gives nothing for a metric that does not apply', () => {
  const bootstrap = new Bootstrap(labels, TWO_CLASSES, 'logLoss', 1);
  const unsure = { ...first, probabilistic: false };
  expect([bootstrap.interval(unsure), bootstrap.difference(first, unsure)]).toEqual([null, null]);
});
