import { expect, test } from 'vitest';
import { probabilities } from '../../src/predict/decisions/predictions.js';
import { stopwordsOf } from '../../src/text/lexicon.js';
import { fitAll, foldOf, setUp } from '../support/fitting.js';
import { sparkFixture, sparkTokenReader } from '../support/spark.js';

const spark = sparkFixture('small');
const setting = (features) => ({ conventions: 'spark', trainingRows: spark.trainingRows, features });
const rowsOf = (classes) =>
  spark.texts.split('|').map((text, row) => ({ text, label: String(Math.min(spark.labels[row], classes - 1)) }));

test("the English stop words are Spark's", () => {
  expect([...stopwordsOf('english')].sort()).toEqual(spark.stopwords.split(' '));
});

test.each(spark.tokens)("$options gives Spark's tokens", ({ options, rows }) => {
  expect(spark.awkward.map(sparkTokenReader(options))).toEqual(rows);
});

test.each(spark.hashed)("$options gives HashingTF's columns", ({ options, rows }) => {
  const awkward = spark.awkward.map((text) => ({ text, label: 'any' }));
  const [{ rowStarts, terms, counts }] = setUp(awkward, { conventions: 'spark', features: options }).context.blocks;
  const ours = rows.map((_, row) =>
    Object.fromEntries(
      Array.from(terms.subarray(rowStarts[row], rowStarts[row + 1]), (term, at) => [term, counts[rowStarts[row] + at]]),
    ),
  );
  expect(ours).toEqual(rows);
});

test.each(spark.features)("$options gives Spark's features", ({ options, columns, rows }) => {
  const { names, heldOut } = foldOf(rowsOf(2), setting(options));
  const near = (row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, expect.closeTo(value, 5)]));
  expect(names).toHaveLength(columns);
  expect(heldOut.slice(0, rows.length)).toEqual(rows.map(near));
});

test.each(spark.models)(
  "$options on $classes classes gives Spark's scores",
  ({ options, weighting, classes, scores }) => {
    const [{ predictions }] = fitAll(rowsOf(classes), [options], setting({ weighting }));
    const digits = options.type === 'logisticRegression' ? 3 : 5;
    expect([...(probabilities(predictions, classes) ?? predictions.margins)]).toEqual(
      scores.map((score) => expect.closeTo(score, digits)),
    );
  },
);

test.each(spark.svc)("$options minimises Spark's objective at least as well", ({ options, objective, ...theirs }) => {
  const training = rowsOf(2).slice(0, spark.trainingRows);
  const terms = Object.keys(theirs.weights);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const variance = (term) => {
    const counts = training.map(({ text }) => text.split(' ').filter((word) => word === term).length);
    return ((mean(counts.map((count) => count ** 2)) - mean(counts) ** 2) * counts.length) / (counts.length - 1);
  };
  const objectiveOf = ({ weights, intercept }) => {
    const margin = (text) => text.split(' ').reduce((sum, word) => sum + weights[word], intercept);
    const loss = mean(training.map(({ text, label }) => Math.max(0, 1 - (2 * label - 1) * margin(text))));
    const squares = terms.map((term) => weights[term] ** 2 * (options.standardization === false ? 1 : variance(term)));
    return loss + (options.regParam / 2) * mean(squares) * terms.length;
  };
  expect(objectiveOf(theirs)).toBeCloseTo(objective, 5);

  // An unknown word's margin is the intercept, and a lone term adds its weight to that.
  const probes = ['unknown', ...terms].map((text) => ({ text, label: '0' }));
  const [{ predictions }] = fitAll(
    [...training, ...probes],
    [{ ...options, tol: 1e-7, maxIter: 1000 }],
    setting({ weighting: 'count' }),
  );
  const [intercept, ...margins] = predictions.margins;
  const weights = Object.fromEntries(terms.map((term, at) => [term, margins[at] - intercept]));
  expect(objectiveOf({ weights, intercept })).toBeLessThanOrEqual(objective);
});
