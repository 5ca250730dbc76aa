import { describe, expect, test } from 'vitest';
import { HELD_OUT } from '../../src/data/partition.js';
import { FitCache } from '../../src/store/fit-cache.js';
import { toStrings } from '../../src/support/strings.js';
import { Evaluator } from '../../src/sweep/evaluator.js';
import { scratch } from '../support/cli.js';
import { planOf } from '../support/experiments.js';
import { fitFrom, partitionsOf } from '../support/sweeps.js';

const { folds } = partitionsOf(6, 3);
const trialsOf = (lines) => planOf(`data: a.csv\n${lines}`).trials;
const columns = (used, unused = 'x') =>
  Object.entries({ used, unused }).map(([name, value]) => ({ name, values: toStrings([value]) }));
const DATASET = { summary: { hash: 'data' }, classes: ['a', 'b'], positive: 1, testOnly: [], columns: columns('a') };
const newCache = () => new FitCache(scratch(), expect.unreachable);

/** An evaluator whose executor records its tasks, and fails every majority model. */
function harness(setting = {}) {
  const tasks = [];
  const resultOf = ({ model, explain }) =>
    model.type === 'majority'
      ? { status: 'failed', error: 'no' }
      : fitFrom([0, 1], [-1, 1], explain ? { explanation: { terms: null, mistakes: [] } } : {});
  const executor = { run: async (task) => tasks.push(task) && task.fits.map(resultOf) };
  const evaluator = new Evaluator({ dataset: DATASET, seed: 1, metric: 'accuracy', executor, cache: null, ...setting });
  const counter = { computed: 0, cached: 0 };
  const ask = (trials, { partitions = [folds[0]], explain = false } = {}) => {
    const requests = trials.flatMap((trial) => partitions.map((partition) => ({ trial, partition, explain })));
    return evaluator.evaluate(requests, counter, (fit) => fit);
  };
  return { tasks, counter, ask };
}

test('quick models share a task for each features and fold, and slow ones get their own', async () => {
  const { tasks, ask } = harness();
  const models = 'models: [naiveBayes, linearSvc, { type: randomForest, numTrees: [1, 2, 3] }]';
  await ask(trialsOf(`${models}\nfeatures: { ngrams: [1, 2] }\nresampling: [none, oversample]`), { partitions: folds });
  const contents = tasks.map(({ fits }) => fits.map(({ model }) => model.type[0]).join(''));
  expect(contents).toEqual(Array.from({ length: 2 * 3 }, () => ['nlnl', 'rrr', 'rrr']).flat());
});

test('with many classes each linear model gets a task, and the Bayes models share one', async () => {
  const classes = Array.from({ length: 60 }, (_, at) => `c${at}`);
  const { tasks, ask } = harness({ dataset: { ...DATASET, classes } });
  await ask(trialsOf('models: [naiveBayes, complementNaiveBayes, { type: linearSvc, C: [0.1, 1] }]'));
  expect(tasks.map(({ fits }) => fits.map(({ model }) => model.type[0]).join(''))).toEqual(['nc', 'l', 'l']);
});

test('a fit that is asked for twice, at once or later, is computed once', async () => {
  const { tasks, counter, ask } = harness();
  const trials = trialsOf('models: naiveBayes');
  await Promise.all([ask([...trials, ...trials]), ask(trials)]);
  await ask(trials, { partitions: [folds[0].slice()] });
  expect(tasks.flatMap(({ fits }) => fits)).toHaveLength(1);
  expect(counter).toEqual({ computed: 1, cached: 0 });
});

test('past its memory limit a result is let go, and read back from the cache', async () => {
  const trials = trialsOf('models: naiveBayes');
  for (const [cache, expectedTasks] of [
    [null, 2],
    [newCache(), 1],
  ]) {
    const { tasks, ask } = harness({ cache, memoryBytes: 0 });
    expect(await ask(trials)).toEqual(await ask(trials));
    expect(tasks).toHaveLength(expectedTasks);
  }
});

