// Multi-label data as one yes-or-no problem for each label, all over one matrix.

import { classesOf } from '../data/dataset.js';
import { type LabelSets, membersOf } from '../data/label-sets.js';
import { type Partition, rowsWith, TRAINING } from '../data/partition.js';
import { scoped, zeros } from '../kernels/arena.js';
import { needsMargins } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import { fitLabelCalibration } from '../models/calibration.js';
import { isTuned, needsInnerFolds } from '../models/common-options.js';
import { tuneLabelOffsets } from '../models/label-thresholds.js';
import { marginsOf } from '../models/margins.js';
import type { Fit, PendingFit } from '../models/model.js';
import { definitionOf, type ModelOptions } from '../models/registry.js';
import { solveLinear } from '../models/solvers/solve.js';
import { NEVER } from '../predict/decisions/absent-classes.js';
import { calibratedByLabel, type Decision } from '../predict/decisions/decision.js';
import { columnCount, type SparseMatrix } from '../predict/features/matrix.js';
import type { LinearModel } from '../predict/scoring/margins.js';
import { BATCH_BYTES, withClassWeights } from './fit-models.js';
import { type FitContext, type Fold, labelsOf, prepareFold } from './fold.js';
import { innerPartitions, nothingToTune } from './inner-folds.js';

const LANES = 8;
const MAX_LABELS_AT_ONCE = 128;

/** What a model's fits for all the labels have in common. */
export interface LabelFits {
  readonly probabilistic: boolean;
  readonly converged: boolean;
  readonly iterations: number | null;
  /** Each label's training rows. */
  readonly sizes: readonly number[];
}

/** The models of some labels. Their weights live in the arena, until the call returns. */
export type UseModels = (labels: readonly number[], models: readonly LinearModel[]) => void;

function startFit(
  { data, seed }: FitContext,
  { training }: Fold,
  model: ModelOptions,
  label: number,
  members: readonly number[],
): Fit | PendingFit {
  const { matrix } = training;
  if (members.length === 0 || members.length === matrix.rows) {
    const weights = [zeros(Float32Array, columnCount(matrix))];
    return {
      model: { kind: 'linear', weights, intercepts: [members.length === 0 ? NEVER : -NEVER], probabilistic: true },
    };
  }
  const labels = zeros(Int32Array, matrix.rows);
  for (const row of members) labels[row] = 1;
  const own = withClassWeights({ ...training, labels, classCount: 2 }, model.classWeight, ['', data.classes[label]]);
  return definitionOf(model.type).fit(own, model, seed);
}

/** Fits a model to each of `labels`, a batch at a time. No label's model depends on the others. */
export function fitLabels(
  context: FitContext,
  fold: Fold,
  model: ModelOptions,
  use: UseModels,
  labels: readonly number[] = fold.present,
): LabelFits {
  const { matrix } = fold.training;
  const members = membersOf(fold.training.labels, context.data.labelSets as LabelSets, fold.present.length);
  // Labels of like size take about as many passes, and so waste the fewest lanes.
  const bySize = labels.toSorted((a, b) => members[b].length - members[a].length);
  const lanes = Math.floor(BATCH_BYTES / (20 * columnCount(matrix) + 8 * matrix.rows) / LANES);
  const size = Math.min(MAX_LABELS_AT_ONCE, LANES * Math.max(1, lanes));
  const facts: (Fit['convergence'] & object)[] = [];
  let probabilistic = true;
  for (let first = 0; first < bySize.length; first += size) {
    scoped(() => {
      const batch = bySize.slice(first, first + size);
      const started = batch.map((label) => startFit(context, fold, model, label, members[label]));
      const solutions = solveLinear(started.flatMap((fit) => ('problems' in fit ? fit.problems : [])));
      const fits = started.map((fit) => ('problems' in fit ? fit.finish(solutions.splice(0, 1)) : fit));
      facts.push(...fits.flatMap(({ convergence }) => convergence ?? []));
      probabilistic &&= fits.every((fit) => fit.model.probabilistic);
      use(
        batch,
        fits.map((fit) => fit.model as LinearModel),
      );
    });
  }
  return {
    probabilistic,
    converged: facts.every(({ converged }) => converged),
    iterations: facts.length > 0 ? Math.max(...facts.map(({ iterations }) => iterations)) : null,
    sizes: members.map(({ length }) => length),
  };
}

