import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { SetNumbers } from '../../../src/data/labels.js';
import { evaluate } from '../../../src/metrics/evaluate.js';
import { Jackknife } from '../../../src/metrics/intervals.js';
import { chooseLabels, givenTo } from '../../../src/predict/decisions/label-lists.js';
import { targetOf } from '../../../src/targets/kinds.js';
import { tuneLabelOffsets } from '../../../src/targets/multi-label/thresholds.js';
import { needPython, projectRoot } from '../../support/requirements.js';
import { expectRowInManual, normalFrom } from '../../support/simulation.js';

const PLAIN = { offsets: null, atLeastOne: false, topK: null };
const falling = (labels) => Array.from({ length: labels }, (_, label) => 0.4 / (label + 1));

/** A label's margin is normal noise, less `shift`, plus `skill` where the row has it. */
function draw({ shares, skill = 2.5, shift = 2 }, size, random) {
  const normal = normalFrom(random);
  const truth = Array.from({ length: size }, () => shares.map((share) => Number(random() < share)));
  const columns = shares.map((_, label) => Float32Array.from(truth, (own) => normal() - shift + skill * own[label]));
  const numbers = new SetNumbers();
  const labels = Int32Array.from(truth, (own) => numbers.of([...own.keys()].filter((label) => own[label])));
  const rows = { labels, target: targetOf({ classes: shares.map(String), testOnly: [], labelSets: numbers.sets }) };
  const predict = (rule = PLAIN, kept = shares.length) => ({
    ...chooseLabels(columns, rule, kept),
    probabilistic: false,
  });
  return { truth, columns, rows, predict, score: (own) => evaluate(labels, own, rows.target).scores };
}

test("every metric is scikit-learn's, with a label that no row has or is given", (context) => {
  const python = needPython(context, 'sklearn');
  const { truth, columns, predict, score } = draw({ shares: [...falling(7), 0] }, 150, seedrandom('peer'));
  columns[7].fill(-9);
  const margins = truth.map((_, row) => columns.map((column) => column[row]));
  const input = JSON.stringify({
    truth,
    margins,
    given: margins.map((own) => own.map((margin) => Number(margin > 0))),
  });
  const expected = JSON.parse(
    execFileSync(python, [join(projectRoot, 'test/fixtures/multi-label-peer.py')], { input }),
  );
  const scores = Object.entries(score(predict())).filter(([, value]) => value !== null);
  expect(Object.fromEntries(scores)).toEqual(
    Object.fromEntries(Object.entries(expected).map(([metric, value]) => [metric, expect.closeTo(value, 10)])),
  );
});

test('a row is given what its rule says, however few margins are kept', () => {
  const rule = fc.record({
    atLeastOne: fc.boolean(),
    topK: fc.constantFrom(null, 1, 3, 99),
    offsets: fc.constant(null),
  });
  fc.assert(
    fc.property(rule, fc.constantFrom(0, 2, 6), fc.nat(), (own, kept, seed) => {
      const { columns, predict } = draw({ shares: falling(6) }, 20, seedrandom(seed));
      const { lists, predicted } = predict(own, kept);
      for (let row = 0; row < 20; row++) {
        const order = [...columns.keys()].sort((a, b) => columns[b][row] - columns[a][row]);
        const count = own.topK ?? Math.max(Number(own.atLeastOne), columns.filter((column) => column[row] > 0).length);
        expect([predicted[row], [...givenTo(lists, row)]]).toEqual([order[0], order.slice(0, count)]);
      }
    }),
  );
});

const COVERED = ['f1Micro', 'f1Macro', 'f1Samples', 'hammingLoss', 'precisionAt1', 'accuracy'];

test.each([
  ['5 labels, 60 rows', falling(5), 60],
  ['A long tail of 40 labels, 300 rows', falling(40), 300],
])('intervals cover the true score at least 92 times in 100: %s', (name, shares, size) => {
  const random = seedrandom(name);
  const population = draw({ shares, shift: 2.3, skill: 3 }, 100_000, random);
  const truth = population.score(population.predict(PLAIN, 0));
  const covered = COVERED.map(() => 0);
  for (let repeat = 0; repeat < 400; repeat++) {
    const { rows, predict } = draw({ shares, shift: 2.3, skill: 3 }, size, random);
    const predictions = predict(PLAIN, 0);
    COVERED.forEach((metric, at) => {
      const [low, high] = new Jackknife(rows, metric).interval(predictions);
      covered[at] += Number(low <= truth[metric] && truth[metric] <= high) / 400;
    });
  }
  expect(Math.min(...covered), covered.join()).toBeGreaterThanOrEqual(0.92);
  expectRowInManual('multi-label.md', [name, ...covered.map((share) => `${(100 * share).toFixed(0)}%`)]);
});

test.each(COVERED)('no constant set beats the label-blind baseline in %s', (metric) => {
  const { rows, score, predict } = draw({ shares: [0.6, 0.3, 0.3, 0.1, 0.05] }, 200, seedrandom('blind'));
  const sign = metric === 'hammingLoss' ? -1 : 1;
  const sets = Array.from({ length: 31 }, (_, bits) => [0, 1, 2, 3, 4].filter((label) => ((bits + 1) >> label) & 1));
  const { bestBlind, blindScore, constantPredictions } = rows.target.baselines;
  const best = Math.max(...sets.map((labels) => sign * score(constantPredictions({ labels }, predict()))[metric]));
  expect(sign * blindScore(bestBlind(rows.labels, metric), rows.labels, metric)).toBeCloseTo(best, 10);
});

test('thresholds come near the best of a fine grid, and a rare label keeps the common one', () => {
  const { rows, columns, predict, score } = draw(
    { shares: [0.4, 0.2, 0.1, 0.004], shift: 4 },
    1000,
    seedrandom('cuts'),
  );
  columns[1] = columns[1].map((margin) => margin + 2);
  const f1 = (offsets) => score(predict({ ...PLAIN, offsets })).f1Micro;
  const [common, own] = [false, true].map((perLabel) =>
    tuneLabelOffsets(columns, rows, { metric: 'f1Micro', perLabel, atLeastOne: false }),
  );
  const grid = Array.from({ length: 100 }, (_, step) => f1(new Array(4).fill(step / 20)));
  expect(f1(common)).toBeGreaterThan(Math.max(...grid) - 0.005);
  expect(f1(own)).toBeGreaterThan(f1(common) + 0.05);
  expect(own[3]).toBe(common[0]);
});
