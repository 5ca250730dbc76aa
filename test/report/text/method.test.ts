import { expect, test } from 'vitest';
import { madeUpRows } from '../../support/texts.js';
import { json, runner } from '../runs.js';

const run = runner();
const rows = madeUpRows({ rows: 200 }).map((row, index) => ({
  ...row,
  day: index,
  part: index % 4,
  author: index % 50,
}));
const models = [{ type: 'naiveBayes', smoothing: [0.1, 0.2, 0.5, 1, 2, 5] }, 'linearSvc'];

test.each([
  [
    { split: { test: 'none', folds: 4, repeats: 2, group: 'author' } },
    /no separate test set.* the 200 texts in 4 stratified folds, repeated 2 times.*In drawing the folds, .*“author”.*corrected for that choice/,
    /refitted|McNemar|jackknife/,
  ],
  [
    { split: { folds: 'none', strategy: 'random' }, search: { method: 'random', budget: 3 } },
    /40 texts drawn at random\. .*without cross-validation.*3 configurations, using random search.*optimistic.*paired jackknife/,
    /stratified|folds|no part/,
  ],
  [
    { split: { strategy: 'time', time: 'day', folds: 3 } },
    /40 texts, the latest by the column “day”.*earlier texts only/,
    /random|together/,
  ],
  [
    { split: { test: { column: 'part', value: 0 }, folds: { column: 'part' } }, search: 'halving' },
    /50 texts marked in the column “part”.*150 texts in the 3 folds given by.*7 configurations; successive halving dropped \d/,
    /random|together/,
  ],
  [
    { models: ['naiveBayes'], features: { ngrams: 1 }, metric: 'mcc' },
    /1 configuration\. The measure was mean MCC/,
    /winner/,
  ],
])('the method of %j', async (experiment, says, omits) => {
  const { folder } = await run(rows, { models, ...experiment }, '--no-report');
  const { method } = await json(['show', 'latest', '--method'], folder);
  expect(method).toMatch(says);
  expect(method).not.toMatch(omits);
});

test('the method names the features, the models, what was swept and what was chosen', async () => {
  const features = { ngrams: [1, '1-2'], stopwords: 'english' };
  const { folder } = await run(
    rows,
    { features, models: [{ type: 'linearSvc', C: [10, 0.5] }, 'majority'] },
    '--no-report',
  );
  expect((await json(['show', 'latest', '--method'], folder)).method).toMatch(
    /by TF-IDF of single words, or by TF-IDF of words and word pairs\. The models were linear SVC, varying C \(0\.5, 10\); and majority baseline\..* ngrams \(1, 1-2\).*chosen configuration was linear SVC .*\(C=\S+ ngrams=\S+ stopwords=english\)/,
  );
});
