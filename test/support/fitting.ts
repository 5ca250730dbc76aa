import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HELD_OUT, TRAINING } from '../../src/data/partition.js';
import { countBlocks } from '../../src/features/counts.js';
import { resolveFeatures } from '../../src/features/options.js';
import { speller } from '../../src/features/spelling.js';
import { prepareFold } from '../../src/fit/fold.js';
import { runTask } from '../../src/fit/run-task.js';
import { resolveModel } from '../../src/models/registry.js';
import { blockPlans } from '../../src/predict/features/block-plan.js';
import { sideFeatureNames } from '../../src/predict/features/side-columns.js';
import { toStrings } from '../../src/support/strings.js';
import { targetOf } from '../../src/targets/kinds.js';
import { projectRoot } from './requirements.js';

/** Made by test/fixtures/make-sklearn-small.py. */
export const sklearn = JSON.parse(readFileSync(join(projectRoot, 'test/fixtures/sklearn-small.json'), 'utf8'));

export const sklearnRows = (classes) =>
  sklearn.texts.map((text, row) => ({ text, label: String(Math.min(sklearn.labels[row], classes - 1)) }));

/** Rows are { text, label } and any side columns. The first `trainingRows` train, and the rest are held out. */
export function setUp(rows, { trainingRows = rows.length, features = {}, conventions = 'sklearn' } = {}) {
  const classes = [...new Set(rows.map(({ label }) => label))].sort();
  const data = {
    texts: toStrings(rows.map(({ text }) => text)),
    labels: Int32Array.from(rows, ({ label }) => classes.indexOf(label)),
    classes,
    positive: classes.length === 2 ? 1 : null,
    testOnly: [],
    columns: Object.keys(rows[0]).map((name) => ({ name, values: toStrings(rows.map((row) => row[name])) })),
  };
  const options = resolveFeatures(features, conventions);
  const context = {
    data,
    target: targetOf(data),
    blocks: countBlocks(blockPlans(options), data.texts),
    features: options,
    seed: 1,
  };
  return { context, partition: Uint8Array.from(rows, (_, row) => (row < trainingRows ? TRAINING : HELD_OUT)) };
}

export const requestFor = ({ resampling = 'none', explain = false, ...model }, conventions = 'sklearn') => ({
  resampling,
  explain,
  model: resolveModel(model, conventions),
});

/** Runs one task on this thread. */
export function fitAll(rows, models, setting = {}) {
  const { context, partition } = setUp(rows, setting);
  const fits = models.map((model) => requestFor(model, setting.conventions));
  const { data, blocks, features, seed } = context;
  return runTask(data, blocks, { features, partition, seed, metric: setting.metric ?? 'accuracy', fits });
}

/** A fold, its columns' names, and its rows as { name: value }. */
export function foldOf(rows, setting) {
  const { context, partition } = setUp(rows, setting);
  const fold = prepareFold(context, partition);
  const all = [];
  context.blocks.forEach((block, index) => {
    const spell = speller(block);
    fold.vocabulary.columnOf[index].forEach((column, term) => {
      if (column >= 0) all[column] = spell(term).replace(/^“|”$/g, '');
    });
  });
  for (const [index, name] of sideFeatureNames(fold.encoders).entries())
    all[fold.vocabulary.firstSideColumn + index] = name;
  const names = all.filter((_, column) => !fold.choice || fold.choice[column] >= 0);
  const rowsOf = ({ rows: count, rowStarts, indices, values }) =>
    Array.from({ length: count }, (_, row) =>
      Object.fromEntries(
        Array.from(indices.subarray(rowStarts[row], rowStarts[row + 1]), (column, at) => [
          names[column],
          values[rowStarts[row] + at],
        ]),
      ),
    );
  return { fold, names, training: rowsOf(fold.training.matrix), heldOut: rowsOf(fold.heldOut) };
}
