// Throughout this file, textsweep has gained a feature option and a model option since the release.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { run as runWithoutThem } from '../../dist/index.js';
import { compareWithOriginal } from '../../src/analysis/reproduction.js';
import { run } from '../../src/api/index.js';
import { trialId } from '../../src/experiment/identity.js';
import { resolveFeatures } from '../../src/features/options.js';
import { readModel } from '../../src/store/model-file.js';
import { openSummary } from '../../src/store/runs.js';
import { pack } from '../../src/support/pack.js';
import { numbersOf, project } from '../support/experiments.js';
import { releasedProject, releasedRun } from '../support/release.js';

vi.mock('../../src/features/options.js', async (original) => {
  const real = await original();
  return { ...real, resolveFeatures: (...given) => ({ accents: 'keep', ...real.resolveFeatures(...given) }) };
});
vi.mock('../../src/models/naive-bayes.js', async (original) => {
  const { naiveBayes } = await original();
  return { naiveBayes: { ...naiveBayes, resolve: (...given) => ({ priors: [], ...naiveBayes.resolve(...given) }) } };
});

const ADDED = { features: { accents: 'keep' }, model: { priors: [] } };

test("new options change no id, score or cache key of the release's experiment", async () => {
  const folder = releasedProject();
  const options = { results: join(folder, 'results'), report: false, workers: 1 };
  await runWithoutThem(join(folder, 'tickets.yaml'), options);
  const today = await run(join(folder, 'tickets.yaml'), options);
  expect(today.trials[0].params).toMatchObject(ADDED);
  expect(numbersOf(today)).toMatchObject(numbersOf(releasedRun));
  expect([today.fits.computed, today.refits.computed]).toEqual([0, 0]);
  expect(compareWithOriginal(openSummary(options.results, 'old'), today).matches).toBe(true);
});

test('old runs are loaded with the new defaults', () => {
  expect(openSummary(join(releasedProject(), 'results'), 'old').trials[0].params).toMatchObject(ADDED);
});

test('a model file that lacks a term option is loaded with the default that a run has', () => {
  const path = join(releasedProject(), 'ensemble.model');
  const model = readModel(path);
  const { columns, ...defaults } = resolveFeatures({}, 'sklearn');
  writeFileSync(
    path,
    pack({ ...model, features: model.features.map((set) => ({ ...set, options: { columns: set.options.columns } })) }),
  );
  const { columns: _, ...loaded } = readModel(path).features[0].options;
  expect(loaded).toMatchObject({ tokenizer: 'word', stem: 'none' });
  expect(defaults).toMatchObject(loaded);
});

test('a new option counts in the id once it leaves its default', () => {
  const { id, params } = releasedRun.trials[0];
  const idWith = (part, options) => trialId({ ...params, [part]: { ...params[part], ...options } });
  expect([idWith('features', ADDED.features), idWith('model', ADDED.model)]).toEqual([id, id]);
  expect(new Set([id, idWith('features', { accents: 'strip' }), idWith('model', { priors: [1] })]).size).toBe(3);
});

test.for([
  { features: { stem: [true, 'porter'], ngrams: [1, '1', '1-1'] } },
  { features: { stem: [false, 'none'], minDf: [0, 1], maxDf: [1, 'none'], hashPerLength: [true, false] } },
  {
    features: {
      weighting: 'binary',
      sublinearTf: [true, false],
      extraStopwords: [
        ['w1', 'w2'],
        ['w2', 'w1'],
      ],
    },
  },
  { resampling: ['smote', { type: 'smote', ratio: 1, neighbours: 5 }], models: ['decisionTree'] },
])('the spellings in %j are fitted once, and score as each does alone', async (spellings) => {
  const folder = project({ models: ['naiveBayes'], split: { test: 'none', folds: 3 }, ...spellings });
  const sweep = (options) =>
    runWithoutThem(join(folder, 'sweep.json'), {
      results: join(folder, 'results'),
      report: false,
      workers: 1,
      ...options,
    });
  const progress = [];
  const { trials, fits } = await sweep({ onProgress: (now) => progress.push(now) });
  expect(new Set(trials.map(({ id }) => id)).size).toBeGreaterThan(1);
  expect(fits).toEqual({ computed: 3, cached: 0 });
  expect(progress.at(-1)).toMatchObject({ done: 3, total: 3 });
  const { features, resampling } = trials.at(-1).params;
  const set = [`features=${JSON.stringify(features)}`, `resampling=${JSON.stringify(resampling)}`];
  const [alone] = (await sweep({ set, cache: false })).trials;
  for (const trial of trials) expect(trial.cv).toEqual(alone.cv);
});
