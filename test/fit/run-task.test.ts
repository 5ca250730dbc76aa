import { expect, test } from 'vitest';
import { refit } from '../../src/fit/refit.js';
import { MODEL_TYPES } from '../../src/models/registry.js';
import { probabilities } from '../../src/predict/decisions/predictions.js';
import { pack } from '../../src/support/pack.js';
import { fitAll, requestFor, setUp } from '../support/fitting.js';
import { madeUpRows } from '../support/texts.js';

const withoutTime = ({ seconds: _, ...result }) => result;

test.each([
  {},
  { ngrams: '1-2', charNgrams: 3, minDf: 2, maxFeatures: 300 },
  { hashing: 64, select: { method: 'chi2', keep: 0.5 } },
  { select: { method: 'rfe', keep: 50 }, columns: [{ column: 'id', encoding: 'oneHot' }] },
])('held-out rows change not one bit of a model fitted on %j', (features) => {
  const rows = madeUpRows({ rows: 160, classes: ['a', 'b', 'c'] });
  const others = madeUpRows({ rows: 160, classes: ['a', 'b', 'c'], seed: 'other', words: 30 });
  const isHeldOut = (row) => row % 4 === 0;
  const models = [
    ...MODEL_TYPES.filter((type) => type !== 'ridge').map((type) => ({ type })),
    { type: 'logisticRegression', elasticNetParam: 0.5, standardization: true, resampling: 'oversample' },
    { type: 'linearSvc', calibrate: true, threshold: 'tuned', resampling: 'smote' },
  ];
  const fitted = (data) => {
    const { context } = setUp(data, { features });
    const trials = models.map((model) => ({ features: context.features, ...requestFor(model) }));
    const partition = Uint8Array.from(data, (_, row) => (isHeldOut(row) ? 2 : 1));
    return pack(refit(trials, { data: context.data, partition, seed: 1, metric: 'f1Macro', warn: () => {} }));
  };
  const changed = rows.map((row, index) => (isHeldOut(index) ? { ...others[index], id: `new${index}` } : row));
  expect(fitted(changed).equals(fitted(rows))).toBe(true);
  expect(fitted([rows[0], others[1], ...rows.slice(2)]).equals(fitted(rows))).toBe(false);
});

test('a fit that throws fails alone, and the others get the results they would have had', () => {
  const rows = madeUpRows();
  const good = [{ type: 'logisticRegression' }, { type: 'naiveBayes' }];
  const bad = { type: 'linearSvc', loss: 'hinge', elasticNetParam: 1 };
  const [first, failed, last] = fitAll(rows, [good[0], bad, good[1]], { trainingRows: 200 });
  expect(failed).toEqual({ status: 'failed', error: 'an L1 penalty needs loss: squaredHinge' });
  expect([first, last].map(withoutTime)).toEqual(fitAll(rows, good, { trainingRows: 200 }).map(withoutTime));
});

test('a class with no training rows is never predicted, and the others keep their labels', () => {
  const rows = [
    ...Array.from({ length: 40 }, (_, row) =>
      row % 2 ? { text: `cherry pie ${row % 10}`, label: 'c' } : { text: `banana pie ${row % 10}`, label: 'b' },
    ),
    { text: 'apple pie', label: 'a' },
    { text: 'banana', label: 'b' },
    { text: 'cherry', label: 'c' },
  ];
  const models = MODEL_TYPES.filter((type) => !['majority', 'ridge'].includes(type)).flatMap((type) => [
    { type },
    { type, calibrate: true, threshold: 'tuned' },
  ]);
  for (const { predictions, classSizes } of fitAll(rows, models, { trainingRows: 40 })) {
    expect(predictions.predicted[0]).not.toBe(0);
    expect([...predictions.predicted.subarray(1)]).toEqual([1, 2]);
    expect(classSizes).toEqual([0, 20, 20]);
  }
});

test('training rows of one class give that class, with a warning', () => {
  const rows = ['b', 'b', 'b', 'a'].map((label) => ({ text: 'some words', label }));
  const [{ predictions, warnings }] = fitAll(rows, [{ type: 'linearSvc', resampling: 'smote' }], { trainingRows: 3 });
  expect([...predictions.predicted]).toEqual([1]);
  expect(warnings.join()).toMatch(/single class/);
});

test('many rows without tokens give a warning, and no terms at all a failure that names the options', () => {
  const rows = madeUpRows({ rows: 40 }).map((row, index) => (index < 10 ? { ...row, text: '?!' } : row));
  const fit = (features) => fitAll(rows, [{ type: 'naiveBayes' }], { trainingRows: 30, features })[0];
  expect(fit({}).warnings).toEqual([expect.stringMatching(/^10 of 40 rows yield no tokens/)]);
  expect(fit({ minDf: 100 }).error).toMatch(/minDf/);
});

