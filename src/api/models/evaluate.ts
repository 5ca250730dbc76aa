import { resolve } from 'node:path';
import type { Check } from '../../analysis/run/checks.js';
import type { Slicing } from '../../analysis/run/slices.js';
import type { Division } from '../../checks/divisions.js';
import { byColumn, byLength } from '../../checks/divisions.js';
import type { DriftCounts } from '../../checks/drift.js';
import { addCounts, countBatch, noCounts, reportDrift } from '../../checks/drift.js';
import { scoreSlices } from '../../checks/slices.js';
import type { Dataset } from '../../data/dataset.js';
import { DataOptionError } from '../../data/errors.js';
import { classesIn, relabelled } from '../../data/labels.js';
import { lossesAmong } from '../../data/losses.js';
import type { DataOptions } from '../../data/options.js';
import { firstSimilarRows } from '../../data/similar-rows.js';
import { classFinder } from '../../execution/answers/answers.js';
import { dataOverrides } from '../../experiment/overrides.js';
import { slicedColumns } from '../../experiment/report-options.js';
import { cellReader } from '../../features/side-columns.js';
import { ONE_LABEL_A_CELL } from '../../io/labels/sets.js';
import { loadDataset } from '../../io/load.js';
import { isBetter } from '../../metrics/direction.js';
import { evaluate } from '../../metrics/evaluate.js';
import { Jackknife } from '../../metrics/intervals.js';
import { metricsFor } from '../../metrics/table.js';
import type { Interval, Metric, ScoredRows } from '../../metrics/types.js';
import { concatPredictions, type Predictions, withClasses } from '../../predict/decisions/predictions.js';
import type { StoredModel } from '../../predict/file/format.js';
import type { NewRows } from '../../predict/predictor.js';
import { sideColumnsOf } from '../../predict/predictor.js';
import { InputError, messageOf } from '../../support/errors.js';
import { type MessageLists, Messages } from '../../support/messages.js';
import { stringAt } from '../../support/strings.js';
import { counted, listed } from '../../support/wording.js';
import type { Target } from '../../targets/common/target.js';
import { targetOf } from '../../targets/kinds.js';
import type { PredictedBatch } from './batches.js';
import { predictBatches } from './batches.js';
import type { ModelChoice } from './export.js';
import { checkSameKind } from './label-options.js';
import { modelNamed } from './open-model.js';
import { UnseenCategories } from './unseen-categories.js';

const BATCH_ROWS = 500;
/** For a model file that does not say what ranked it. */
const USUAL_METRIC = 'f1Macro';

export interface EvaluateRequest extends ModelChoice {
  /** A model file, or a run. */
  readonly model: string;
  readonly file: string;
  /** Where the file names its columns otherwise than the training data did. */
  readonly text?: readonly string[];
  readonly label?: string;
  /** How to read the file, each as `data.option=value`. */
  readonly set?: readonly string[];
  readonly metric?: Metric;
  readonly failUnder?: number;
  readonly failOnShift?: boolean;
  /** Columns to break the score down by. */
  readonly slice?: readonly string[];
}

interface Scored {
  readonly score: number;
  /** 95%. */
  readonly interval: Interval | null;
}

/** What `evaluate --json` prints. */
export interface ModelEvaluation extends MessageLists {
  readonly formatVersion: 1;
  readonly run: string;
  readonly trial: string;
  readonly rows: number;
  readonly metric: Metric;
  /** Each metric that applies. */
  readonly scores: Readonly<Partial<Record<Metric, Scored>>>;
  /** Its score in `metric` when it was made; null if the model does not know it. */
  readonly original: (Scored & { readonly on: 'test' | 'cv' }) | null;
  /** Null without `failUnder`. */
  readonly passed: boolean | null;
  /** Just `shift`: whether the rows are unlike those that the model was judged on. */
  readonly checks: readonly Check[];
  /** By the columns that were asked for, and by length. Empty if none was. */
  readonly slices: readonly Slicing[];
}

function readRows(model: StoredModel, request: EvaluateRequest): Promise<Dataset> {
  // Which labels are rare was settled by the training rows.
  const {
    positive: _,
    minLabelRows: __,
    ...trained
  } = (model.labelOptions ?? ONE_LABEL_A_CELL) as Partial<DataOptions>;
  const label = request.label ?? trained.label ?? model.columns.label;
  // The model knows its second table by name alone, and new rows have theirs beside them.
  const join = trained.join && { ...trained.join, path: resolve(request.file, '..', trained.join.path) };
  const options = {
    ...trained,
    join,
    text: [...(request.text ?? model.columns.text)],
    label,
    ...dataOverrides(request.set ?? []),
  };
  const columns = [...sideColumnsOf(model), ...slicedColumns(request.slice)];
  return loadDataset({
    options: { ...options, path: resolve(request.file) },
    folders: ['.'],
    seed: 0,
    columns,
    isForScoring: true,
    keepsReading: true,
  }).catch((error: unknown) => {
    const role = error instanceof DataOptionError ? error.option[1] : undefined;
    if ((role !== 'text' && role !== 'label') || request[role] !== undefined) throw error;
    throw new InputError(`${messageOf(error)}\nThe model's ${role} column was assumed. Name another with --${role}.`);
  });
}

