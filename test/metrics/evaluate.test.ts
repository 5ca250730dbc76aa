import fc from 'fast-check';
import { expect, test } from 'vitest';
import { denseConfusion, sumConfusions } from '../../src/metrics/confusion.js';
import { curves } from '../../src/metrics/curves.js';
import { isBetter } from '../../src/metrics/direction.js';
import { evaluate } from '../../src/metrics/evaluate.js';
import { metricsFor } from '../../src/metrics/table.js';
import { probabilities } from '../../src/predict/decisions/predictions.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';
import reference from '../fixtures/scikit-learn-metrics.json';
import { project, runProject } from '../support/experiments.js';
import { predictionsFrom, TWO_CLASSES } from '../support/sweeps.js';

test.each(reference.cases)('every metric matches scikit-learn on $name', (example) => {
  const { labels, predicted, margins, probabilistic, classes } = example;
  const predictions = { predicted: Uint16Array.from(predicted), margins: Float32Array.from(margins), probabilistic };
  const { scores, confusion } = evaluate(Int32Array.from(labels), predictions, classScoring(classes));
  expect(denseConfusion(sumConfusions([confusion], classes.count), classes.count)).toEqual(example.confusion);
  expect([scores.f1Micro, 1 - scores.hammingLoss]).toEqual(
    [0, 1].map(() => expect.closeTo(example.scores.accuracy, 6)),
  );
  for (const metric of metricsFor({ kind: 'singleLabel' }, 'accuracy')) {
    if (example.scores[metric] === null) expect(scores[metric], metric).toBeNull();
    else expect(scores[metric], metric).toBeCloseTo(example.scores[metric], 6);
  }
});

test('ROC AUC is the share of positive-negative pairs in the right order, for any float32 margins', () => {
  const margin = fc.oneof(fc.float({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(0, -0, 1, -1));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1), margin), { maxLength: 200, size: 'max' }), (rows) => {
      const [negatives, positives] = [0, 1].map((label) => rows.filter((row) => row[0] === label).map((row) => row[1]));
      const wins = positives.flatMap((p) => negatives.map((n) => (p === n ? 0.5 : Number(p > n))));
      const labels = Int32Array.from(rows, (row) => row[0]);
      const { rocAuc } = evaluate(labels, predictionsFrom(rows.map((row) => row[1])), TWO_CLASSES).scores;
      if (wins.length === 0) expect(rocAuc).toBeNull();
      else expect(rocAuc).toBeCloseTo(wins.reduce((a, b) => a + b) / wins.length, 12);
    }),
  );
});

test('rows whose probabilities all round to 1 are still ranked by their odds', () => {
  const margins = Float32Array.of(900, 0, 0, 800, 200, 0, 700, 0, 100);
  const predictions = { predicted: new Uint16Array(3), margins, probabilistic: true };
  expect(evaluate(Int32Array.of(0, 1, 2), predictions, classScoring({ count: 3, positive: null })).scores.rocAuc).toBe(
    1,
  );
});

test('a constant prediction has AUC one half, MCC 0, and a log loss of ln 2 over any number of rows', () => {
  const labels = Int32Array.from({ length: 200_000 }, (_, row) => row % 2);
  const { scores } = evaluate(labels, predictionsFrom(new Float32Array(labels.length)), TWO_CLASSES);
  expect(scores).toMatchObject({ rocAuc: 0.5, prAuc: 0.5, mcc: 0, precision: 0 });
  expect(scores.logLoss).toBeCloseTo(Math.LN2, 12);
});

test('probabilities are the sigmoid or softmax of the margins, and null for a model that has none', () => {
  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  expect([...probabilities(predictionsFrom([Math.log(3), -1e30]), 2)]).toEqual(near([0.25, 0.75, 1, 0]));
  expect([...probabilities(predictionsFrom([0, Math.log(3), Math.log(4)]), 3)]).toEqual(near([0.125, 0.375, 0.5]));
  expect(probabilities(predictionsFrom([1], false), 2)).toBeNull();
});

test('lower is better for log loss alone, and rounding noise is no lead', () => {
  expect([isBetter('logLoss', 0.2, 0.3), isBetter('f1', 0.2, 0.3), isBetter('f1', 0, null)]).toEqual([
    true,
    false,
    true,
  ]);
  expect(isBetter('f1', 0.1 + 0.2, 0.3)).toBe(false);
});

test('curves have a point for each distinct margin', () => {
  const [{ roc, precisionRecall, calibration }] = curves(
    Int32Array.of(1, 0, 1, 0),
    predictionsFrom([3, 1, 1, -3]),
    2,
    [1],
  );
  expect(roc.flatMap(Object.values)).toEqual([0, 0, 0, 0.5, 0.5, 1, 1, 1]);
  expect(precisionRecall.flatMap(Object.values)).toEqual([0.5, 1, 1, 2 / 3, 1, 0.5]);
  expect(calibration.flatMap(({ observed, rows }) => [observed, rows])).toEqual([0, 1, 0.5, 2, 1, 1]);
});

test('a thinned ROC curve keeps its area', () => {
  const labels = Int32Array.from({ length: 20_000 }, (_, row) => row % 2);
  // Positives are uniform on (0.5, 1.5) and negatives on (0, 1), so the area is 7/8.
  const [{ roc }] = curves(
    labels,
    predictionsFrom(Array.from(labels, (label, row) => row / 20_000 + label / 2)),
    2,
    [1],
  );
  const strips = roc.slice(1).map((to, at) => {
    const from = roc[at];
    return ((to.falsePositiveRate - from.falsePositiveRate) * (to.truePositiveRate + from.truePositiveRate)) / 2;
  });
  expect(roc.length).toBeLessThan(105);
  expect(strips.reduce((a, b) => a + b)).toBeCloseTo(7 / 8, 3);
});

test('a true class that got no votes costs -ln(1e-15) in log loss, as the manual says', async () => {
  const models = [{ type: 'nearestNeighbours', neighbours: 1 }];
  const [{ cv }] = (await runProject(project({ split: { test: 'none', folds: 2 }, models }))).trials;
  expect(cv.accuracy.mean).toBeLessThan(1);
  expect(cv.logLoss.mean).toBeCloseTo(-Math.log(1e-15) * (1 - cv.accuracy.mean), 4);
});
