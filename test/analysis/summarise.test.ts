import { describe, expect, test } from 'vitest';
import { finalistPredictions } from '../../src/analysis/predictions.js';
import { summarise } from '../../src/analysis/summarise.js';
import { madeUpSweep, partitionsOf } from '../support/sweeps.js';

const summed = (specs, options) => summarise(madeUpSweep(specs, options));
const near = (value) => expect.closeTo(value, 6);

describe('ranking', () => {
  test('folds are summed up, and each trial is tested against the leader', () => {
    const { trials, best } = summed([
      { model: { C: 1 }, accuracy: [0.78, 0.79, 0.8, 0.77, 0.82] },
      { model: { C: 2 }, accuracy: [0.81, 0.79, 0.84, 0.8, 0.83] },
      { model: { C: 3 }, accuracy: [0.6, 0.61, 0.62, 0.6, 0.62] },
    ]);
    expect(best).toBe(trials[1].id);
    expect(trials.map(({ rank, versusBest }) => [rank, versusBest.tied])).toEqual([
      [2, true],
      [1, true],
      [3, false],
    ]);
    // The squared deviations sum to 0.00148; the p-value is SciPy's.
    expect(trials[0].cv.accuracy).toMatchObject({ mean: near(0.792), std: near(Math.sqrt(0.00148 / 4)) });
    expect(trials[0].versusBest).toMatchObject({ difference: near(-0.022), pValue: near(0.1166641) });
    expect(trials[0].breakdown.cv.perClass.map(({ label, rows }) => [label, rows])).toEqual([
      ['no', 400],
      ['yes', 200],
    ]);
  });

  test('equal trials share a rank, the first of them leads, and nothing is NaN', () => {
    const summary = summed(
      [1, 2, 3].map((C) => ({ model: { C }, noise: 'same' })),
      { testRows: 100 },
    );
    expect(summary.best).toBe(summary.trials[0].id);
    expect(summary.trials.map(({ rank }) => rank)).toEqual([1, 1, 1]);
    expect(summary.trials[2]).toMatchObject({ versusBest: { tied: true, interval: [0, 0], pValue: 1 }, mcNemar: 1 });
    expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
  });

  test('trials are the same only if their predictions are, and not just their scores', () => {
    const specs = ['same', 'same', 'other'].map((noise, C) => ({ model: { C }, noise, accuracy: 0.8 }));
    const { trials } = summed(specs);
    expect(trials.map(({ sameAs }) => sameAs)).toEqual([undefined, trials[0].id, undefined]);
  });

  test('a steady small gap is close, an erratic large one too noisy, and a steady large one worse', () => {
    const { trials } = summed(
      [
        [0.8, 0.81, 0.79, 0.82, 0.8],
        [0.799, 0.808, 0.789, 0.818, 0.799],
        [0.8, 0.5, 0.79, 0.81, 0.66],
        [0.7, 0.72, 0.68, 0.72, 0.71],
        [0.79, 0.81, 0.79, 0.81, 0.8],
      ].map((accuracy, C) => ({ model: { C }, accuracy })),
    );
    expect(trials.map(({ versusBest }) => versusBest.verdict)).toEqual(['close', 'close', 'unclear', 'worse', 'close']);
  });

  test('the test set never picks the winner while there are folds', () => {
    const specs = [
      { model: { C: 1 }, skill: 1, accuracy: 0.7 },
      { model: { C: 2 }, skill: 0, accuracy: 0.8 },
    ];
    const withFolds = summed(specs, { testRows: 100 });
    const without = summed(specs, { testRows: 100, folds: 0 });
    expect(withFolds).toMatchObject({ rankedBy: 'cv', best: withFolds.trials[1].id });
    expect(without).toMatchObject({ rankedBy: 'test', best: without.trials[0].id });
    expect(without.trials[1]).toMatchObject({ cv: null, versusBest: { tied: false } });
  });

  test('log loss ranks the lowest first, and a trial without it last', () => {
    const specs = [null, 0.6, 0.4].map((logLoss, entry) => ({
      entry,
      model: { C: entry },
      fit: { scores: { logLoss } },
    }));
    const { trials, finalists, warnings } = summed(specs, { metric: 'logLoss' });
    expect(finalists).toEqual([2, 1, 0].map((index) => trials[index].id));
    expect(trials[0]).toMatchObject({ rank: 3, versusBest: null, cv: { logLoss: null } });
    expect(warnings.join()).toContain('logLoss does not apply to 1 trial');
  });

  test('one failed fit fails its trial, and no unfinished trial ranks', () => {
    const sweep = madeUpSweep([0.9, 0.9, 0.9, 0.7].map((accuracy, C) => ({ model: { C }, accuracy })));
    sweep.trials[0].folds[3] = { status: 'failed', error: 'out of luck' };
    sweep.trials[1].folds.pop();
    sweep.trials[2].unfinished = 'eliminated';
    const { trials, finalists, warnings } = summarise(sweep);
    expect(trials.map(({ status }) => status)).toEqual(['failed', 'interrupted', 'eliminated', 'completed']);
    expect(finalists).toEqual([trials[3].id]);
    expect(warnings).toContain('1 trial failed (svm): out of luck');
  });

  test('a sweep with no trials yet still has its baseline', () => {
    const { best, baseline } = summed([], { testRows: 150 });
    expect(best).toBeNull();
    expect(baseline).toMatchObject({ label: 'no', cv: { mean: near(2 / 3) }, test: near(2 / 3) });
  });
});

