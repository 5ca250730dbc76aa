import { compile } from 'vega-lite';
import { expect, test, vi } from 'vitest';
import { renderPage } from '../../src/report/page/document.js';
import { runPage } from '../../src/report/run-page.js';
import { madeUpRows } from '../support/texts.js';
import { prose, runner } from './runs.js';

const run = runner();
const summary = await run(
  madeUpRows(),
  { metric: 'accuracy', features: [{ weighting: 'count' }], models: [{ type: 'naiveBayes', smoothing: [1, 1000] }] },
  '--no-report',
);
const best = summary.trials.find(({ id }) => id === summary.best);
const rival = summary.trials.find((trial) => trial !== best);

/** The page of the real summary, with some of it changed. */
const sections = (changes) =>
  runPage({ run: { ...summary, ...changes }, predictions: new Map(), gaps: [], sourceText: true });
const page = (changes) => renderPage(sections(changes));

const scoring = (accuracy, testInterval, verdict) => ({
  trials: [{ ...best, test: { ...best.test, accuracy }, testInterval }, rival],
  labelBlind: verdict && { strategy: 'constant', label: 'neg', cv: 0.6, test: 0.6, verdict },
});

test('the answer names the winner, its interval and its lead over the baseline', () => {
  const text = prose(page(scoring(0.8124, [0.75, 0.87], 'better')));
  expect(text).toContain('Naive Bayes on counts of single words was the best of 2 pipelines.');
  expect(text).toContain(
    'its accuracy is 0.812 (95% interval 0.750 to 0.870). That beats always predicting neg, which scores 0.600.',
  );
});

test('a run that was stored without a label-blind baseline gets one from its class sizes', () => {
  expect(prose(page(scoring(0.9, [0.8, 0.95])))).toContain('That beats always predicting');
  expect(prose(page(scoring(0.62, [0.4, 0.7])))).toContain('its lead could be chance');
  expect(prose(page(scoring(0.45, [0.3, 0.66])))).toContain('That is no better than always predicting');
});

test('a close rival is recommended, a noisy one is not, and a worse one is called so', () => {
  const says = (difference, verdict) => {
    const versusBest = { difference, interval: [-0.1, 0], pValue: 0.03, tied: verdict !== 'worse', verdict };
    return prose(page({ trials: [best, { ...rival, versusBest }] }));
  };
  expect(says(-0.004, 'close')).toContain('That one is a fair choice');
  expect(says(-0.12, 'unclear')).toContain('too noisy to tell it from 1 other pipeline, 0.120 behind');
  expect(says(-0.12, 'unclear')).not.toContain('fair choice');
  expect(says(-0.04, 'worse')).toContain('is 0.040 behind in accuracy (p = 0.03)');
});

const unscored = (trial, status, error) => ({
  id: trial.id,
  entry: 0,
  params: trial.params,
  status,
  error,
  cv: null,
  test: null,
});

test('an interrupted run says how far it came', () => {
  const text = prose(page({ status: 'interrupted', trials: [best, unscored(rival, 'interrupted')] }));
  expect(text).toContain('This run was interrupted. What follows covers the 1 of 2 trials that finished.');
});

test('a failed run has no winner, and gives each cause once', () => {
  const trials = summary.trials.map((trial) => unscored(trial, 'failed', 'no terms are left'));
  const text = prose(page({ status: 'failed', best: null, finalists: [], effects: [], trials }));
  expect(text).toContain('This run failed. No trial finished.');
  expect(text).toContain('2 trials of naive Bayes: no terms are left');
  expect(text).not.toMatch(/was the best|NaN|undefined/);
});

test('trials that halving dropped are counted among those tried, and listed unranked', () => {
  const text = prose(page({ trials: [unscored(rival, 'eliminated'), best] }));
  expect(text).toContain('was the best of 2 pipelines');
  expect(text).toMatch(/Successive halving dropped 1 trial early.*smoothing=1 .*smoothing=1000 +eliminated/);
});

