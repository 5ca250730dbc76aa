import { classSizes, type TrainingSet } from '../../features/matrix.js';
import { resample } from '../../features/resample.js';
import { scoped } from '../../kernels/arena.js';
import { scorer } from '../../models/margins.js';
import type { Fit, PendingFit } from '../../models/model.js';
import type { ModelOptions } from '../../models/registry.js';
import { definitionOf } from '../../models/registry.js';
import type { Decision } from '../../predict/decisions/decision.js';
import { forAllClasses, widthFor } from '../../predict/decisions/decision.js';
import { columnCount } from '../../predict/features/matrix.js';
import type { FittedModel, LinearModel } from '../../predict/scoring/margins.js';
import { canonicalJson } from '../../support/hash.js';
import { BATCH_BYTES, finishTogether, withClassWeights } from '../common/problems.js';
import type { FitJob, FitRequest, FoldModel, FoundMistake, WeightOf } from '../common/target.js';

/** How a model is fitted to the classes `present`, and how its margins are read. */
export interface Learner {
  start(training: TrainingSet, options: ModelOptions, seed: number, present: readonly number[]): Fit | PendingFit;
  reading(options: ModelOptions, present: readonly number[]): Pick<Decision, 'regression' | 'cumulative' | 'rule'>;
}

export const plainLearner: Learner = {
  start: (training, options, seed) => definitionOf(options.type).fit(training, options, seed),
  reading: () => ({}),
};

function remembered<T>(known: Map<string, T>, parts: unknown, make: () => T): T {
  const key = canonicalJson(parts);
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

/** Stands in for any model when the training rows hold one class. */
function loneClassFit({ matrix }: TrainingSet): Fit {
  return {
    model: { kind: 'linear', weights: [new Float32Array(columnCount(matrix))], intercepts: [0], probabilistic: true },
    warnings: ['The training rows of a fold hold a single class, so every prediction there is that class.'],
  };
}

export function renumberClasses(labels: Int32Array, classCount: number): number[] {
  const numbers = new Int32Array(classCount).fill(-1);
  for (let row = 0; row < labels.length; row++) numbers[labels[row]] = 0;
  const present = [...numbers.keys()].filter((label) => numbers[label] === 0);
  if (present.length < classCount) {
    for (const [own, label] of present.entries()) numbers[label] = own;
    for (let row = 0; row < labels.length; row++) labels[row] = numbers[labels[row]];
  }
  return present;
}

function copyOutOfArena(model: FittedModel): FittedModel {
  if (model.kind === 'parts') return { ...model, parts: model.parts.map(copyOutOfArena) };
  if (model.kind === 'neighbours') {
    const { dense } = model.index;
    return { ...model, index: { ...model.index, dense: dense && { ...dense, values: dense.values.slice() } } };
  }
  return model.kind === 'linear' ? { ...model, weights: model.weights.map((vector) => vector.slice()) } : model;
}

/** A column's weight towards a class of the data. */
function weightTowards(
  { weights }: LinearModel,
  { present, regression, cumulative }: Decision,
  label: number,
): WeightOf {
  const own = present.indexOf(label);
  if (own < 0) return () => 0;
  // A regression only pulls up or down, so the classes near its middle have little.
  if (regression) return (column) => ((2 * own) / (present.length - 1) - 1) * weights[0][column];
  if (cumulative || present.length === 2)
    return (column) => (weights[own - 1]?.[column] ?? 0) - (weights[own]?.[column] ?? 0);
  return (column) => weights[own][column];
}

function fitBatch(
  job: FitJob,
  requests: readonly FitRequest[],
  classes: readonly string[],
  learner: Learner,
): FoldModel[] {
  const { present, seed, matrices, strongest } = job;
  const names = present.map((label) => classes[label]);
  const trainingSets = new Map<string, TrainingSet>();
  const started = requests.map(({ resampling, model }) => {
    const start = performance.now();
    // A copy, as work that is shared per training set must not outlive this batch's part of the arena.
    const resampled = remembered(trainingSets, [resampling], () => ({ ...resample(job.training, resampling, seed) }));
    const training = remembered(trainingSets, [resampling, model.classWeight], () =>
      withClassWeights(resampled, model.classWeight, names),
    );
    const fit = training.classCount < 2 ? loneClassFit(training) : learner.start(training, model, seed, present);
    return { fit, sizes: classSizes(resampled), milliseconds: performance.now() - start };
  });
  const fits = finishTogether(started.map(({ fit }) => fit));

  const models = fits.map(({ model }) => model);
  // A training row is its own nearest neighbour, so its score would take long and tell nothing.
  const isSearch = models.some((model) => (model.kind === 'parts' ? model.parts[0] : model).kind === 'neighbours');
  const scored = isSearch ? matrices.slice(0, 1) : matrices;
  const start = performance.now();
  const score = scorer(scored.length > 0 ? models : [], scored);
  const first = scored.length > 0 ? models.map((model) => scoped(() => score(model, 0).slice())) : [];
  // The search for neighbours is all the work that such a model does.
  const searching = isSearch ? (performance.now() - start) / fits.length : 0;

  return fits.map(({ model, convergence, warnings = [], milliseconds }, at): FoldModel => {
    const { probabilistic } = model;
    const reading = present.length > 1 && learner.reading(requests[at].model, present);
    const decision = {
      classCount: classes.length,
      present,
      probabilistic,
      calibration: null,
      offsets: null,
      ...reading,
    };
    // A regression's terms would be the same for every class on one side.
    const isBetweenEnds = (label: number): boolean => 'regression' in decision && present.slice(1, -1).includes(label);
    const pullOf = ({ label, predicted }: FoundMistake): WeightOf | null => {
      if (model.kind !== 'linear') return null;
      const towards = weightTowards(model, decision, predicted);
      const away = classes.length === 2 ? () => 0 : weightTowards(model, decision, label);
      return (column) => towards(column) - away(column);
    };
    return {
      classSizes: classes.map((_, label) => started[at].sizes[present.indexOf(label)] ?? 0),
      converged: convergence?.converged ?? true,
      iterations: convergence?.iterations ?? null,
      seconds: (started[at].milliseconds + milliseconds + searching) / 1000,
      warnings,
      decision: () => decision,
      margins: (matrix) =>
        matrix < scored.length ? [forAllClasses(matrix === 0 ? first[at] : score(model, matrix), decision)] : undefined,
      copy: () => copyOutOfArena(model),
      terms: () =>
        model.kind === 'linear' && strongest
          ? classes.map((_, label) => (isBetweenEnds(label) ? [] : strongest(weightTowards(model, decision, label))))
          : [],
      pulls: (mistakes, read) => mistakes.map((mistake) => read(mistake.index, model, pullOf(mistake))),
    };
  });
}

/** One problem a model, with many models in a batch. Each batch is used before its memory is used again. */
export function fitClasses<T>(
  job: FitJob,
  classes: readonly string[],
  learner: Learner,
  use: (fitted: FoldModel, request: number) => T,
): T[] {
  const { matrix } = job.training;
  const bytes = 4 * (columnCount(matrix) + 2 * matrix.rows) * widthFor(job.present.length);
  const size = Math.max(1, Math.floor(BATCH_BYTES / bytes));
  const results: T[] = [];
  for (let first = 0; first < job.requests.length; first += size) {
    scoped(() => {
      for (const fitted of fitBatch(job, job.requests.slice(first, first + size), classes, learner))
        results.push(scoped(() => use(fitted, results.length)));
    });
  }
  return results;
}
