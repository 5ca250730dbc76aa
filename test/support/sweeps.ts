// Made-up fits and runs, for testing what comes after fitting.

import seedrandom from 'seedrandom';
import { finalistPredictions } from '../../src/analysis/predictions.js';
import { summarise } from '../../src/analysis/summarise.js';
import { HELD_OUT, rowsWith, TRAINING, UNUSED } from '../../src/data/partition.js';
import { resolveFeatures } from '../../src/features/options.js';
import { evaluate } from '../../src/metrics/evaluate.js';
import { RunWriter } from '../../src/store/run-writer.js';
import { hashOf } from '../../src/support/hash.js';
import { toStrings } from '../../src/support/strings.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';

export const TWO_CLASSES = classScoring({ count: 2, positive: 1, isBinary: true });

export function predictionsFrom(margins, probabilistic = true) {
  return {
    margins: Float32Array.from(margins),
    predicted: Uint16Array.from(margins, (margin) => (margin > 0 ? 1 : 0)),
    probabilistic,
  };
}

/** A completed fit whose scores are those of its margins, but for any given in `scores`. */
export function fitFrom(labels, margins, { scores = {}, ...rest } = {}) {
  const predictions = predictionsFrom(margins);
  const evaluation = evaluate(Int32Array.from(labels), predictions, TWO_CLASSES);
  const heldOut = { ...evaluation, scores: { ...evaluation.scores, ...scores } };
  const facts = { classSizes: [10, 10], features: 50, converged: true, iterations: 3, seconds: 0.5, warnings: [] };
  return { status: 'completed', heldOut, training: heldOut.scores, predictions, ...facts, ...rest };
}

/** Row i is in fold i mod `folds`; the last `testRows` rows are the test set. */
export function partitionsOf(rows, folds, testRows = 0) {
  const roles = (roleOf) => Uint8Array.from({ length: rows }, (_, row) => roleOf(row, row >= rows - testRows));
  return {
    folds: Array.from({ length: folds }, (_, fold) =>
      roles((row, inTest) => (inTest ? UNUSED : row % folds === fold ? HELD_OUT : TRAINING)),
    ),
    test: testRows > 0 ? roles((_, inTest) => (inTest ? HELD_OUT : TRAINING)) : null,
  };
}

/**
 * A sweep over two classes, 2 to 1. Each trial is `{ model, features, resampling, entry, skill, accuracy, fit }`:
 * its margins are noise plus `skill` towards the truth, and `accuracy` sets each fold's score outright.
 */
export function madeUpSweep(specs, { rows = 600, folds = 5, testRows = 0, metric = 'accuracy', classes } = {}) {
  const labels = Int32Array.from({ length: rows }, (_, row) => (row % 3 === 0 ? 1 : 0));
  const partitions = partitionsOf(rows, folds, testRows);
  const trials = specs.map(({ model, features = {}, resampling = 'none', entry = 0, skill = 0.35, ...spec }) => {
    const params = { features: resolveFeatures(features, 'sklearn'), resampling, model: { type: 'svm', ...model } };
    const id = hashOf(params).slice(0, 8);
    const random = seedrandom(spec.noise ?? id);
    const margins = Array.from(labels, (label) => (label ? skill : -skill) + random() - 0.5);
    const fit = (partition, scores) => {
      const held = [...rowsWith(partition, HELD_OUT)];
      const of = (values) => held.map((row) => values[row]);
      return fitFrom(of(labels), of(margins), { scores, ...spec.fit });
    };
    const scoresOn = (fold) => (spec.accuracy ? { accuracy: spec.accuracy[fold] ?? spec.accuracy } : {});
    const foldFits = partitions.folds.map((partition, fold) => fit(partition, scoresOn(fold)));
    return { id, entry, params, folds: foldFits, test: partitions.test && fit(partitions.test, {}) };
  });
  const data = { labels, classes: classes ?? ['no', 'yes'], positive: 1, testOnly: [] };
  return { data, units: labels.map((_, row) => row), ...partitions, metric, seed: 1, trials };
}

export function summaryOf(sweep, fields = {}) {
  const { labels, classes } = sweep.data;
  const testRows = sweep.test ? rowsWith(sweep.test, HELD_OUT).length : 0;
  const folds = sweep.folds.length;
  return {
    ...{ formatVersion: 1, id: 'run', name: 'demo', status: 'completed', startedAt: '2030-01-01T00:00:00.000Z' },
    ...{ dir: '.', report: null, tags: [], note: null, metric: sweep.metric, classes, notes: [], learningCurves: [] },
    data: {
      ...{
        kind: 'singleLabel',
        path: 'demo.csv',
        format: 'csv',
        encoding: 'utf-8',
        columns: ['text', 'label'],
        text: ['text'],
      },
      ...{ label: 'label', id: null, rows: labels.length, positive: classes[1], hash: hashOf(labels) },
      classes: Object.fromEntries(classes.map((name, label) => [name, labels.filter((own) => own === label).length])),
      dropped: { noLabel: 0, noText: 0 },
    },
    split: {
      ...{ trainingRows: labels.length - testRows, testRows, folds, heldOutRatio: folds ? 1 / (folds - 1) : null },
      ...{ foldsHash: folds ? hashOf(...sweep.folds) : null, testHash: sweep.test && hashOf(sweep.test) },
    },
    fits: { computed: sweep.trials.length * folds, cached: 0 },
    refits: { computed: 0, cached: 0 },
    seconds: { total: 1, reading: 0, fitting: 1 },
    provenance: {
      ...{ command: null, folder: '.', dataDir: '.', git: null, workers: 1 },
      versions: { textsweep: '0.1.0', numerics: 1, node: '20' },
      machine: { platform: 'linux x64', cpu: 'made up', cores: 1, memoryBytes: 2 ** 30 },
    },
    ...summarise(sweep),
    ...fields,
  };
}

/** Stores a sweep as a run, and returns its summary. */
export function storeRun(results, sweep, { experiment = {}, ...fields } = {}) {
  const writer = new RunWriter(results, fields.name ?? 'demo', (message) => {
    throw new Error(message);
  });
  const run = summaryOf(sweep, { id: writer.id, dir: writer.dir, startedAt: writer.startedAt, ...fields });
  const ids = toStrings(Array.from(sweep.data.labels, (_, row) => `r${row}`));
  writer.saveExperiment(experiment);
  writer.savePredictions({ ids, classes: run.classes }, finalistPredictions(sweep, run.finalists));
  writer.save(run);
  return run;
}
