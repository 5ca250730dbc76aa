import { describe, expect, test } from 'vitest';
import { fitCalibration } from '../../src/models/calibration.js';
import { definitionOf, resolveModel } from '../../src/models/registry.js';
import { solveLinear } from '../../src/models/solvers/solve.js';
import { probabilities } from '../../src/predict/decisions/predictions.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';
import { tuneOffsets } from '../../src/targets/single-label/thresholds.js';
import { fitAll, sklearn, sklearnRows } from '../support/fitting.js';
import { fromDense } from '../support/matrices.js';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each(sklearn.models)(
  "$options on $classes classes gives scikit-learn's scores",
  ({ options, weighting, classes, scores }) => {
    const model = /Bayes/.test(options.type) ? options : { ...options, tol: 1e-7 };
    const [{ predictions }] = fitAll(sklearnRows(classes), [model], {
      trainingRows: sklearn.trainingRows,
      features: { weighting },
    });
    expect([...(probabilities(predictions, classes) ?? predictions.margins)]).toEqual(
      near(scores, /Bayes/.test(options.type) ? 5 : 2),
    );
  },
);

test('naive Bayes gives the worked example of cat, dog and bird', () => {
  const rows = [
    { text: 'cat cat dog', label: 'negative' },
    { text: 'cat bird bird', label: 'positive' },
    { text: 'cat dog bird', label: 'negative' },
    { text: 'cat dog', label: 'negative' },
    { text: 'cat', label: 'negative' },
  ];
  const [{ predictions }] = fitAll(rows, [{ type: 'naiveBayes' }], {
    trainingRows: 3,
    features: { weighting: 'count' },
  });
  expect([...probabilities(predictions, 2)]).toEqual(near([0.842, 0.158, 0.727, 0.273], 3));
});

describe("Spark's test vectors", () => {
  function fit(options, rows) {
    const training = {
      matrix: fromDense(rows.map(([, , x]) => x)),
      labels: Int32Array.from(rows, ([label]) => label),
      weights: Float32Array.from(rows, ([, weight]) => weight),
      classCount: 2,
    };
    const started = definitionOf(options.type).fit(training, resolveModel(options, 'spark'), 1);
    const { model } = started.problems ? started.finish(solveLinear(started.problems)) : started;
    return [...model.weights[0], model.intercepts[0]];
  }

  test('naive Bayes smooths the prior', () => {
    const rows = [
      [0, 0.1, [0, 0]],
      [0, 0.5, [0, 1]],
      [1, 1, [1, 0]],
    ];
    expect(fit({ type: 'naiveBayes' }, rows)).toEqual(
      near([-0.40547 + 0.91629, -1.09861 + 0.51083, -0.58779 + 0.81093], 4),
    );
  });

  const points = [
    [1, 1, [0, 5]],
    [0, 2, [1, 2]],
    [1, 3, [2, 1]],
    [0, 4, [3, 3]],
  ];
  const logistic = { type: 'logisticRegression', regParam: 0.01, tol: 1e-10, maxIter: 1000 };

  test('logistic regression standardises', () => {
    expect(
      fit(
        logistic,
        points.map(([label, , x]) => [label, 1, x]),
      ),
    ).toEqual(near([-0.9253, -0.1163, 1.6834], 3));
  });

  test('a weight counts as that many copies, as resampling needs', () => {
    const copies = points.flatMap(([label, weight, x]) => Array(weight).fill([label, 1, x]));
    expect(fit(logistic, points)).toEqual(near(fit(logistic, copies), 3));
  });

  test("weighted rows give Spark's weights, once its divisor of the variance is allowed for", () => {
    // Spark divides by sum(w) - sum(w^2) / sum(w) = 7, and copies of rows by sum(w) - 1 = 9.
    expect(fit({ ...logistic, regParam: (0.01 * 9) / 7 }, points)).toEqual(near([-1.0807, -0.6463, 3.1128], 3));
  });
});

test("Platt scaling finds scikit-learn's sigmoid", () => {
  const { margins, slope, shift } = sklearn.platt;
  const [found] = fitCalibration(
    Float32Array.from(margins),
    Int32Array.from(sklearn.labels, (label) => Number(label > 0)),
  );
  expect([found.slope, found.shift]).toEqual(near([slope, shift], 4));
});

test('a tuned threshold falls between the classes', () => {
  const margins = Float32Array.of(-9, -7, -5, -3, -1);
  expect(tuneOffsets({ margins }, Int32Array.of(0, 0, 0, 1, 1), classScoring({ count: 2, positive: 1 }), 'f1')).toEqual(
    [0, 4],
  );
});

test('tuned offsets bring back a class that never wins', () => {
  const margins = Float32Array.of(3, 0, -9, 0, 3, -9, 2, 0, -1, 0, 2, -1);
  const [first, second, third] = tuneOffsets(
    { margins },
    Int32Array.of(0, 1, 2, 2),
    classScoring({ count: 3, positive: null }),
    'f1Macro',
  );
  for (const other of [first, second]) {
    expect(third - other).toBeGreaterThan(3);
    expect(third - other).toBeLessThan(12);
  }
});

test.each(['naiveBayes', 'complementNaiveBayes', 'bernoulliNaiveBayes'])(
  '%s with no smoothing scores finitely',
  (type) => {
    for (const classes of [2, 3]) {
      const [fit] = fitAll(sklearnRows(classes), [{ type, smoothing: 0 }], { trainingRows: 50 });
      expect(fit.predictions.margins.every(Number.isFinite)).toBe(true);
    }
  },
);
