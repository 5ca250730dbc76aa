// Multi-label data as one yes-or-no problem for each label, all over one matrix.

import { scoped, zeros } from '../../kernels/arena.js';
import { marginsOf } from '../../models/margins.js';
import type { Fit, PendingFit } from '../../models/model.js';
import { definitionOf, type ModelOptions } from '../../models/registry.js';
import { NEVER } from '../../predict/decisions/absent-classes.js';
import { columnCount } from '../../predict/features/matrix.js';
import type { LinearModel } from '../../predict/scoring/margins.js';
import { BATCH_BYTES, finishTogether, withClassWeights } from '../common/problems.js';
import type { FitJob, FitRequest, FoldModel, Terms } from '../common/target.js';

const LANES = 8;
const MAX_LABELS_AT_ONCE = 128;

/** The models of some labels. Their weights live in the arena, until the call returns. */
type UseModels = (labels: readonly number[], fits: readonly (Fit & { readonly model: LinearModel })[]) => void;

/** The job, and each label's training rows. */
interface LabelJob extends FitJob {
  readonly names: readonly string[];
  readonly members: readonly (readonly number[])[];
}

function startFit({ training, seed, names, members }: LabelJob, model: ModelOptions, label: number): Fit | PendingFit {
  const { matrix } = training;
  const { length } = members[label];
  if (length === 0 || length === matrix.rows) {
    const weights = [zeros(Float32Array, columnCount(matrix))];
    return { model: { kind: 'linear', weights, intercepts: [length === 0 ? NEVER : -NEVER], probabilistic: true } };
  }
  const labels = zeros(Int32Array, matrix.rows);
  for (const row of members[label]) labels[row] = 1;
  const own = withClassWeights({ ...training, labels, classCount: 2 }, model.classWeight, ['', names[label]]);
  return definitionOf(model.type).fit(own, model, seed);
}

/** Fits a model to each of `labels`, a batch at a time. No label's model depends on the others. */
function fitEach(job: LabelJob, model: ModelOptions, labels: readonly number[], use: UseModels): void {
  const { matrix } = job.training;
  // Labels of like size take about as many passes, and so waste the fewest lanes.
  const bySize = labels.toSorted((a, b) => job.members[b].length - job.members[a].length);
  const lanes = Math.floor(BATCH_BYTES / (20 * columnCount(matrix) + 8 * matrix.rows) / LANES);
  const size = Math.min(MAX_LABELS_AT_ONCE, LANES * Math.max(1, lanes));
  for (let first = 0; first < bySize.length; first += size) {
    const batch = bySize.slice(first, first + size);
    scoped(() =>
      use(batch, finishTogether(batch.map((label) => startFit(job, model, label))) as Parameters<UseModels>[1]),
    );
  }
}

function fitRequest(job: LabelJob, { model: options, explain }: FitRequest): FoldModel {
  const { present, matrices, strongest, keepsModels } = job;
  const start = performance.now();
  const margins = matrices.map((): Float32Array[] => []);
  const [weights, intercepts, terms]: [Float32Array[], number[], Terms[]] = [[], [], []];
  const facts: NonNullable<Fit['convergence']>[] = [];
  let [probabilistic, binarize] = [true, false];
  fitEach(job, options, present, (labels, fits) => {
    const scored =
      matrices.length > 0
        ? marginsOf(
            fits.map(({ model }) => model),
            matrices,
          )
        : [];
    fits.forEach(({ model, convergence }, at) => {
      const label = labels[at];
      for (const [matrix, own] of margins.entries()) own[label] = scored[at][matrix];
      if (keepsModels) [weights[label], intercepts[label]] = [model.weights[0].slice(), model.intercepts[0]];
      if (explain && strongest) terms[label] = strongest((column) => model.weights[0][column]);
      if (convergence) facts.push(convergence);
      probabilistic &&= model.probabilistic;
      binarize ||= model.binarize === true;
    });
  });
  return {
    classSizes: job.members.map(({ length }) => length),
    converged: facts.every(({ converged }) => converged),
    iterations: facts.length > 0 ? Math.max(...facts.map(({ iterations }) => iterations)) : null,
    seconds: (performance.now() - start) / 1000,
    warnings: [],
    decision: ({ atLeastOne, topK }) => ({
      ...{ classCount: present.length, present, probabilistic, calibration: null, offsets: null },
      multiLabel: { atLeastOne, topK: topK === 'none' ? null : topK },
    }),
    margins: (matrix) => margins[matrix],
    copy: () => ({ kind: 'linear', weights, intercepts, probabilistic, binarize }),
    terms: () => terms,
    // Just the labels at fault are fitted again, since keeping every label's weights costs more.
    pulls(mistakes, read) {
      const results = new Array<ReturnType<typeof read>>(mistakes.length);
      fitEach(job, options, [...new Set(mistakes.map(({ label }) => label))], (labels, fits) => {
        mistakes.forEach(({ index, label, labels: truth }, at) => {
          const model = fits[labels.indexOf(label)]?.model;
          const sign = truth?.includes(label) ? -1 : 1;
          if (model) results[at] = read(index, model, (column) => sign * model.weights[0][column]);
        });
      });
      return results;
    },
  };
}

/** One problem a label, with many labels in a batch. */
export function fitLabels<T>(job: LabelJob, use: (fitted: FoldModel, request: number) => T): T[] {
  return job.requests.map((request, at) => use(fitRequest(job, request), at));
}
