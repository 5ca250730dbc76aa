import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { planOf } from '../support/experiments.js';

const BASE = 'data: a.csv\nmodels: naiveBayes\n';
const withModel = (entry) => `data: a.csv\nmodels:\n  - ${entry}\n`;

describe('problems name the file, the line and the fix', () => {
  test.for([
    [
      withModel('{ type: naiveBayes, smoothng: 1 }'),
      'x.yaml:3: models[0].smoothng: unknown option. Did you mean smoothing?',
    ],
    [
      withModel('type: naiveBayes\n    C: 1'),
      'x.yaml:4: models[0].C: not an option here. It is an option of the models logisticRegression, linearSvc',
    ],
    [withModel('{ type: naiveBayes, alpha: 1 }'), 'textsweep calls it smoothing'],
    [withModel('{ type: linearSvc, C:1 }'), 'Write a colon and a space, as in C: 1'],
    [
      withModel('type: linearSvc\n    C:\n      - 1\n      - -1'),
      'x.yaml:6: models[0].C[1]: must be none or a number above 0, not -1',
    ],
    [withModel('{ type: linearSvc, C: [] }'), 'models[0].C: an empty list leaves no value to try'],
    [withModel('{ type: linearSvc, C: 1, regParam: 1 }'), 'x.yaml:3: models[0].regParam: C and regParam'],
    [withModel('{ type: linearSvc, C: { from: 0, to: 1 } }'), 'models[0].C.from: must be none or a number above 0'],
    [
      withModel('{ type: naiveBayes, smoothing: { from: 0, to: 1, scale: log } }'),
      'a log scale needs from and to above 0',
    ],
    [withModel('svm'), 'x.yaml:3: models[0]: "svm" is not a choice here. Did you mean linearSvc?'],
    [withModel('{ type: naivebays }'), 'Did you mean naiveBayes?'],
    [withModel('{ C: 1 }'), 'x.yaml:3: models[0]: needs type'],
    [withModel('constructor'), 'x.yaml:3: models[0]: must be naiveBayes'],
    [`${BASE}__proto__: 1`, 'x.yaml:3: __proto__: unknown option'],
    [`${BASE}folds: 3`, 'x.yaml:3: folds: not an option here. It belongs under split.'],
    [`${BASE}split: { seed: 3 }`, 'It belongs at the top level'],
    [
      `${BASE}split:\n  test: { colum: a, value: b }`,
      'x.yaml:4: split.test.colum: unknown option. Did you mean column?',
    ],
    [`${BASE}split: { test: none, folds: none }`, 'nothing can be scored'],
    [`${BASE}split: { strategy: interleaved, repeats: 2 }`, 'split.repeats: needs folds drawn at random'],
    [
      `${BASE}features:\n  weighting: tf-idf`,
      'x.yaml:4: features.weighting: "tf-idf" is not a choice here. Did you mean tfidf?',
    ],
    [`${BASE}features: { tokenPattern: '(' }`, 'features.tokenPattern: is not a JavaScript regular expression'],
    [`${BASE}features: { select: { method: chi2 } }`, 'features.select: needs keep'],
    [`${BASE}features: { ngrams: none }`, 'leaves no features'],
    [`${BASE}search: random`, 'x.yaml:3: search.budget: a random search needs one'],
    [`${BASE}ensemble: vote`, 'x.yaml:3: ensemble: needs two or more entries'],
    ['models: naiveBayes', 'x.yaml: needs data'],
    ['data: a.csv', 'x.yaml: models: name at least one model'],
    ['', 'x.yaml: an experiment is a mapping with data and models, but this is empty'],
  ])('%j', ([text, message]) => {
    expect(() => planOf(text)).toThrow(InputError);
    expect(() => planOf(text)).toThrow(message);
  });

  test('several problems are listed at once', () => {
    expect(() => planOf(`${BASE}metric: acuracy\nsede: 1`)).toThrow(/x.yaml:3: .*accuracy\?\nx.yaml:4: .*seed\?/);
  });

  test('any value in any place is either accepted or refused as bad input', () => {
    const place = fc.constantFrom(
      ...[
        'data',
        'data.labels',
        'split',
        'split.test',
        'features',
        'features.select',
        'features.columns',
        'features.replace',
      ],
      ...[
        'features.minDf',
        'resampling',
        'models',
        'models.0',
        'models.0.classWeight',
        'search',
        'explore',
        'report',
        'tags',
      ],
    );
    const property = fc.property(place, fc.json({ maxDepth: 2 }), (path, value) => {
      try {
        expect(planOf(BASE, `${path}=${value}`).trials.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { numRuns: 400 });
  });
});

describe('what is left out, or written short', () => {
  test('defaults are filled in', () => {
    expect(planOf(BASE).experiment).toMatchObject({
      name: 'x',
      conventions: 'sklearn',
      data: { path: 'a.csv' },
      split: { test: 0.2, folds: 5, strategy: 'stratified', duplicates: 'group' },
      features: [{}],
      resampling: ['none'],
      models: [{ type: 'naiveBayes' }],
      search: { method: 'grid' },
      report: { sourceText: true },
    });
  });

  test('null means none, a number can be a word, and one item is a list of one', () => {
    const features = 'features: { maxFeatures: [null, 10], extraStopwords: [2024, im], lowercase: no, norm: ~ }';
    const { experiment, params } = planOf(`${BASE}name: 7\ntags: one\nsplit: { test: null }\n${features}`);
    expect(experiment).toMatchObject({ name: '7', tags: ['one'], split: { test: 'none' } });
    expect(params.map(({ features }) => features.maxFeatures)).toEqual(['none', 10]);
    expect(params[0].features).toMatchObject({ extraStopwords: ['2024', 'im'], lowercase: false, norm: 'none' });
  });

  test('__proto__ works as a label', () => {
    const { params } = planOf(withModel('{ type: linearSvc, classWeight: { __proto__: 2, constructor: 3 } }'));
    expect(Object.entries(params[0].model.classWeight)).toEqual([
      ['__proto__', 2],
      ['constructor', 3],
    ]);
  });

  test('the resolved experiment, as JSON, resolves to itself', () => {
    const first = planOf(`
      data: { path: a.csv, labels: { 0: ham } }
      features: { ngrams: [1, 1-2], select: { method: chi2, keep: [5, 9] }, extraStopwords: [[], [a]] }
      resampling: { type: smote, ratio: [0.5, 1] }
      models: [naiveBayes, { type: linearSvc, C: { from: 1, to: 2 } }]
      search: { method: halving, budget: 9 }
      learningCurve: true
      ensemble: stack
      explore: [year]`);
    expect(planOf(JSON.stringify(first.experiment))).toEqual(first);
  });
});
