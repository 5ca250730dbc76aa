// Expected values are from SciPy: stats.t and stats.binomtest.

import { expect, test } from 'vitest';
import { boundForBest, correctedTTest, holm, mcNemar } from '../../src/metrics/significance.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';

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
  const result = mcNemar(
    { labels: new Int32Array(onlyFirst + onlySecond + 2), target: classScoring({ count: 3 }) },
    { predicted: predictions(0, 1, 1) },
    { predicted: predictions(1, 0, 2) },
  );
  expect(result).toEqual({ onlyFirst, onlySecond, pValue: expect.closeTo(pValue, 6) });
});

test("Holm's correction steps down, keeps the order of the tests, and stops at 1", () => {
  // In ascending order: 0.005 x 5, 0.01 x 4, 0.012 x 3 raised to the one before, 0.6 x 2, 0.7.
  expect(holm([0.01, 0.7, 0.012, 0.005, 0.6])).toEqual([0.04, 1, 0.04, 0.025, 1]);
});

test("McNemar's test counts a group whose rows all agree as one toss", () => {
  const [labels, units] = [new Int32Array(60), new Int32Array(60).map((_, row) => row / 10)];
  const result = mcNemar(
    { labels, units, target: classScoring({ count: 2 }) },
    { predicted: new Uint16Array(60) },
    { predicted: new Uint16Array(60).fill(1) },
  );
  expect(result).toEqual({ onlyFirst: 60, onlySecond: 0, pValue: expect.closeTo(2 / 2 ** 6, 6) });
});

test("the bound for the best of two is the two-sided one, and of many Dunnett's one-sided one", () => {
  expect([boundForBest(2), boundForBest(2, 4)]).toEqual([expect.closeTo(1.96, 3), expect.closeTo(2.776, 3)]);
  // scipy.stats.multivariate_normal: nine normals with correlation 1/2 all stay below this with chance 0.975.
  expect(boundForBest(10)).toBeCloseTo(2.686, 2);
});
