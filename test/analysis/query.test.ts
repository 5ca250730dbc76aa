import { expect, test } from 'vitest';
import { filterTrials, queryRuns } from '../../src/analysis/query.js';
import { headerOf } from '../../src/analysis/run/header.js';
import { InputError } from '../../src/support/errors.js';
import { madeUpSweep, summaryOf } from '../support/sweeps.js';

const SPECS = [
  { model: { type: 'linearSvc', C: 2 }, features: { ngrams: '1-2' }, accuracy: 0.9 },
  { model: { type: 'linearSvc', C: 10 }, accuracy: 0.8 },
  { model: { type: 'linearSvc', C: 1 / 3 }, accuracy: 0.7 },
  { model: { type: 'naiveBayes', options: { depth: 3 } }, accuracy: 0.6, skill: 0.6 },
];
const { trials } = summaryOf(madeUpSweep(SPECS));
const failed = { ...trials[0], status: 'failed', cv: null, test: null };

test.each([
  [['model.C>=2'], [0, 1, 4]],
  [['model.C=2.0', 'status=completed'], [0]],
  [['model.C=0.3333'], [2]],
  [['model.C!=2'], [1, 2, 3]],
  [['model.type=naiveBayes'], [3]],
  [
    ['model~svc', 'cv<0.85'],
    [1, 2],
  ],
  [['features.ngrams=1-2'], [0, 4]],
  [['model.options.depth=3'], [3]],
  [['accuracy>0.85'], [0]],
  [['f1=1'], [3]],
  [['test>0'], []],
  [['model.smoothing=1'], []],
  [['status=failed'], [4]],
])('the filters %j keep the trials %j', (filters, places) => {
  const all = [...trials, failed];
  expect(filterTrials(all, filters, 'accuracy').map((trial) => all.indexOf(trial))).toEqual(places);
});

test.each([
  ['C=1', 'Did you mean model.C?'],
  ['features.ngram=1', 'Did you mean features.ngrams?'],
  ['acuracy>0', 'Did you mean accuracy?'],
  ['constructor=1', 'no field "constructor"'],
  ['model.C>big', '> needs a number'],
  ['cv=', 'cv is a number'],
  ['model.C', 'must be a field'],
])('the filter %s is refused with advice', (filter, advice) => {
  const attempt = () => filterTrials(trials, [filter], 'accuracy');
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(advice);
});

test("runs are filtered and sorted by their winner's options, with those that lack one last", () => {
  const runs = SPECS.map((spec) => headerOf(summaryOf(madeUpSweep([spec]))));
  const places = (query) => queryRuns(runs, query).map((run) => runs.indexOf(run));
  expect(places({ filters: ['model.C=10'] })).toEqual([1]);
  expect(places({ sort: 'model.C' })).toEqual([1, 0, 2, 3]);
  expect(places({ sort: 'model.C', reverse: true })).toEqual([2, 0, 1, 3]);
  expect(places({ sort: 'model.type', reverse: true })).toEqual([3, 0, 1, 2]);
});
