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
  [['cv > 0.85'], [0]],
  [['linearSvc  cv >= 0.75 c!=2'], [1]],
  [['"naive bayes"'], [3]],
  [['status=completed SVC'], [0, 1, 2]],
  [['ngrams=1-2 C=2'], [0, 4]],
  [['C=1'], []],
  [['depth=3'], [3]],
  [['tags= cv<0.65'], [3]],
  [['tags=best'], []],
])('the filters %j keep the trials %j', (filters, places) => {
  const all = [...trials, failed];
  expect(filterTrials(all, filters, 'accuracy').map((trial) => all.indexOf(trial))).toEqual(places);
});

test.each([
  ['ngram=1', 'Did you mean ngrams?'],
  ['>1', 'must be a field'],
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

const NOTED = [
  { name: 'my run', tags: ['needs review'], note: 'try C=1 "now"' },
  { name: 'my', tags: ['needs'], note: 'run, review' },
  { name: 'bare', tags: [], note: null },
].map((own) => ({ ...headerOf(summaryOf(madeUpSweep([SPECS[0]]))), id: 'id', ...own }));

test.each([
  ['name=my run', [0]],
  ['name = my run', [0]],
  ['name!=no such', [0, 1, 2]],
  ['tags!=needs review', [1, 2]],
  ['note~C=1 "now"', [0]],
  ['tags="needs review" linearSvc', [0]],
  ['"tags=needs review"', [0]],
  ['name=my review', [1]],
  ['note="try C=1 ""now"""', [0]],
  ['tags=', [2]],
  ['tags!=', [0, 1]],
  ['startedAt>2000 name=bare', [2]],
  ['', [0, 1, 2]],
])('the filter %j, whose values may hold spaces, keeps the runs %j', (filter, places) => {
  expect(queryRuns(NOTED, { filters: [filter] }).map((run) => NOTED.indexOf(run))).toEqual(places);
});

test("runs are filtered and sorted by their winner's options, with those that lack one last", () => {
  const runs = SPECS.map((spec) => headerOf(summaryOf(madeUpSweep([spec]))));
  const places = (query) => queryRuns(runs, query).map((run) => runs.indexOf(run));
  expect(places({ filters: ['model.C=10'] })).toEqual([1]);
  expect(places({ sort: 'model.C' })).toEqual([1, 0, 2, 3]);
  expect(places({ sort: 'model.C', reverse: true })).toEqual([2, 0, 1, 3]);
  expect(places({ sort: 'model.type', reverse: true })).toEqual([3, 0, 1, 2]);
});
