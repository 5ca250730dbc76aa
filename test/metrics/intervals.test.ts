import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/metrics/evaluate.js';
import { Jackknife } from '../../src/metrics/intervals.js';
import { METRICS } from '../../src/metrics/table.js';
import { bestBlindPredictor, blindScore } from '../../src/targets/single-label/baselines.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';
import { coverageOf, drawRows, expectRowInManual, longTail } from '../support/simulation.js';
import { predictionsFrom, TWO_CLASSES } from '../support/sweeps.js';

const EVEN = [0.5, 0.5];

test.each([
  ['Even classes, 200 rows', { shares: EVEN, skill: 1.2, rows: 200 }],
  ['1% positives, 300 rows', { shares: [0.99, 0.01], skill: 3, prior: 0.5, rows: 300 }],
  ['1% positives, 1,000 rows', { shares: [0.99, 0.01], skill: 2.5, prior: 0.5, rows: 1000 }],
  [
    'A long tail of 20 classes, 400 rows',
    { shares: longTail(20, 1.2), skill: 2.5, prior: 0.5, rows: 400, positive: 5 },
  ],
  ['Accuracy 0.95, 40 rows', { shares: EVEN, skill: 2.33, rows: 40 }],
  ['300 rows in about 30 groups', { shares: EVEN, skill: 1.2, rows: 300, groupSize: 10 }],
])(
  'intervals cover the true score at least 92 times in 100: %s',
  (name, setting) => {
    const coverage = coverageOf(setting, ['accuracy', 'balancedAccuracy', 'f1', 'f1Macro', 'rocAuc'], 1000);
    expect(Math.min(...coverage)).toBeGreaterThanOrEqual(0.92);
    expectRowInManual('statistics.md', [name, ...coverage.map((share) => `${(100 * share).toFixed(1)}%`)]);
  },
  60_000,
);

test('a score lies inside its interval, whatever the rows', () => {
  const setting = fc.record({
    shares: fc.integer({ min: 2, max: 12 }).map((classes) => longTail(classes, 2)),
    skill: fc.constantFrom(-5, 0, 2, 50),
    prior: fc.constantFrom(0, 3),
    groupSize: fc.constantFrom(1, 8),
  });
  fc.assert(
    fc.property(setting, fc.integer({ min: 1, max: 60 }), fc.nat(), (own, size, seed) => {
      const { predictions, ...rows } = drawRows(own, size, seedrandom(seed));
      const { scores } = evaluate(rows.labels, predictions, rows.target);
      for (const metric of METRICS.filter((name) => scores[name] !== null)) {
        const [low, high] = new Jackknife(rows, metric).interval(predictions);
        expect(
          low <= scores[metric] && scores[metric] <= high && low < high && high < 37,
          `${metric} ${low} ${high}`,
        ).toBe(true);
      }
    }),
  );
});

test.each([0.6, 1.2, 2.3])(
  'on 1,000 even rows, with skill %d, no interval is a tenth wider than the bootstrap gives',
  (skill) => {
    const random = seedrandom('widths');
    const { predictions, labels, target } = drawRows({ shares: EVEN, skill }, 1000, random);
    const resamples = Array.from({ length: 2000 }, () => {
      const drawn = labels.map(() => random() * labels.length);
      const margins = Array.from(drawn, (row) => predictions.margins[row]);
      return evaluate(
        drawn.map((row) => labels[row]),
        predictionsFrom(margins),
        target,
      ).scores;
    });
    for (const metric of ['accuracy', 'balancedAccuracy', 'f1', 'f1Macro', 'rocAuc']) {
      const sorted = Float64Array.from(resamples, (scores) => scores[metric]).sort();
      const [low, high] = new Jackknife({ labels, target }, metric).interval(predictions);
      expect((high - low) / (sorted[1949] - sorted[50]), metric).toBeLessThan(1.1);
    }
  },
);

