import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { fitBlend } from '../../src/models/blend-weights.js';
import { fitCombiner } from '../../src/models/ensemble.js';
import { combine } from '../../src/predict/decisions/combine.js';
import { predictionsFrom } from '../support/sweeps.js';

const logit = (probability) => Math.log(probability / (1 - probability));
const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

/** Rows whose true log-odds are known. */
function drawRows(rows) {
  const random = seedrandom('ensemble');
  const logOdds = Array.from({ length: rows }, () => 8 * random() - 4);
  const labels = Int32Array.from(logOdds, (odds) => Number(logit(random()) < odds));
  return { logOdds, labels, noise: logOdds.map(() => 8 * random() - 4) };
}

test('the blend weights are those that SciPy finds for the same objective', () => {
  const labels = Int32Array.from({ length: 30 }, (_, row) => (row * row + Math.floor(row / 4)) % 3);
  const inputs = [0, 1].map((member) =>
    Float64Array.from({ length: 90 }, (_, at) => {
      const evidence = at % 3 === labels[Math.floor(at / 3)] ? 0.8 / (member + 1) : 0;
      return Math.sin((member + 1) * 1.7 * at + member) + evidence;
    }),
  );
  // From scipy.optimize.minimize, BFGS with gtol 1e-9.
  expect(fitBlend({ inputs, labels, classCount: 3, fitIntercepts: true, priorWeight: 0.5 })).toEqual({
    weights: closeTo([1.06521343, 0.76221025], 3),
    intercepts: closeTo([0.1936294, -0.15440663, -0.03922293], 3),
  });
});

test('a vote is the mean of the probabilities', () => {
  const members = [
    [0.9, 0.6],
    [0.3, 0.1],
  ].map((chances) => predictionsFrom(chances.map(logit)));
  const voted = combine(fitCombiner('vote', members, Int32Array.of(1, 0), 2), members);
  expect([...voted.margins]).toEqual(closeTo([logit(0.6), logit(0.35)], 5));
  expect([...voted.predicted]).toEqual([1, 0]);
});

test('a vote over three classes can pick one that no member does', () => {
  const members = [
    [0.5, 0.4, 0.1],
    [0.1, 0.4, 0.5],
  ].map((chances) => ({
    predicted: Uint16Array.of(chances.indexOf(0.5)),
    margins: Float32Array.from(chances, (chance) => Math.log(chance) + 7),
    probabilistic: true,
  }));
  const voted = combine(fitCombiner('vote', members, Int32Array.of(1), 3), members);
  expect([...voted.margins].map(Math.exp)).toEqual(closeTo([0.3, 0.4, 0.3], 5));
  expect([...voted.predicted]).toEqual([1]);
});

test('margins that are not probabilities are scaled to log-odds', () => {
  const { logOdds, labels } = drawRows(20_000);
  const shrunk = predictionsFrom(
    logOdds.map((odds) => odds / 1000),
    false,
  );
  expect(fitCombiner('vote', [shrunk], labels, 2).scales[0] / 1000).toBeCloseTo(1, 1);
});

test('stacking recovers the true log-odds from an overconfident, biased member beside a useless one', () => {
  const { logOdds, labels, noise } = drawRows(20_000);
  const members = [predictionsFrom(logOdds.map((odds) => 5 * odds + 3)), predictionsFrom(noise)];
  const { margins } = combine(JSON.parse(JSON.stringify(fitCombiner('stack', members, labels, 2))), members);
  expect(Math.max(...logOdds.map((odds, row) => Math.abs(margins[row] - odds)))).toBeLessThan(0.3);
});

test.for(['vote', 'stack'])('%s stays finite when members are constant, certain or always right', (method) => {
  const members = [
    predictionsFrom([0, 0, 0], false),
    predictionsFrom([1e30, -1e30, -1e30]),
    predictionsFrom([2, -2, 2], false),
  ];
  const combined = combine(fitCombiner(method, members, Int32Array.of(1, 0, 1), 2), members);
  expect([...combined.margins].every(Number.isFinite)).toBe(true);
  expect([...combined.predicted].slice(0, 2)).toEqual([1, 0]);
});

test.each(['vote', 'stack'])('a %s is not thrown by a class that one fold had no training rows of', (method) => {
  const labels = Int32Array.from({ length: 100 }, (_, row) => (row === 0 ? 2 : row % 2));
  const margins = Float32Array.from({ length: 300 }, (_, at) => {
    const [row, label] = [Math.floor(at / 3), at % 3];
    return label === 2 && row < 20 ? -1e30 : Number(label === labels[row]);
  });
  const member = { predicted: new Uint16Array(100), margins, probabilistic: false };
  const { predicted } = combine(fitCombiner(method, [member, member], labels, 3), [member, member]);
  expect([...predicted.subarray(1)]).toEqual([...labels.subarray(1)]);
});