/** Scores each matrix with the models, into `margins[matrix][label]`. */
export function marginKeeper(matrices: readonly SparseMatrix[]): { margins: Float32Array[][]; keep: UseModels } {
  const margins = matrices.map((): Float32Array[] => []);
  const keep: UseModels = (labels, models) => {
    marginsOf(models, matrices).forEach((own, at) => {
      for (const [matrix, column] of own.entries()) margins[matrix][labels[at]] = column;
    });
  };
  return { margins, keep };
}

/** Each label's margins for the training rows, from inner folds, and those rows' labels in the same order. */
function innerMargins(context: FitContext, partition: Partition, model: ModelOptions, warnings: Set<string>) {
  const rows = rowsWith(partition, TRAINING);
  const labels = new Int32Array(rows.length);
  const columns = context.data.classes.map(() => new Float32Array(rows.length));
  let filled = 0;
  for (const inner of innerPartitions(context, rows, warnings)) {
    scoped(() => {
      const fold = prepareFold(context, inner);
      const { margins, keep } = marginKeeper([fold.heldOut]);
      fitLabels(context, fold, model, keep);
      for (const [label, column] of margins[0].entries()) columns[label].set(column, filled);
      labels.set(labelsOf(context.data, fold.heldOutRows), filled);
      filled += fold.heldOutRows.length;
    });
  }
  return { labels, columns };
}

export interface LabelDecision {
  readonly decision: Omit<Decision, 'probabilistic'>;
  readonly warnings: readonly string[];
}

/** For models that differ only in how their margins become labels. They share their inner folds. */
export function labelDecisions(
  context: FitContext,
  partition: Partition,
  models: readonly ModelOptions[],
  metric: Metric,
): LabelDecision[] {
  const classes = classesOf(context.data);
  const noted = new Set<string>();
  const isTunable = !needsMargins(metric) && metric !== 'precisionAt1';
  const inner = models.some((model) => (isTunable ? needsInnerFolds(model) : model.calibrate))
    ? innerMargins(context, partition, models[0], noted)
    : undefined;
  const sigmoids =
    inner && models.some(({ calibrate }) => calibrate)
      ? fitLabelCalibration(inner.columns, membersOf(inner.labels, classes.labelSets as LabelSets, classes.count))
      : null;
  return models.map((model) => {
    const { atLeastOne, topK } = model;
    const calibration = model.calibrate ? sigmoids : null;
    const tuning = { metric, atLeastOne, perLabel: model.threshold === 'perLabel' };
    const offsets =
      inner && isTunable && isTuned(model)
        ? tuneLabelOffsets(calibratedByLabel(calibration, inner.columns), { labels: inner.labels, classes }, tuning)
        : null;
    const multiLabel = { atLeastOne, topK: topK === 'none' ? null : topK };
    return {
      decision: {
        classCount: classes.count,
        present: [...context.data.classes.keys()],
        calibration,
        offsets,
        multiLabel,
      },
      warnings: [
        ...(calibration || offsets ? noted : []),
        ...(isTuned(model) && !isTunable ? [nothingToTune(metric)] : []),
      ],
    };
  });
}

/** One linear model with a weight vector for every label, out of the arena. */
export function refitLabels(
  context: FitContext,
  fold: Fold,
  options: ModelOptions,
): LabelFits & { model: LinearModel } {
  const [weights, intercepts]: [Float32Array[], number[]] = [[], []];
  let binarize = false;
  const fits = fitLabels(context, fold, options, (labels, models) => {
    models.forEach((model, at) => {
      weights[labels[at]] = model.weights[0].slice();
      intercepts[labels[at]] = model.intercepts[0];
      binarize ||= model.binarize === true;
    });
  });
  return { ...fits, model: { kind: 'linear', weights, intercepts, probabilistic: fits.probabilistic, binarize } };
}