test('three positives, all missed, leave room for a good model', () => {
  const labels = Int32Array.from({ length: 300 }, (_, row) => Number(row < 3));
  const intervalOf = (metric) =>
    new Jackknife({ labels, target: TWO_CLASSES }, metric).interval(predictionsFrom(Array(300).fill(-1)));
  expect(intervalOf('f1')[1]).toBeGreaterThan(0.8);
  expect(intervalOf('f1Macro')[1]).toBeGreaterThan(0.8);
});

test('finding three positives that a rival misses is no proof', () => {
  const labels = Int32Array.from({ length: 300 }, (_, row) => Number(row < 3));
  const [finds, misses] = [0.5, 2].map((threshold) =>
    predictionsFrom(Array.from(labels, (label) => label - threshold)),
  );
  const { difference, pValue } = new Jackknife({ labels, target: TWO_CLASSES }, 'f1').difference(finds, misses);
  expect(difference).toBe(1);
  expect(pValue).toBeGreaterThan(0.05);
});

const labels = Int32Array.from({ length: 400 }, (_, row) => (row % 3 === 0 ? 1 : 0));
const first = predictionsFrom(Array.from(labels, (label, i) => Math.sin(i * 1.7) * 2 + 1.5 * label - 1));
const second = predictionsFrom(
  Array.from(labels, (label, i) => Math.sin(i * 1.7) * 2 + Math.cos(i * 0.9) + 1.2 * label - 1),
);

// From scipy.stats.bootstrap with 5,000 resamples, which is sound on so many rows.
test.each([
  ['accuracy', 0.5925, 0.69, 0.0025, 0.01646],
  ['f1', 0.4527, 0.59215, 0.03196, 0.02074],
  ['rocAuc', 0.70601, 0.8055, 0.06363, 0.01238],
  ['prAuc', 0.6277, 0.75969, 0.10664, 0.01973],
  ['logLoss', 0.51273, 0.61345, -0.08464, 0.01666],
])("the interval and the paired test of %s agree with SciPy's bootstrap", (metric, low, high, difference, error) => {
  const jackknife = new Jackknife({ labels, target: TWO_CLASSES }, metric);
  const interval = jackknife.interval(first);
  expect(Math.abs(interval[0] - low) / (high - low)).toBeLessThan(0.07);
  expect(Math.abs(interval[1] - high) / (high - low)).toBeLessThan(0.07);
  const paired = jackknife.difference(first, second);
  expect(paired.difference).toBeCloseTo(difference, 4);
  expect(Math.abs((paired.interval[1] - paired.difference) / 1.96 / error - 1)).toBeLessThan(0.08);
  expect(jackknife.difference(first, { ...first })).toEqual({ difference: 0, interval: [0, 0], pValue: 1 });
});

test('a metric that does not apply has no interval and no test', () => {
  const jackknife = new Jackknife({ labels, target: TWO_CLASSES }, 'logLoss');
  const unsure = { ...first, probabilistic: false };
  expect([jackknife.interval(unsure), jackknife.difference(first, unsure)]).toEqual([null, null]);
});

test.each(['accuracy', 'balancedAccuracy', 'f1', 'f1Macro', 'f1Weighted', 'precisionWeighted', 'recall'])(
  'no way of guessing beats the label-blind %s, and one matches it',
  (metric) => {
    const [sizes, target] = [[70, 25, 5], classScoring({ count: 3, positive: 1, isBinary: false })];
    const blind = blindScore(bestBlindPredictor(sizes, target, metric), sizes, target, metric);
    // Each class's rows get the same mix of guesses, in twentieths.
    const truth = Int32Array.from(sizes.flatMap((size, label) => Array(size * 20).fill(label)));
    let best = 0;
    for (let zeros = 0; zeros <= 20; zeros++) {
      for (let ones = 0; zeros + ones <= 20; ones++) {
        const predicted = Uint16Array.from(
          truth,
          (_, row) => Number(row % 20 >= zeros) + Number(row % 20 >= zeros + ones),
        );
        best = Math.max(
          best,
          evaluate(truth, { predicted, margins: new Float32Array(3 * truth.length) }, target).scores[metric],
        );
      }
    }
    expect(best).toBeLessThan(blind + 1e-12);
    expect(best).toBeCloseTo(blind, 2);
  },
);
