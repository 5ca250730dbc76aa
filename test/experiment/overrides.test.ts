import { expect, test } from 'vitest';
import { planOf } from '../support/experiments.js';

const FILE = `data: a.csv
features: { minDf: 2 }
models:
  - &svc { type: linearSvc, C: 1 }
  - naiveBayes
  - *svc
`;
const set = (...overrides) => planOf(FILE, ...overrides).experiment;

test.for([
  ['split.folds=3', { split: { folds: 3, test: 0.2 } }],
  ['split.test=none', { split: { test: 'none' } }],
  ['models.0.C=[1,10]', { models: [{ C: [1, 10] }, {}, { C: 1 }] }],
  ['models[2].C=1e-3', { models: [{ C: 1 }, {}, { C: 0.001 }] }],
  ['models.1.smoothing=2', { models: [{}, { type: 'naiveBayes', smoothing: 2 }, {}] }],
  ['models.linearSvc.C=5', { models: [{ C: 5 }, { type: 'naiveBayes' }, { C: 5 }] }],
  ['models.3=majority', { models: [{}, {}, {}, { type: 'majority' }] }],
  ['models={ type: majority }', { models: [{ type: 'majority' }] }],
  ['features.ngrams=1-2', { features: [{ minDf: 2, ngrams: '1-2' }] }],
  ['features.0.tokenPattern=[a-z]+', { features: [{ minDf: 2, tokenPattern: '[a-z]+' }] }],
  ['data.labels.0=ham', { data: { path: 'a.csv', labels: { 0: 'ham' } } }],
  ['note=to do: a=b #1', { note: 'to do: a=b #1' }],
])('--set %s', ([override, expected]) => {
  expect(set(override)).toMatchObject(expected);
});

test('a later override wins', () => {
  expect(set('seed=1', 'seed=2').seed).toBe(2);
});

test('a problem is laid on the override that caused it, and otherwise on the file', () => {
  expect(() => set('seed=1', 'split.fols=3')).toThrow(
    '--set split.fols=3: split.fols: unknown option. Did you mean folds?',
  );
  expect(() => planOf(FILE.replace('minDf', 'minDef'), 'features.ngrams=2')).toThrow('x.yaml:2: features[0].minDef');
  expect(() => set('models.7.C=1')).toThrow('models has 3 entries, numbered from 0');
  expect(() => set('seed')).toThrow('write it as path=value');
});

test('__proto__ in a path is an ordinary name', () => {
  expect(Object.entries(set('data.labels.__proto__=odd').data.labels)).toEqual([['__proto__', 'odd']]);
  expect(() => set('__proto__.polluted=1')).toThrow('unknown option');
  expect({}.polluted).toBeUndefined();
});
