// The SIMD kernels against plain float64 code: the primal solver, and a plain dot product.

import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scoped } from '../../../src/kernels/arena.js';
import { logVector } from '../../../src/models/bayes.js';
import { marginsOf } from '../../../src/models/margins.js';
import { solvePrimal } from '../../../src/models/solvers/primal.js';
import { solveLinear } from '../../../src/models/solvers/solve.js';
import { marginsOfOne } from '../../../src/predict/scoring/margins.js';
import { foldOf } from '../../support/fitting.js';
import { madeUpRows } from '../../support/texts.js';

const rows = madeUpRows({ rows: 150, classes: ['a', 'b', 'c'] });
// Copies under another label make some rows lag, which takes the solvers down their other path.
const conflicting = rows.slice(0, 4).map((row) => ({ ...row, label: row.label === 'a' ? 'b' : 'a' }));
const { matrix, labels } = foldOf([...rows, ...conflicting], { features: { weighting: 'count', ngrams: '1-2' } }).fold
  .training;

const problems = (losses, tol) =>
  fc
    .record({
      loss: fc.constantFrom(...losses),
      l2: fc.constantFrom(0.1, 1, 30),
      intercept: fc.constantFrom('free', 'penalised', 'none'),
      cycle: fc.integer({ min: 2, max: 5 }),
    })
    .map(({ cycle, ...problem }) => ({
      ...problem,
      matrix,
      columnScale: null,
      outputs: problem.loss === 'softmax' ? 3 : 1,
      targets: problem.loss === 'softmax' ? labels : labels.map((label) => Math.min(label, 1)),
      costs: Float32Array.from(labels, (_, row) => row % cycle),
      l1: 0,
      maxIter: 1000,
      tol,
      seed: 1,
    }));

const bits = ({ weights, milliseconds, ...rest }) => ({
  ...rest,
  weights: Buffer.from(weights[0].slice().buffer).toString('base64'),
});

const marginsFor = (solution) => marginsOfOne({ kind: 'linear', ...solution }, matrix);

test('the dual kernels reach the optimum that the plain primal solver finds', () => {
  fc.assert(
    fc.property(problems(['logistic', 'squaredHinge', 'softmax'], 1e-6), (problem) =>
      scoped(() => {
        const [dual] = solveLinear([problem]);
        const plain = marginsFor(solvePrimal({ ...problem, tol: 1e-10 }));
        expect(dual.converged).toBe(true);
        expect(Math.max(...marginsFor(dual).map((margin, at) => Math.abs(margin - plain[at])))).toBeLessThan(0.02);
      }),
    ),
  );
});

test('a problem gets the same bits alone as in any company', () => {
  const company = fc.array(problems(['logistic', 'squaredHinge', 'hinge'], 1e-4), {
    minLength: 2,
    maxLength: 14,
    size: 'max',
  });
  fc.assert(
    fc.property(company, (all) =>
      scoped(
        () =>
          expect(solveLinear(all).map(bits)).toEqual(all.map((problem) => bits(solveLinear([problem])[0]))) &&
          undefined,
      ),
    ),
    { numRuns: 15 },
  );
});

test('a grid over maxIter gives each limit the fit that it would get alone', () => {
  fc.assert(
    fc.property(problems(['logistic', 'softmax'], 1e-4), fc.constantFrom(0, 0.5), (problem, l1) => {
      const grid = [3, 100, 8, 100, 50].map((maxIter) => ({ ...problem, l1, maxIter }));
      const together = solveLinear(grid);
      expect(together.map(bits)).toEqual(grid.map((own) => bits(solveLinear([own])[0])));
      expect(together[1].weights[0]).not.toBe(together[3].weights[0]);
    }),
    { numRuns: 8 },
  );
});

test('a solver that runs out of passes says so', () => {
  const [problem] = fc.sample(problems(['logistic'], 1e-4), 1);
  expect(solveLinear([{ ...problem, maxIter: 1 }])[0]).toMatchObject({ converged: false, iterations: 1 });
});

test('scoring side by side gives the bits of a plain dot product', () => {
  const models = Array.from({ length: 46 }, (_, index) => ({
    kind: 'linear',
    weights: [Float32Array.from({ length: matrix.columns }, (_, column) => Math.sin(column * (index + 1)))],
    intercepts: [index],
    binarize: index === 3,
  }));
  expect(marginsOf(models, [matrix])).toEqual(models.map((model) => [marginsOfOne(model, matrix)]));
});

test('the SIMD logarithm is as good as float32 allows', () => {
  fc.assert(
    fc.property(fc.array(fc.float({ min: 2 ** -100, max: 2 ** 100, noNaN: true })), (values) => {
      logVector(values.length, (out) => out.set(values)).forEach((log, at) => {
        expect(Math.abs(log - Math.log(values[at]))).toBeLessThanOrEqual(3e-7 * Math.abs(Math.log(values[at])));
      });
    }),
  );
});

test('a problem is not charged for the time of unlike problems beside it', () => {
  const [softmax] = fc.sample(problems(['softmax'], 1e-4), 1);
  const [binary] = fc.sample(problems(['squaredHinge'], 1e-4), 1);
  // A clock that ticks at each reading: every timed piece of work takes 1.
  let ticks = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => ticks++);
  onTestFinished(() => clock.mockRestore());
  const company = Array.from({ length: 20 }, (_, index) => ({ ...binary, seed: softmax.seed + 1, l2: 1 + index }));
  expect(solveLinear([softmax, ...company])[0].milliseconds).toBe(solveLinear([softmax])[0].milliseconds);
});

test('with more classes than share a loop, the softmax kernel still reaches the optimum', () => {
  const classes = Array.from({ length: 45 }, (_, at) => `c${at}`);
  const wide = foldOf(madeUpRows({ rows: 400, classes, signal: 0.4 })).fold.training;
  const [sampled] = fc.sample(problems(['softmax'], 1e-6), 1);
  const problem = {
    ...sampled,
    l2: 0.1,
    matrix: wide.matrix,
    outputs: wide.classCount,
    targets: wide.labels,
    costs: wide.weights,
  };
  const [dual, plain] = [solveLinear([problem])[0], solvePrimal({ ...problem, tol: 1e-10 })].map((solution) =>
    marginsOfOne({ kind: 'linear', ...solution }, wide.matrix),
  );
  expect(Math.max(...dual.map((margin, at) => Math.abs(margin - plain[at])))).toBeLessThan(0.02);
});