describe('across runs', () => {
  const FEATURES = 'features: { columns: [{ column: used, encoding: oneHot }] }';
  const trials = trialsOf(`${FEATURES}\nmodels: { type: naiveBayes, threshold: [default, tuned] }`);

  test.for([
    ['nothing', {}, 0],
    ['a column that is not used', { dataset: { ...DATASET, columns: columns('a', 'y') } }, 0],
    ['the metric', { metric: 'f1' }, 1],
    ['the seed', { seed: 2 }, 2],
    ['the data', { dataset: { ...DATASET, summary: { hash: 'edited' } } }, 2],
    ['the positive class', { dataset: { ...DATASET, positive: 0 } }, 2],
    ['a column that is used', { dataset: { ...DATASET, columns: columns('b') } }, 2],
  ])('changing %s computes only the fits that depend on it', async ([, change, computed]) => {
    const cache = newCache();
    await harness({ cache }).ask(trials);
    const second = harness({ cache, ...change });
    await second.ask(trials);
    expect(second.counter).toEqual({ computed, cached: 2 - computed });
  });

  test('an explained fit serves a plain request, and not the other way round', async () => {
    for (const explain of [true, false]) {
      const cache = newCache();
      await harness({ cache }).ask(trials, { explain });
      const second = harness({ cache });
      await second.ask(trials, { explain: !explain });
      expect(second.counter.computed).toBe(explain ? 0 : 2);
    }
  });

  test('a failed fit is tried again', async () => {
    const cache = newCache();
    for (const { ask, counter } of [harness({ cache }), harness({ cache })]) {
      await ask(trialsOf('models: majority'));
      expect(counter.computed).toBe(1);
    }
  });
});

test('a fit that was cached before a metric existed gets its score, with no new fit', async () => {
  const fit = fitFrom([0, 1], [-1, 1]);
  const without = ({ kappa: _, ...scores }) => scores;
  const older = {
    ...fit,
    heldOut: { ...fit.heldOut, scores: without(fit.heldOut.scores) },
    training: without(fit.training),
  };
  const labels = new Int32Array(6);
  labels[folds[0].lastIndexOf(HELD_OUT)] = 1;
  const { tasks, ask } = harness({ dataset: { ...DATASET, labels }, cache: { read: () => ({ get: () => older }) } });
  const [{ heldOut, training }] = await ask(trialsOf('models: naiveBayes'));
  expect([tasks.length, heldOut.scores.kappa, training.kappa]).toEqual([0, 1, null]);
});

test('with many classes a fit keeps its highest margins and its true one, alike when new and when cached', async () => {
  const classes = Array.from({ length: 200 }, (_, at) => `c${at}`);
  const margins = Float32Array.from({ length: 400 }, (_, at) => (at % 200 === 7 ? -1e30 : (at * 37) % 200));
  const whole = {
    ...fitFrom([0, 1], [-1, 1]),
    predictions: { predicted: new Uint16Array(2), margins, probabilistic: false },
  };
  const setting = { dataset: { ...DATASET, classes, labels: new Int32Array(6).fill(1) }, cache: newCache() };
  let fitted = 0;
  const executor = { run: async () => ++fitted && [whole] };
  const marginsWith = async (drops) => {
    const [fit] = await harness({ ...setting, executor, dropsLowMargins: () => drops }).ask(
      trialsOf('models: naiveBayes'),
    );
    return [...fit.predictions.margins];
  };
  // The margins are 0 to 199, bar the 59 of the absent class. The true class has 37.
  const mean = Math.fround(((179 * 180) / 2 - 59) / 179);
  const expected = Array.from(margins, (margin) => (margin >= 180 || margin === 37 || margin < 0 ? margin : mean));
  expect([await marginsWith(true), await marginsWith(true), fitted]).toEqual([expected, expected, 1]);
  expect([await marginsWith(false), fitted]).toEqual([[...margins], 2]);
});
