import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { decisionTree } from '../../../src/models/decision-tree.js';
import { gradientBoosting } from '../../../src/models/gradient-boosting.js';
import { randomForest } from '../../../src/models/random-forest.js';
import { FullSearch } from '../../../src/models/trees/full-search.js';
import { NodeRows } from '../../../src/models/trees/node-rows.js';
import { sampleRows } from '../../../src/models/trees/sample.js';
import { sortedColumns } from '../../../src/models/trees/sorted-columns.js';
import { randomStream } from '../../../src/support/random.js';
import { fromDense } from '../../support/matrices.js';
import { train } from './training.js';

afterEach(() => vi.restoreAllMocks());

/** Columns get rarer, as words do. Few `levels` make values tie. */
function madeUp({ seed, size, classCount, levels, weighted }) {
  const random = randomStream(seed);
  const pick = (count) => Math.floor(random() * count);
  const rows = Array.from({ length: size }, () =>
    Array.from({ length: 30 }, (_, column) => (pick(column + 1) === 0 ? 1 + pick(levels) : 0)),
  );
  const labels = rows.map((row) => (row[pick(30)] > 0 ? 0 : pick(classCount)));
  return { rows, labels, classCount, weights: rows.map(() => (weighted ? [0, 0.3, 1, 2.7][pick(4)] : 1)) };
}

const shapes = fc.record({
  seed: fc.nat(),
  size: fc.integer({ min: 1, max: 200 }),
  classCount: fc.constantFrom(2, 3, 9),
  levels: fc.constantFrom(1, 3, 1000),
  weighted: fc.boolean(),
});
const growth = fc.record({
  maxDepth: fc.constantFrom('none', 1, 4),
  maxBins: fc.constantFrom('none', 4),
  minInstancesPerNode: fc.constantFrom(1, 4),
  minInfoGain: fc.constantFrom('none', 0, 0.02),
});

test.each([
  ['a Gini tree', decisionTree, {}],
  ['an entropy tree', decisionTree, { impurity: 'entropy' }],
  ['bagging', randomForest, { numTrees: 2, featureSubsetStrategy: 'all' }],
  ['boosting', gradientBoosting, { maxIter: 2, subsamplingRate: 0.7 }],
])('%s is the same with the kernels as in plain code, which serves when the arena is full', (_, model, fixed) => {
  const fits = vi.spyOn(FullSearch, 'fits');
  fc.assert(
    fc.property(shapes, growth, (shape, options) => {
      const [quick, plain] = [true, false].map((room) => {
        fits.mockReturnValue(room);
        return train(model, madeUp(shape), { ...fixed, ...options }).model;
      });
      expect(quick).toEqual(plain);
    }),
  );
  expect(fits).toHaveBeenCalled();
});

test('a small node is split through its rows just as through the column', () => {
  const { rows, labels, weights } = madeUp({ seed: 1, size: 3000, classCount: 3, levels: 50, weighted: true });
  const sorted = sortedColumns(fromDense(rows));
  const [byRows, byColumn] = [false, true].map((placesEveryRow) => {
    const targets = { outputs: 3, slots: Int32Array.from(labels), values: null };
    const nodeRows = new NodeRows(sorted, sampleRows(Float32Array.from(weights)), targets, placesEveryRow);
    const random = randomStream(2);
    const nodes = [nodeRows.root];
    for (let at = 0; at < 1000; at++) nodes.push(...nodeRows.split(nodes[at], Math.floor(3 * random()), 50 * random()));
    return { nodes, order: nodeRows.order };
  });
  expect(byRows).toEqual(byColumn);
});
