import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { prepareFold } from '../../../src/fit/fold.js';
import { scoped } from '../../../src/kernels/arena.js';
import { evaluate, scoreRows } from '../../../src/metrics/evaluate.js';
import { marginsOf } from '../../../src/models/margins.js';
import { ridge } from '../../../src/models/ridge.js';
import { solvePrimal } from '../../../src/models/solvers/primal.js';
import { solveLinear } from '../../../src/models/solvers/solve.js';
import { targetOf } from '../../../src/targets/kinds.js';
import { setUp } from '../../support/fitting.js';
import { needPython, projectRoot } from '../../support/requirements.js';
import { coverageOf, expectRowInManual } from '../../support/simulation.js';
import { ratedRows } from '../../support/texts.js';

const scale = [1, 2, 3, 7, 10];
const costs = scale.map((_, label) => scale.map((_, given) => (label === given ? 0 : label === 4 ? 9 : 1)));
const target = targetOf({ classes: scale.map(String), positive: null, testOnly: [], scale, costs });
const METRICS = ['quadraticKappa', 'mae', 'macroMae', 'cost'];

test("the metrics and ridge regression are scikit-learn's and imbalanced-learn's, on a scale with gaps", (context) => {
  const python = needPython(context, 'sklearn, imblearn');
  const rows = ratedRows({ rows: 150, classes: ['a', 'b', 'c', 'd', 'e'] });
  const { context: fitting, partition } = setUp(rows);
  const { labels } = fitting.data;
  const random = seedrandom('peer');
  const predicted = Uint16Array.from(labels, (label) => (random() < 0.5 ? label : random() * 5));
  const [truth, given] = [labels, predicted].map((own) => Array.from(own, (label) => scale[label]));
  const input = JSON.stringify({
    truth,
    predicted: given,
    costs,
    texts: rows.map(({ text }) => text),
    alphas: ['0.1', '3'],
  });
  const expected = JSON.parse(execFileSync(python, [join(projectRoot, 'test/fixtures/ordered-peer.py')], { input }));

  const { scores } = evaluate(labels, { predicted, margins: new Float32Array(5 * rows.length) }, target);
  for (const metric of METRICS) expect(scores[metric], metric).toBeCloseTo(expected.scores[metric], 10);
  scoped(() => {
    const { training } = prepareFold(fitting, partition);
    for (const [alpha, values] of Object.entries(expected.values)) {
      const { problems, finish } = ridge.fit(
        { ...training, scale },
        { alpha: Number(alpha), maxIter: 1000, tol: 1e-9 },
        1,
      );
      for (const solutions of [solveLinear(problems), problems.map((problem) => solvePrimal(problem))]) {
        const [[margins]] = marginsOf([finish(solutions).model], [training.matrix]);
        expect([...margins]).toEqual(values.map((value) => expect.closeTo(value, 2)));
      }
    }
  });
});

const STARS = { scale: [1, 2, 3, 4, 5], costs, positive: null };

test.each([
  ['Five even ratings, 200 rows', { ...STARS, shares: [0.2, 0.2, 0.2, 0.2, 0.2], skill: 2, rows: 200 }],
  ['Mostly five stars, 100 rows', { ...STARS, shares: [0.08, 0.04, 0.08, 0.2, 0.6], skill: 3, rows: 100 }],
  ['A rare and costly class, 300 rows', { ...STARS, shares: [0.4, 0.3, 0.2, 0.09, 0.01], skill: 3, rows: 300 }],
  ['300 rows in about 30 groups', { ...STARS, shares: [0.2, 0.2, 0.2, 0.2, 0.2], skill: 2, rows: 300, groupSize: 10 }],
])('intervals cover the true score at least 92 times in 100: %s', (name, setting) => {
  const coverage = coverageOf(setting, METRICS, 500);
  expect(Math.min(...coverage), coverage.join()).toBeGreaterThanOrEqual(0.92);
  expectRowInManual('ordered.md', [name, ...coverage.map((share) => `${(100 * share).toFixed(0)}%`)]);
});

test.each(METRICS)('no constant class beats the label-blind baseline in %s', (metric) => {
  const labels = Int32Array.from([50, 5, 10, 15, 20].flatMap((size, label) => Array(size).fill(label)));
  const { bestBlind, blindScore } = target.baselines;
  const constant = scale.map((_, label) =>
    scoreRows({ labels, target }, { predicted: new Uint16Array(100).fill(label) }, metric),
  );
  const best = metric === 'quadraticKappa' ? Math.max(...constant) : Math.min(...constant);
  expect(blindScore(bestBlind(labels, metric), labels, metric)).toBeCloseTo(best, 10);
});
