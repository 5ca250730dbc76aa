// Real learners on simulated data. Each model is a nearest-mean classifier with features of its own, all drawn alike,
// so the models are equally good, and folds depend on each other as they do in a real sweep.
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { summarise } from '../../src/analysis/summarise.js';
import { HELD_OUT, rowsWith, TRAINING } from '../../src/data/partition.js';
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

/** The share of the trials behind the leader that the leaderboard calls really worse. */
function shareToldApart({ signals, folds = 5, testRows = 0, sweeps }) {
  const random = seedrandom('simulation');
  const partitions = partitionsOf(ROWS, folds, testRows);
  let toldApart = 0;
  for (let seed = 0; seed < sweeps; seed++) {
    const trials = signals.map((signal, entry) => {
      const columns = Array.from({ length: FEATURES }, () => Array.from(labels, (label) => random() + signal * label));
      const fit = (partition) => partition && nearestMean(columns, partition);
      const params = { features: {}, resampling: 'none', model: { type: `model${entry}` } };
      return { id: `t${entry}`, entry: 0, params, folds: partitions.folds.map(fit), test: fit(partitions.test) };
    });
    const data = { labels, classes: ['a', 'b'], positive: 1 };
    const summary = summarise({ data, ...partitions, metric: 'accuracy', seed, trials });
    toldApart += summary.trials.filter((trial) => !trial.versusBest.tied).length;
  }
  return toldApart / sweeps / (signals.length - 1);
}

/** 5%, and two standard errors of the simulation. */
const allowed = (sweeps) => 0.05 + 2 * Math.sqrt((0.05 * 0.95) / sweeps);

test.each([5, 10])('two equally good models differ about one time in 20 at most, on %i folds', (folds) => {
  expect(shareToldApart({ signals: [0.1, 0.1], folds, sweeps: 600 })).toBeLessThan(allowed(600));
});

test('two equally good models differ about one time in 20 at most, on a test set', () => {
  expect(shareToldApart({ signals: [0.1, 0.1], folds: 0, testRows: 100, sweeps: 400 })).toBeLessThan(allowed(400));
});

test('of ten equally good models, about one in 20 at most is told from the one that happens to lead', () => {
  expect(shareToldApart({ signals: Array(10).fill(0.1), sweeps: 300 })).toBeLessThan(allowed(300));
});

test('a model that is clearly worse is told from the leader', () => {
  expect(shareToldApart({ signals: [0.1, 0.3], sweeps: 50 })).toBeGreaterThan(0.8);
});
