// What a refitted model gets from its folds: a confidence scale, a profile of its rows, and with a size limit the cost of that.

import { joinHeldOut } from '../../analysis/predictions.js';
import { scoredRows } from '../../analysis/run/held-out-rows.js';
import type { Trial } from '../../analysis/run/summary.js';
import { profileRows } from '../../checks/drift.js';
import { HELD_OUT, type Partition, rowsWith } from '../../data/partition.js';
import type { TrialParams } from '../../experiment/trial.js';
import { embeddingsOf } from '../../features/embeddings.js';
import type { FeatureOptions } from '../../features/options.js';
import { cellReader } from '../../features/side-columns.js';
import { shrink } from '../../fit/shrink.js';
import { scoreRows } from '../../metrics/evaluate.js';
import { meanOf } from '../../metrics/significance.js';
import type { Metric } from '../../metrics/types.js';
import { combine } from '../../predict/decisions/combine.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { pickPredictions } from '../../predict/decisions/predictions.js';
import type { Embed } from '../../predict/features/encoding.js';
import type { RowProfile, StoredModel } from '../../predict/file/format.js';
import { withFullArrays } from '../../predict/file/small-arrays.js';
import { predictor } from '../../predict/predictor.js';
import type { Messages } from '../../support/messages.js';
import { randomStream, shuffle } from '../../support/random.js';
import { stringAt } from '../../support/strings.js';
import { foldsOf, type OutOfFold, outOfFold } from '../../sweep/out-of-fold.js';
import { targetOf } from '../../targets/kinds.js';
import { LEXICON } from '../../text/lexicon.js';
import { scannedNumbering } from '../../text/scanned-numbering.js';
import type { EvaluatingOptions } from '../stored/evaluating.js';
import { withEvaluator } from '../stored/evaluating.js';
import type { ReopenedRun } from '../stored/reopen.js';

/** Announces some fits, and gives what to call as each ends. */
export type FitCounting = (fits: number) => () => void;

export function fitCounting({ progress }: Messages): FitCounting {
  const work = { unit: 'fits', done: 0, total: 0 };
  return (fits) => {
    work.total += fits;
    progress({ ...work });
    return () => progress({ ...work, done: ++work.done });
  };
}

const rowsOf = ({ dataset, split }: ReopenedRun, rows: Int32Array) =>
  scoredRows({ data: dataset, units: split.units }, rows);

const PROFILED_ROWS = 10_000;

export function profileOf(
  { dataset, split }: ReopenedRun,
  { rows, predictions }: OutOfFold,
  confidence?: ConfidenceScale,
): RowProfile {
  const places = shuffle(Int32Array.from(rows.keys()), randomStream(0, 'profile')).slice(0, PROFILED_ROWS);
  const texts = Array.from(places, (place) => stringAt(dataset.texts, rows[place]));
  const units = places.map((place) => split.units[rows[place]]);
  return profileRows(
    { classes: dataset.classes, confidence },
    { texts, predictions: pickPredictions(predictions, places) },
    units,
  );
}

type FromFolds = Required<Pick<StoredModel, 'confidence' | 'profile'>>;

function scaleFrom(run: ReopenedRun, heldOut: OutOfFold): FromFolds {
  const confidence = targetOf(run.dataset).fitConfidence(rowsOf(run, heldOut.rows).labels, heldOut.predictions);
  return { confidence, profile: profileOf(run, heldOut, confidence) };
}

/** A scale has two numbers, which this many rows settle. */
const ROWS_FOR_A_SCALE = 5000;

/** A run that had no folds has none cached, so only as many are fitted as a scale needs. */
function foldsForScale(run: ReopenedRun): readonly Partition[] {
  const folds = foldsOf(run);
  return run.split.folds.length > 0
    ? folds
    : folds.slice(-Math.ceil(ROWS_FOR_A_SCALE / rowsWith(folds[0], HELD_OUT).length));
}

/** From the members' out-of-fold predictions, most of which the run has cached. */
export function confidenceOf(
  run: ReopenedRun,
  { combiner }: Pick<StoredModel, 'combiner'>,
  members: readonly Trial[],
  options: EvaluatingOptions & { readonly counting?: FitCounting },
  messages: Messages,
): Promise<FromFolds> {
  const folds = foldsForScale(run);
  const onFit = options.counting?.(folds.length * members.length);
  return withEvaluator(run, options, messages, async (evaluator) => {
    const parts = await Promise.all(
      members.map((trial) => outOfFold(evaluator, { ...trial, params: trial.params as TrialParams }, folds, onFit)),
    );
    const all = parts.map(({ predictions }) => predictions);
    return scaleFrom(run, { rows: parts[0].rows, predictions: combiner ? combine(combiner, all) : all[0] });
  });
}

/** As a user's program would predict these rows, with the vectors that the run already has. */
function predictRows({ dataset }: ReopenedRun, model: StoredModel, rows: Int32Array): Predictions {
  const embed: Embed = (_, embedding) => {
    const set = model.features.find((own) => own.embedding === embedding);
    const all = embeddingsOf(dataset, set?.options as FeatureOptions)?.vectors ?? new Float32Array();
    const { dimensions } = embedding;
    const vectors = new Float32Array(rows.length * dimensions);
    for (const [at, row] of rows.entries())
      vectors.set(all.subarray(row * dimensions, (row + 1) * dimensions), at * dimensions);
    return vectors;
  };
  const cellAt = cellReader(dataset);
  const texts = Array.from(rows, (row) => stringAt(dataset.texts, row));
  return predictor(
    model,
    LEXICON,
    embed,
    scannedNumbering,
  )({ texts, cellAt: (column, at) => cellAt(column, rows[at]) });
}

/** The run's metric over the folds, with each fold's model whole and shrunk to the same limit. */
export interface ShrinkingCost {
  readonly metric: Metric;
  readonly folds: number;
  readonly whole: number | null;
  readonly shrunk: number | null;
}

export function shrinkOnFolds(
  run: ReopenedRun,
  fitTo: (partition: Partition) => StoredModel,
  maxBytes: number,
  counting: FitCounting,
): { cost: ShrinkingCost } & FromFolds {
  const { metric } = run.experiment;
  const folds = foldsOf(run);
  const onFit = counting(folds.length);
  const parts = folds.map((fold) => {
    const whole = fitTo(fold);
    const rows = rowsWith(fold, HELD_OUT);
    const scored = rowsOf(run, rows);
    const both = [whole, withFullArrays(shrink(whole, maxBytes))].map((model) => predictRows(run, model, rows));
    onFit();
    return { predictions: both[1], scores: both.map((own) => scoreRows(scored, own, metric)) };
  });
  const [whole, shrunk] = [0, 1].map((side) => {
    const scores = parts.flatMap((part) => part.scores[side] ?? []);
    return scores.length > 0 ? meanOf(scores) : null;
  });
  const joined = joinHeldOut(
    folds,
    parts.map(({ predictions }) => predictions),
  );
  return { cost: { metric, folds: folds.length, whole, shrunk }, ...scaleFrom(run, joined) };
}