describe('effects', () => {
  const valuesOf = ({ values }) => values.map(({ value, mean }) => [value, Number(mean.toFixed(6))]);

  test('each swept option gets its own effect, and a default that follows one does not', () => {
    const specs = ['count', 'tfidf'].flatMap((weighting, gain) => [
      { features: { weighting }, model: { C: 1 }, accuracy: 0.7 + gain / 10 },
      { features: { weighting }, model: { C: 10 }, accuracy: 0.72 + gain / 10 },
      { features: { weighting }, model: { type: 'bayes' }, entry: 1, accuracy: 0.68 + gain / 10 },
    ]);
    const { effects } = summed(specs);
    expect(effects.map((effect) => [effect.option, effect.model, effect.groups, valuesOf(effect)])).toEqual([
      [
        'model.type',
        null,
        2,
        [
          ['svm', 0.77],
          ['bayes', 0.73],
        ],
      ],
      [
        'features.weighting',
        null,
        3,
        [
          ['count', 0.7],
          ['tfidf', 0.8],
        ],
      ],
      [
        'model.C',
        'svm',
        2,
        [
          [1, 0.75],
          [10, 0.77],
        ],
      ],
    ]);
    expect(effects[1].values[1].versusFirst.difference).toBeCloseTo(0.1, 9);
  });

  test('a trial without a partner that differs in one option is left out', () => {
    const { effects } = summed([
      { features: { ngrams: 1 }, accuracy: 0.7 },
      { features: { ngrams: '1-2' }, accuracy: 0.75 },
      { features: { ngrams: '1-3', minDf: 5 }, accuracy: 0.99 },
    ]);
    expect(effects.map(valuesOf)).toEqual([
      [
        [1, 0.7],
        ['1-2', 0.75],
      ],
    ]);
  });
});

describe('warnings', () => {
  const grid = (scores) => scores.map((accuracy, step) => ({ model: { C: 10 ** step }, accuracy }));

  test.each([
    ['a sound sweep', grid([0.8, 0.9, 0.85])],
    ['a score that has levelled off', grid([0.8, 0.9, 0.9].reverse())],
    ['a last step that gains next to nothing', grid([0.8, 0.9, 0.901])],
    ['a model that fits its training rows perfectly', [{ accuracy: 0.8, fit: { training: { accuracy: 1 } } }]],
    [
      'an unconverged trial that is no finalist',
      [{ accuracy: 0.9 }, { model: { C: 2 }, accuracy: 0.8, fit: { converged: false } }],
    ],
  ])('%s has none', (_, specs) => expect(summed(specs).warnings).toEqual([]));

  test.each([
    [/edge of its grid. Try svm with C above 100/, grid([0.8, 0.85, 0.9])],
    [/edge of its grid. Try svm with C below 1\./, grid([0.9, 0.85, 0.8])],
    [/is no better than always predicting "no"/, grid([0.6])],
    [/may be no better than always predicting/, grid([[0.6, 0.75, 0.62, 0.7, 0.72]])],
    [/5 fits of 1 trial \(svm, the best among them\) did not converge/, [{ fit: { converged: false } }]],
    [/^Careful. \(2 trials\)$/, [1, 2].map((C) => ({ model: { C }, fit: { warnings: ['Careful.'] } }))],
  ])('%s is said once', (pattern, specs) => expect(summed(specs).warnings).toEqual([expect.stringMatching(pattern)]));

  test('a flawless score is suspect on many rows, and on a few has the exact binomial interval', () => {
    expect(summed([{ skill: 100 }], { testRows: 100 }).warnings).toEqual([
      expect.stringMatching(/no mistake.*gives its label away/),
    ]);
    const { warnings, trials } = summed([{ skill: 100 }], { testRows: 16 });
    // scipy.stats.binomtest(16, 16).proportion_ci() starts at 0.7941.
    expect(trials[0].testInterval[0]).toBeLessThan(0.7942);
    expect(trials[0].testInterval).toEqual([expect.closeTo(0.79, 1), 1]);
    expect(warnings).toEqual([]);
  });

  test('a lower maxIter is never advised', () => {
    expect(
      summed([0.9, 0.85, 0.8].map((accuracy, at) => ({ accuracy, model: { maxIter: 10 ** (at + 1) } }))).warnings,
    ).toEqual([]);
  });

  test.each([5, 0])('with %i folds, noise does not beat always predicting the positive class on F1', (folds) => {
    const { warnings, labelBlind, baseline } = summed([{ skill: 0 }], { metric: 'f1', folds, testRows: 300 });
    // A third of the rows are positive: 2 (1/3) / (1 + 1/3).
    expect(labelBlind).toMatchObject({ label: 'yes', test: near(0.5), verdict: 'notBetter' });
    expect(baseline).toMatchObject({ label: 'no', test: 0 });
    expect(warnings).toEqual([expect.stringContaining('no better than always predicting "yes"')]);
  });
});

test('out-of-fold predictions hold each row once, from the first repeat', () => {
  const sweep = madeUpSweep([{}], { rows: 6, folds: 2 });
  const part = (...margins) => ({
    status: 'completed',
    predictions: { margins: Float32Array.from(margins), predicted: new Uint16Array(3), probabilistic: true },
  });
  const trials = [{ id: 'a', test: null, folds: [part(0, 2, 4), part(1, 3, 5), part(9, 9, 9), part(9, 9, 9)] }];
  const [stored] = finalistPredictions({ ...sweep, folds: [...sweep.folds, ...partitionsOf(6, 2).folds], trials }, [
    'a',
  ]);
  expect(stored).toMatchObject({ source: 'folds', labels: sweep.data.labels });
  expect([...stored.predictions.margins]).toEqual([0, 1, 2, 3, 4, 5]);
});