test('a tuned threshold finds a rare class that the default misses, and calibration gives an SVM sound probabilities', () => {
  const rows = madeUpRows({ rows: 3000, classes: ['common', 'rare'], signal: 0.25 }).filter(
    ({ label }, row) => label === 'common' || row % 8 === 0,
  );
  const svm = { type: 'linearSvc', C: 0.02 };
  const [plain, tuned, calibrated, majority] = fitAll(
    rows,
    [svm, { ...svm, threshold: 'tuned' }, { ...svm, calibrate: true }, { type: 'majority' }],
    { trainingRows: 1100, metric: 'f1' },
  ).map(({ heldOut }) => heldOut.scores);
  expect(tuned.f1).toBeGreaterThan(plain.f1 + 0.3);
  expect(tuned.rocAuc).toBe(plain.rocAuc);
  expect(plain.logLoss).toBeNull();
  expect(calibrated.logLoss).toBeLessThan(0.8 * majority.logLoss);
});

test('an explanation names the telling terms, and marks the words behind a mistake in the original text', () => {
  const rows = [
    ...Array.from({ length: 40 }, (_, row) =>
      row % 2 ? { text: 'loved plot', label: 'pos' } : { text: 'hated plot', label: 'neg' },
    ),
    { text: 'The <b>LOVING</b> plot, sadly', label: 'neg' },
  ];
  const features = { stripHtml: true, stem: 'porter', stopwords: 'english', weighting: 'count' };
  const [{ explanation }] = fitAll(rows, [{ type: 'naiveBayes', explain: true }], { trainingRows: 40, features });
  expect(explanation.terms.map(([{ term }]) => term)).toEqual(['hate', 'love']);
  expect(explanation.mistakes).toMatchObject([
    { row: 40, label: 0, predicted: 1, probability: expect.closeTo(21 / 22, 5) },
  ]);
  expect(explanation.mistakes[0].pieces).toEqual([
    { text: 'The <b>', weight: 0 },
    { text: 'LOVING', weight: expect.closeTo(Math.log(21), 1) },
    { text: '</b> plot, sadly', weight: 0 },
  ]);
});

test('calibration neither predicts a class without training rows, nor turns a lone class into another', () => {
  const rows = madeUpRows({ rows: 12 }).map((row, index) => ({ ...row, label: index < 11 ? 'b' : 'a' }));
  const calibrated = { type: 'linearSvc', calibrate: true };
  expect(fitAll(rows, [calibrated], { trainingRows: 11 })[0].predictions.margins[0]).toBeGreaterThan(1e20);
  const three = rows.map((row, index) => (index < 5 ? { ...row, label: 'c' } : row));
  expect(fitAll(three, [calibrated], { trainingRows: 11 })[0].predictions.margins[0]).toBeLessThan(-1e20);
});

test('a class too small for the inner folds is named, and calibration does not rank it upside down', () => {
  const rows = madeUpRows({ rows: 60, classes: ['common'] }).map((row, index) =>
    index % 50 === 0 ? { text: 'quite unlike the rest', label: 'rare' } : row,
  );
  const [{ heldOut, warnings }] = fitAll(rows, [{ type: 'linearSvc', calibrate: true }], { trainingRows: 50 });
  expect(heldOut.scores.rocAuc).toBeGreaterThanOrEqual(0.5);
  expect(warnings).toEqual([expect.stringMatching(/"rare" has too few/)]);
});

test('a numeric column that does not vary in the training rows gives a warning', () => {
  const rows = madeUpRows({ rows: 40 }).map((row, index) => ({ ...row, size: index < 30 ? '' : '7' }));
  const features = { columns: [{ column: 'size', encoding: 'numeric' }] };
  const [{ warnings }] = fitAll(rows, [{ type: 'naiveBayes' }], { trainingRows: 30, features });
  expect(warnings).toEqual([expect.stringMatching(/"size" does not vary/)]);
});

test('minDf 0 keeps the empty hash buckets, as minDf 1 does', () => {
  const columnsAt = (minDf) =>
    fitAll(madeUpRows({ rows: 10 }), [{ type: 'naiveBayes' }], { features: { hashing: 4096, minDf } })[0].features;
  expect([0, 1].map(columnsAt)).toEqual([4096, 4096]);
});

test('calibrated naive Bayes is as often right as it is sure, past two classes and on texts of any length', () => {
  const classes = ['a', 'b', 'c', 'd', 'e'];
  const [short, long] = [4, 120].map((words) => madeUpRows({ rows: 1500, classes, words, seed: words }));
  const rows = short.flatMap((row, index) => [row, long[index]]);
  const [{ predictions, heldOut }] = fitAll(rows, [{ type: 'naiveBayes', calibrate: true }], { trainingRows: 1500 });
  const chances = probabilities(predictions, classes.length);
  const sureness = predictions.predicted.reduce((sum, given, row) => sum + chances[row * classes.length + given], 0);
  expect(Math.abs(sureness / 1500 - heldOut.scores.accuracy)).toBeLessThan(0.03);
});
