// Real learners on simulated data. Each model is a nearest-mean classifier with features of its own, all drawn alike,
// so the models are equally good, and folds depend on each other as they do in a real sweep.
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { summarise } from '../../src/analysis/summarise.js';
import { HELD_OUT, rowsWith, TRAINING } from '../../src/data/partition.js';
import { expectRowInManual } from '../support/simulation.js';
import { fitFrom, partitionsOf } from '../support/sweeps.js';

const ROWS = 300;
const FEATURES = 8;
const labels = Int32Array.from({ length: ROWS }, (_, row) => Math.floor(row / 10) % 2);

function nearestMean(columns, partition) {
  const training = rowsWith(partition, TRAINING);
  const heldOut = [...rowsWith(partition, HELD_OUT)];
  const margins = heldOut.map(() => 0);
  for (const column of columns) {
    const sums = [0, 0];
    for (const row of training) sums[labels[row]] += column[row];
    const [low, high] = sums.map((sum) => sum / (training.length / 2));
    for (let at = 0; at < heldOut.length; at++) margins[at] += (high - low) * (column[heldOut[at]] - (high + low) / 2);
  }
  const truth = heldOut.map((row) => labels[row]);
  return fitFrom(truth, margins);
}

function simulate({ signals, folds = 5, testRows = 0, sweeps }, read) {
  const random = seedrandom('simulation');
  const partitions = partitionsOf(ROWS, folds, testRows);
  let sum = 0;
  for (let seed = 0; seed < sweeps; seed++) {
    const trials = signals.map((signal, entry) => {
      const columns = Array.from({ length: FEATURES }, () =>
        Array.from(labels, (label) => random.quick() + signal * label),
      );
      const fit = (partition) => partition && nearestMean(columns, partition);
      const params = { features: {}, resampling: 'none', model: { type: 'nearestMean' } };
      return { id: `t${entry}`, entry: 0, params, folds: partitions.folds.map(fit), test: fit(partitions.test) };
    });
    const data = { labels, classes: ['a', 'b'], positive: 1, testOnly: [] };
    const units = labels.map((_, row) => row);
    sum += read(summarise({ data, units, ...partitions, metric: 'accuracy', seed, trials }));
  }
  return sum / sweeps;
}

const toldApart = ({ trials }) => trials.filter(({ versusBest }) => !versusBest.tied).length / (trials.length - 1);
const percent = (share) => `${(100 * share).toFixed(1)}%`;

test.each([
  [2, '5 folds', { sweeps: 600 }],
  [2, '100 test rows', { folds: 0, testRows: 100, sweeps: 400 }],
  [10, '5 folds', { sweeps: 200 }],
  [50, '5 folds', { sweeps: 60 }],
  [50, '100 test rows', { folds: 0, testRows: 100, sweeps: 60 }],
])('of %i equal models on %s, at most one in 20 is called worse than the leader', (models, split, setting) => {
  const equal = Array(models).fill(0.1);
  const falseAlarms = simulate({ ...setting, signals: equal }, toldApart);
  expect(falseAlarms).toBeLessThanOrEqual(0.05);

  // One model of them all is better: its true accuracy is 0.76 or 0.89, against their 0.67.
  const power = [0.15, 0.25].map((signal) =>
    simulate({ ...setting, sweeps: setting.sweeps / 2, signals: equal.with(0, signal) }, toldApart),
  );
  expect(power[1]).toBeGreaterThan(0.7);
  expectRowInManual('statistics.md', [models, split, ...[falseAlarms, ...power].map(percent)]);
});

test('on noise, the corrected score of the best of 200 trials is that of chance', () => {
  const scores = { own: 0, sweeps: 100 };
  const corrected = simulate({ signals: Array(200).fill(0), sweeps: scores.sweeps }, ({ correctedScore, trials }) => {
    scores.own += Math.max(...trials.map(({ cv }) => cv.accuracy.mean)) / scores.sweeps;
    return correctedScore.score;
  });
  expect(Math.abs(corrected - 0.5)).toBeLessThan(0.01);
  expectRowInManual('statistics.md', ['200 independent classifiers', scores.own.toFixed(3), corrected.toFixed(3)]);
}, 120_000);

test('a clear winner loses nothing to the correction', () => {
  const loss = ({ correctedScore, trials }) => trials[0].cv.accuracy.mean - correctedScore.score;
  expect(simulate({ signals: [0.4, 0, 0, 0], sweeps: 10 }, loss)).toBeCloseTo(0, 9);
});