/** The rows' labels among the model's classes, and after those any that it lacks. */
function alignLabels(
  model: StoredModel,
  data: Dataset,
  { note, warn }: Messages,
): ScoredRows<Target> & { classes: string[] } {
  const find = classFinder(model.classes);
  const { positive, minLabelRows } = (model.labelOptions ?? {}) as Partial<DataOptions>;
  const lacked = data.classes.filter((name) => find(name) === undefined);
  if (lacked.length === data.classes.length) {
    throw new InputError(
      `No label of ${data.summary.path} is a class of the model. It has ${listed(lacked, 6)}, and the model has ` +
        `${listed(model.classes, 6)}. Name the column with --label, or rename them with --set data.labels.<old>=<new>.`,
    );
  }
  const leavesOut = minLabelRows !== undefined && !targetOf(data).isExclusive;
  if (leavesOut && lacked.length > 0)
    note(`Left out ${counted(lacked.length, 'label')}, as data.minLabelRows did in training: ${listed(lacked, 6)}.`);
  const unknown = leavesOut ? [] : lacked;
  const places = data.classes.map(
    (name) => find(name) ?? (leavesOut ? -1 : model.classes.length + unknown.indexOf(name)),
  );
  const strange = data.labels.filter((label) =>
    classesIn(data, label).some((own) => places[own] >= model.classes.length),
  );
  if (strange.length > 0)
    warn(`The model cannot give ${listed(unknown, 6)}, so that is a mistake in ${counted(strange.length, 'row')}.`);
  const { labels, ...meaning } = relabelled(data, places);
  const classes = [...model.classes, ...unknown];
  const target = targetOf({
    ...meaning,
    ...lossesAmong(model, [...classes.keys()]),
    classes,
    positive: find(positive) ?? (model.classes.length === 2 ? 1 : null),
    testOnly: unknown.map((_, at) => model.classes.length + at),
  });
  return { labels, target, classes, units: firstSimilarRows(data.texts) };
}

async function predictAll(
  model: StoredModel,
  data: Dataset,
  request: EvaluateRequest,
  messages: Messages,
): Promise<{ given: Predictions; drift: DriftCounts }> {
  const cellAt = cellReader(data);
  const rows = data.labels.length;
  function* batches(): Generator<NewRows> {
    for (let first = 0; first < rows; first += BATCH_ROWS) {
      const texts = Array.from({ length: Math.min(BATCH_ROWS, rows - first) }, (_, row) =>
        stringAt(data.texts, first + row),
      );
      yield { texts, cellAt: (column, row) => cellAt(column, first + row) };
    }
  }
  const stream = { batches: batches(), expected: { rows, bytes: data.texts.offsets[rows] } };
  const parts: PredictedBatch['predictions'][] = [];
  let drift = noCounts(model);
  for await (const batch of await predictBatches(model, stream, request, messages)) {
    parts.push(batch.predictions);
    drift = addCounts(drift, countBatch(model, batch));
  }
  const unseen = new UnseenCategories(model);
  unseen.add(cellAt, rows);
  unseen.report(messages);
  const unknown = parts.reduce((sum, { isKnown }) => sum + isKnown.filter((known) => !known).length, 0);
  if (unknown > 0) messages.note(`The model knows no word of ${counted(unknown, 'text')}.`);
  return { given: concatPredictions(parts), drift };
}

function divisionsFor({ texts, labels, columns }: Dataset, names: readonly string[]): Division[] {
  const rows = Int32Array.from(labels.keys());
  const named = columns.filter(({ name }) => names.includes(name));
  return [...named.map(({ name, values }) => byColumn(values, rows, { column: name })), byLength(texts, rows)];
}

export async function evaluateModel(request: EvaluateRequest): Promise<ModelEvaluation> {
  const messages = new Messages(request);
  const model = await modelNamed(request.model, request, messages);
  const { run, trial, scored, dataHash } = model.origin;
  const data = await readRows(model, request);
  messages.add(data);
  checkSameKind(model, data, request.file);
  if (data.summary.hash === dataHash)
    messages.warn('These are the rows of its own run, so most trained it, and the scores flatter it.');
  const rows = alignLabels(model, data, messages);
  const { given, drift } = await predictAll(model, data, request, messages);
  const predictions = withClasses(given, [...model.classes.keys()], rows.target.count);
  const shift = reportDrift(model, drift, messages, request.failOnShift);

  const metric = request.metric ?? ((scored?.metric ?? USUAL_METRIC) as Metric);
  const all = evaluate(rows.labels, predictions, rows.target).scores;
  const scores = metricsFor(rows.target, metric).flatMap((own) => {
    const score = all[own];
    return score === null ? [] : [[own, { score, interval: new Jackknife(rows, own).interval(predictions) }] as const];
  });
  const { failUnder } = request;
  if (all[metric] === null && (failUnder !== undefined || request.metric)) {
    throw new InputError(
      `${metric} does not apply to this model on these rows. Give --metric one of ${scores.map(([own]) => own).join(', ')}.`,
    );
  }
  const original = scored?.metric === metric ? { score: scored.score, interval: scored.interval, on: scored.on } : null;
  const passed = failUnder === undefined ? null : !isBetter(metric, failUnder, all[metric]);
  return {
    formatVersion: 1,
    run,
    trial,
    rows: rows.labels.length,
    metric,
    scores: Object.fromEntries(scores),
    original,
    passed,
    checks: [shift],
    slices: request.slice?.length
      ? scoreSlices({ scored: rows, predictions, metric, classes: rows.classes }, divisionsFor(data, request.slice))
      : [],
    ...messages.lists(),
  };
}
