import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allocate, scoped } from '../../../src/kernels/arena.js';
import { DualRows } from '../../../src/models/solvers/dual-rows.js';
import { solvePrimal } from '../../../src/models/solvers/primal.js';
import { solveLinear } from '../../../src/models/solvers/solve.js';
import { solveOnWorkingSets } from '../../../src/models/solvers/working-set.js';
import { marginsOfOne } from '../../../src/predict/scoring/margins.js';
import { foldOf } from '../../support/fitting.js';

const classes = Array.from({ length: 50 }, (_, at) => `c${at}`);
// Far more rows than words, so that few are support vectors. Some have a word of their own, or another class's.
const rows = Array.from({ length: 2000 }, (_, row) => ({
  text: `key${row % 50} key${(row * row) % 53} aa${row % 7} bb${row % 11} ${row % 9 === 0 ? `own${row}` : ''}`,
  label: classes[row % 50],
}));
const { matrix, labels } = foldOf(rows).fold.training;

// Short rows take this way only with scaled columns.
const columnScale = Float32Array.from({ length: matrix.columns }, (_, column) => 1 + (column % 3) / 4);

const problemOf = ({ label = 0, cycle = 1000, ...given }) => ({
  ...{ matrix, columnScale, outputs: 1, l1: 0, maxIter: 1000, tol: 1e-6, seed: 1 },
  ...{ loss: 'squaredHinge', l2: 0.1, intercept: 'penalised' },
  targets: labels.map((own) => Number(own === label)),
  costs: Float32Array.from(labels, (_, row) => Math.min(2, (row + 1) % cycle)),
  ...given,
});
const settings = fc.record({
  l2: fc.constantFrom(0.03, 0.3, 3),
  intercept: fc.constantFrom('free', 'penalised', 'none'),
  label: fc.nat(classes.length - 1),
  cycle: fc.constantFrom(7, 1000),
});

const jobOf = (problem) => ({ problem, solution: { weights: [allocate(Float32Array, matrix.columns)] } });
const marginsFor = (solution) => marginsOfOne({ kind: 'linear', ...solution }, matrix);

test('a working set reaches the optimum that the plain primal solver finds', () => {
  let solved = 0;
  fc.assert(
    fc.property(settings, (setting) =>
      scoped(() => {
        const problem = problemOf(setting);
        const job = jobOf(problem);
        if (solveOnWorkingSets(new DualRows(problem), [job]).length > 0) return;
        solved++;
        expect(job.solution.converged).toBe(true);
        const expected = marginsFor(solvePrimal({ ...problem, tol: 1e-10 }));
        const gaps = marginsFor(job.solution).map((margin, at) => Math.abs(margin - expected[at]));
        expect(Math.max(...gaps)).toBeLessThan(0.02);
      }),
    ),
    { numRuns: 30 },
  );
  expect(solved).toBeGreaterThan(10);
});

test('a common class, a strong penalty and a logistic loss are left to the other solver', () => {
  const common = problemOf({ targets: labels.map((label) => label % 2) });
  const jobs = [common, problemOf({ l2: 1000 }), problemOf({ loss: 'logistic' })].map(jobOf);
  expect(solveOnWorkingSets(new DualRows(common), jobs)).toEqual(jobs);
});

test('a rare class gets the same bits alone as in any company', () => {
  const all = fc.sample(settings, 45).map((setting) => problemOf({ ...setting, tol: 1e-4 }));
  const plain = ({ weights, milliseconds, ...rest }) => ({
    ...rest,
    weights: Buffer.from(weights[0].slice().buffer).toString('base64'),
  });
  expect(solveLinear(all).map(plain)).toEqual(all.map((problem) => plain(solveLinear([problem])[0])));
});