test.each([
  [
    [0.6, 0.7, 0.75],
    'Probably. Going from 200 to 300 training rows still improved the accuracy of naive Bayes by 0.050.',
  ],
  [[0.6, 0.7, 0.7005], 'Not clearly.'],
])('a learning curve of %j is read as "%s"', (means, reading) => {
  const points = means.map((mean, step) => ({
    rows: 100 * (step + 1),
    heldOut: { mean, std: 0, folds: [mean] },
    training: 1,
  }));
  expect(prose(page({ learningCurves: [{ trial: best.id, points }] }))).toContain(reading);
});

test('a thousand trials are all listed and charted, in under 3 MB', () => {
  const trials = Array.from({ length: 999 }, (_, index) => {
    const model = { ...rival.params.model, smoothing: index + 2 };
    return { ...rival, id: `t${index}`, rank: index + 2, params: { ...rival.params, model } };
  });
  const report = sections({ trials: [best, ...trials] });
  const markup = renderPage(report);
  const logger = { warn: vi.fn(), info: vi.fn(), debug: vi.fn() };
  for (const spec of report.figures.specs.values()) compile(spec, { logger });
  expect(logger.warn.mock.calls).toEqual([]);
  expect(markup.match(/<svg class="spread"/g)).toHaveLength(1000);
  expect(Buffer.byteLength(markup)).toBeLessThan(3e6);
});

const tested = (difference, pValue) => ({ difference, pValue, interval: [difference - 0.03, difference + 0.03] });
const smoothingEffect = (...others) => ({
  effects: [
    {
      ...{ option: 'model.smoothing', model: 'naiveBayes', groups: 1 },
      values: [
        { value: 1, mean: 0.7, versusFirst: null },
        ...others.map(([value, mean, versusFirst]) => ({ value, mean, versusFirst })),
      ],
    },
  ],
});
const chartRows = (changes, name) => sections(changes).figures.specs.get(name).data.values;

test('"What mattered" quotes a row of its chart', () => {
  const changes = smoothingEffect([2, 0.72, tested(0.02, 0.4)], [3, 0.65, tested(-0.05, 0.01)]);
  expect(prose(page(changes))).toContain('came from smoothing (naive Bayes): 1 scored 0.050 better than 3');
  expect(chartRows(changes, 'effects-of-choices').map(({ difference, verdict }) => [difference, verdict])).toEqual([
    [0.02, 'Could be chance'],
    [-0.05, 'Clear'],
  ]);
  const unclear = smoothingEffect([2, 0.72, tested(0.02, 0.4)], [3, 0.68, tested(-0.02, 0.4)]);
  expect(prose(page(unclear))).toContain('Changing smoothing (naive Bayes) from 1 made no clear difference');
});

test('"What mattered" gives no verdict on what it did not test', () => {
  const changes = smoothingEffect([2, 0.9, null]);
  expect(prose(page(changes))).toMatch(/were not tested.* 2 scored 0\.200 better than 1/);
  expect(prose(page(changes))).not.toMatch(/no clear difference|alone, with a 95% interval/);
  expect(chartRows(changes, 'effects-of-choices')[0].verdict).toBe('Not tested');
});

test('"What mattered" says that it leaves out an outside winner', () => {
  const params = { features: null, resampling: 'none', model: { type: 'predictions', name: 'Big', path: 'big.csv' } };
  const changes = { ...smoothingEffect([2, 0.7, tested(0, 1)]), trials: [{ ...best, kind: 'outside', params }, rival] };
  expect(prose(page(changes))).toContain('The winner, Big, is not a single built-in model');
});

test('a baseline is said to be off the chart only where the chart does not reach it', () => {
  const withBaseline = (interval) => ({
    ...scoring(0.8, interval),
    labelBlind: { strategy: 'constant', label: 'neg', cv: 0.2, test: 0.2, verdict: 'better' },
  });
  expect(prose(page(withBaseline([0.7, 0.9])))).toContain('is off the chart');
  expect(prose(page(withBaseline([0.1, 0.95])))).not.toContain('is off the chart');
});
