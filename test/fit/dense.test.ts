import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { encoderKey } from '../../src/features/embeddings.js';
import { encoderOf } from '../../src/features/options.js';
import { runTask } from '../../src/fit/run-task.js';
import { probabilities } from '../../src/predict/decisions/predictions.js';
import { requestFor, setUp } from '../support/fitting.js';
import { needPython, projectRoot } from '../support/requirements.js';
import { madeUpRows } from '../support/texts.js';

// Not a multiple of a SIMD register's width.
const DIMENSIONS = 13;
const TRAINING_ROWS = 200;

function embeddedRows(classes) {
  const random = seedrandom('vectors');
  const rows = madeUpRows({ rows: 260, classes });
  const vectors = rows.map(({ label }) =>
    Array.from({ length: DIMENSIONS }, (_, at) => Math.fround(random() - (at === classes.indexOf(label) ? 0 : 0.5))),
  );
  return { rows, vectors };
}

function fit(rows, vectors, models, features) {
  const { context, partition } = setUp(rows, { trainingRows: TRAINING_ROWS, features });
  const spec = encoderOf(context.features);
  const embeddings = spec && [
    { key: encoderKey(spec), hash: '', dimensions: DIMENSIONS, vectors: Float32Array.from(vectors.flat()) },
  ];
  const task = { ...context, partition, metric: 'accuracy', fits: models.map((model) => requestFor(model)) };
  return runTask({ ...context.data, embeddings }, context.blocks, task);
}

const largestGap = (values, others) => Math.max(...Array.from(values, (value, at) => Math.abs(value - others[at])));
const ALONE = { ngrams: 'none', embedding: 'made/up' };

test.for([2, 5])("on vectors alone, %i classes get scikit-learn's scores", (count, context) => {
  const python = needPython(context, 'sklearn');
  const { rows, vectors } = embeddedRows(['a', 'b', 'c', 'd', 'e'].slice(0, count));
  const input = JSON.stringify({ vectors, labels: rows.map(({ label }) => label), trainingRows: TRAINING_ROWS });
  const expected = JSON.parse(execFileSync(python, [join(projectRoot, 'test/fixtures/embeddings/peer.py')], { input }));
  const models = [
    { type: 'logisticRegression', C: 3, tol: 1e-7 },
    { type: 'linearSvc', C: 0.5, tol: 1e-7 },
    { type: 'nearestNeighbours' },
    { type: 'nearestNeighbours', vote: 'distance' },
  ];
  models.forEach((model, at) => {
    const [{ predictions }] = fit(rows, vectors, [model], ALONE);
    const scores = probabilities(predictions, count) ?? predictions.margins;
    expect(scores).toHaveLength(expected[at].length);
    expect(largestGap(scores, expected[at]), model.type).toBeLessThan(0.003);
  });
});

test('beside terms, a fit does not depend on the others in its task', () => {
  const { rows, vectors } = embeddedRows(['a', 'b', 'c']);
  const features = { embedding: 'made/up', embeddingWeight: 2 };
  const models = [0.1, 1, 10].flatMap((C) => ['linearSvc', 'logisticRegression'].map((type) => ({ type, C })));
  const together = fit(rows, vectors, models, features);
  models.forEach((model, at) => {
    expect(fit(rows, vectors, [model], features)[0].predictions).toEqual(together[at].predictions);
  });
});

test('beside terms, the dense dual solver reaches the optimum that the sparse primal one does', () => {
  const { rows, vectors } = embeddedRows(['a', 'b']);
  const models = [0, 1e-9].map((elasticNetParam) => ({ type: 'linearSvc', elasticNetParam, tol: 1e-8 }));
  const [dual, primal] = fit(rows, vectors, models, { embedding: 'made/up', embeddingWeight: 2 });
  const [termsAlone] = fit(rows, vectors, models, {});
  expect(largestGap(dual.predictions.margins, primal.predictions.margins)).toBeLessThan(0.003);
  expect(dual.heldOut.scores.accuracy).toBeGreaterThan(termsAlone.heldOut.scores.accuracy);
});
