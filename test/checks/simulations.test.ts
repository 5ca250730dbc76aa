// docs/checks.md quotes these rates, from SIMULATED_RUNS=500.

import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { countBatch, profileRows, reportDrift } from '../../src/checks/drift.js';
import { scoreSlices } from '../../src/checks/slices.js';
import { Messages } from '../../src/support/messages.js';
import { targetOf } from '../../src/targets/kinds.js';
import { drawRows } from '../support/simulation.js';

const RUNS = Number(process.env.SIMULATED_RUNS ?? 100);
const UNEVEN = [0.7, 0.2, 0.07, 0.03];
const classes = ['a', 'b', 'c', 'd'];
const target = targetOf({ classes, positive: null, testOnly: [] });

function rateOf(name, isFound) {
  const random = seedrandom(name);
  const rate = Array.from({ length: RUNS }, () => isFound(random)).filter(Boolean).length / RUNS;
  if (process.env.SIMULATED_RUNS) console.log(`${name}: ${(100 * rate).toFixed(1)}%`);
  return rate;
}

function division(by, values) {
  const groups = [...new Set(values)].sort().map((value) => ({ value: String(value), places: [] }));
  for (const [place, value] of values.entries()) groups.find((own) => own.value === String(value)).places.push(place);
  return { by, groups };
}

/** Columns that tell nothing of a row's mistakes, once its class is known. One holds more of the rare, hard classes. */
function idleColumns({ labels, units }, random) {
  const byUnit = Array.from(units, () => Math.floor(4 * random() ** 2));
  return [
    division(
      'even',
      Array.from(labels, () => Math.floor(3 * random())),
    ),
    division(
      'rare',
      Array.from(labels, () => Math.floor(5 * random() ** 6)),
    ),
    division(
      'byUnit',
      Array.from(units, (unit) => byUnit[unit]),
    ),
    division(
      'byClass',
      Array.from(labels, (label) => Number(random() < (label >= 2 ? 0.7 : 0.1))),
    ),
  ];
}

test.each([
  ['uneven classes', { rows: 2000, metric: 'f1Macro' }],
  ['few rows and few mistakes', { rows: 300, metric: 'accuracy', skill: 3.5 }],
  ['groups of 5', { rows: 1000, metric: 'f1Macro', groupSize: 5 }],
  ['groups of 40', { rows: 1000, metric: 'accuracy', groupSize: 40 }],
  ['log loss, and groups of 5', { rows: 500, metric: 'logLoss', groupSize: 5 }],
])('with %s, a false slice is in at most one run of 20', (name, { rows, metric, ...setting }) => {
  const rate = rateOf(`false slice, ${name}`, (random) => {
    const { predictions, ...drawn } = drawRows({ shares: UNEVEN, skill: 2, ...setting }, rows, random);
    const sliced = { scored: { ...drawn, target }, predictions, metric, classes };
    const groups = scoreSlices(sliced, idleColumns(drawn, random)).flatMap((own) => own.groups);
    return groups.some(({ verdict }) => verdict !== 'unclear');
  });
  expect(rate).toBeLessThanOrEqual(0.05);
});

test.each([0.05, 0.1])('a tenth of 2,000 rows with triple an error of %s is found in nine runs of ten', (error) => {
  const rate = rateOf(`weak slice found, error ${error}`, (random) => {
    const { labels, units } = drawRows({ shares: UNEVEN, skill: 0 }, 2000, random);
    const isWeak = Array.from(labels, () => random() < 0.1);
    const predicted = Uint16Array.from(labels, (label, row) =>
      random() < (isWeak[row] ? 3 : 1) * error ? (label + 1 + Math.floor(3 * random())) % 4 : label,
    );
    const predictions = { predicted, margins: new Float32Array(), probabilistic: false };
    const divisions = [division('weak', isWeak), ...idleColumns({ labels, units }, random)];
    const [{ groups }] = scoreSlices(
      { scored: { labels, target }, predictions, metric: 'f1Macro', classes },
      divisions,
    );
    return groups[1].verdict === 'worse';
  });
  expect(rate).toBeGreaterThanOrEqual(0.9);
});

/** A group has its own topic, from which a third of its words come, and its own length. */
function drawBatch(setting, rows, random) {
  const { units, predictions } = drawRows({ shares: UNEVEN, skill: 2, ...setting }, rows, random);
  const topics = Array.from(units, () => Math.floor(2000 * random()));
  const word = (unit) =>
    `w${random() < 1 / 3 ? topics[unit] + Math.floor(5 * random()) : Math.floor(2000 ** random())}`;
  const texts = Array.from(units, (unit) =>
    Array.from({ length: 3 + (topics[unit] % 12) }, () => word(unit)).join(' '),
  );
  return { texts, predictions, units };
}

test.each([
  ['uneven classes', { rows: 60 }],
  ['groups of 5', { rows: 100, groupSize: 5 }],
  ['groups of 40', { rows: 300, groupSize: 40 }],
])('with %s, a false drift is in at most one batch of 20', (name, { rows, ...setting }) => {
  const rate = rateOf(`false drift, ${name}`, (random) => {
    const heldOut = drawBatch(setting, 1000, random);
    const model = { classes, profile: profileRows({ classes }, heldOut, heldOut.units) };
    const { status } = reportDrift(model, countBatch(model, drawBatch(setting, rows, random)), new Messages());
    expect(status).not.toBe('skipped');
    return status === 'warning';
  });
  expect(rate).toBeLessThanOrEqual(0.05);
});
