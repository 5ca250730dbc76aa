import { type FeatureOptions, featureConflict, type Resampling, resolveFeatures } from '../features/options.js';
import { MIN_SMOOTHING } from '../models/bayes.js';
import { isOutsideType, isUntrained, type OutsideModel } from '../models/outside.js';
import { definitionOf, type ModelOptions, resolveModel } from '../models/registry.js';
import { groupBy } from '../support/arrays.js';
import { randomStream } from '../support/random.js';
import type { SweptModel } from './experiment.js';
import { distinctPipelines, trialId } from './identity.js';
import { formatPath, type Issue, issuesError } from './option-path.js';
import type { Entry, ResolvedExperiment } from './resolve.js';
import { MAX_TRIALS } from './schema.js';
import { drawFrom, spaceSize, spaceValues } from './space.js';
import type { OutsideParams, TrialParams } from './trial.js';

export interface PlannedTrial {
  readonly id: string;
  /** The entries of `models` that ask for it, ascending: equal trials are merged. */
  readonly entries: readonly number[];
  readonly params: TrialParams | OutsideParams;
}

export interface Plan {
  readonly trials: readonly PlannedTrial[];
  readonly notes: readonly string[];
  readonly warnings?: readonly string[];
}

/** A random search gives up looking for new trials after this many draws in a row that find none. */
const MAX_IDLE_DRAWS = 2000;

const NEEDS_NO_NEGATIVES =
  'embeddings have negative values, which only logisticRegression, linearSvc, ridge and nearestNeighbours can learn from';

/** Gathers trials, merges equal ones, and keeps account of the combinations of options that cannot be fitted. */
class Collector {
  readonly trials = new Map<string, PlannedTrial & { entries: number[] }>();
  /** How many of our own trials were asked for again. */
  merged = 0;
  private readonly usable = new Set<Entry>();
  private readonly conflicts = new Map<Entry, Issue>();

  constructor(private readonly resolved: ResolvedExperiment) {}

  private admit(entry: Entry, conflict: { option: string; message: string } | undefined): boolean {
    if (conflict) this.conflicts.set(entry, { path: [...entry.path, conflict.option], message: conflict.message });
    else this.usable.add(entry);
    return !conflict;
  }

  features(entry: Entry, written: unknown): FeatureOptions[] {
    const options = resolveFeatures(written as Partial<FeatureOptions>, this.resolved.experiment.conventions);
    return this.admit(entry, featureConflict(options)) ? [options] : [];
  }

  model(entry: Entry, written: unknown): (ModelOptions | OutsideModel)[] {
    const { type, ...options } = written as SweptModel;
    if (isOutsideType(type)) return [written as OutsideModel];
    const conflict = definitionOf(type).conflict?.(options);
    if (conflict && !this.admit(entry, conflict)) return [];
    return [resolveModel({ type, ...options }, this.resolved.experiment.conventions)];
  }

  /** Undefined if the three cannot go together. An outside model makes its own features, and given predictions are made. */
  private paramsOf(
    features: FeatureOptions,
    resampling: Resampling,
    model: ModelOptions | OutsideModel,
    entry: Entry,
  ): PlannedTrial['params'] | undefined {
    if (!isOutsideType(model.type)) {
      const suits = features.embedding === 'none' || definitionOf(model.type).takesNegatives;
      const conflict = suits ? undefined : { option: 'type', message: NEEDS_NO_NEGATIVES };
      return this.admit(entry, conflict) ? { features, resampling, model: model as ModelOptions } : undefined;
    }
    const own = isUntrained(model) ? 'none' : resampling;
    const isSmote = (typeof own === 'string' ? own : own.type) === 'smote';
    const conflict = isSmote
      ? { option: 'type', message: 'smote blends features, and an outside model sees only texts. Use oversample' }
      : undefined;
    return this.admit(entry, conflict) ? { features: null, resampling: own, model: model as OutsideModel } : undefined;
  }

  add(features: FeatureOptions, resampling: Resampling, model: ModelOptions | OutsideModel, entry: number): void {
    const params = this.paramsOf(features, resampling, model, this.resolved.models[entry]);
    if (!params) return;
    const id = trialId(params);
    if (params.features !== null && this.trials.has(id)) this.merged++;
    const entries = [...new Set([...(this.trials.get(id)?.entries ?? []), entry])].sort((a, b) => a - b);
    this.trials.set(id, { id, entries, params });
  }

  finish(notes: readonly string[]): Plan {
    const issues = [...this.conflicts].flatMap(([entry, issue]) =>
      // A model that suits none of the features is no mistake in the file while another model does.
      this.usable.has(entry) || (issue.message === NEEDS_NO_NEGATIVES && this.trials.size > 0) ? [] : issue,
    );
    if (issues.length > 0) throw issuesError(issues, this.resolved.locate);
    const skipped = [...groupBy([...this.conflicts], ([, { message }]) => message)].map(([message, alike]) => {
      const places = alike.map(([entry]) => `${this.usable.has(entry) ? 'part of ' : ''}${formatPath(entry.path)}`);
      return `Skipped ${places.join(', ')}: ${message}`;
    });
    const trials = [...this.trials.values()];
    const respelt = trials.length - distinctPipelines(trials).length;
    const shared = respelt > 0 ? [`Trials that differ only in spelling share their fits, which saves ${respelt}.`] : [];
    const isUnsmoothed = trials.some(
      ({ params: { model } }) => 'smoothing' in model && Number(model.smoothing) < MIN_SMOOTHING,
    );
    const raised = isUnsmoothed ? [`Smoothing 0 would give infinite scores, so ${MIN_SMOOTHING} stands for it.`] : [];
    return { trials, notes: [...notes, ...shared, ...raised, ...skipped], warnings: this.resolved.warnings };
  }
}

function gridSize({ features, resampling, models }: ResolvedExperiment, continuous: boolean): number {
  const total = (entries: readonly Entry[]): number =>
    entries.reduce((sum, { space }) => sum + spaceSize(space, continuous), 0);
  return total(features) * spaceSize(resampling, continuous) * total(models);
}

function wholeGrid(resolved: ResolvedExperiment): Plan {
  const size = gridSize(resolved, false);
  if (size > MAX_TRIALS) {
    const message =
      `the grid has ${size.toLocaleString('en')} trials, and the limit is ${MAX_TRIALS.toLocaleString('en')}. ` +
      'Sweep fewer values, or draw from it with search: { method: random, budget: 200 }.';
    throw issuesError([{ path: [], message }], resolved.locate);
  }
  const collector = new Collector(resolved);
  const featureSets = resolved.features.flatMap((entry) =>
    spaceValues(entry.space).flatMap((written) => collector.features(entry, written)),
  );
  const resamplings = spaceValues(resolved.resampling) as Resampling[];
  const models = resolved.models.map((entry) =>
    spaceValues(entry.space).flatMap((written) => collector.model(entry, written)),
  );
  for (const features of featureSets) {
    for (const resampling of resamplings) {
      for (const [entry, options] of models.entries()) {
        for (const model of options) collector.add(features, resampling, model, entry);
      }
    }
  }
  const { merged } = collector;
  return collector.finish(merged > 0 ? [`Equal trials are run once, which saves ${merged}.`] : []);
}

/** The entries of `models` take turns. A larger budget draws the same trials first, so their fits are reused. */
function randomDraw(resolved: ResolvedExperiment, budget: number): Plan {
  const collector = new Collector(resolved);
  const random = randomStream(resolved.experiment.seed, 'search');
  for (let turn = 0, idle = 0; collector.trials.size < budget && idle < MAX_IDLE_DRAWS; turn++) {
    const before = collector.trials.size;
    const entry = turn % resolved.models.length;
    const featureEntry = resolved.features[Math.floor(random() * resolved.features.length)];
    const [features] = collector.features(featureEntry, drawFrom(featureEntry.space, random));
    const resampling = drawFrom(resolved.resampling, random) as Resampling;
    const [model] = collector.model(resolved.models[entry], drawFrom(resolved.models[entry].space, random));
    if (features && model) collector.add(features, resampling, model, entry);
    idle = collector.trials.size > before ? 0 : idle + 1;
  }
  const found = collector.trials.size;
  return collector.finish(found < budget ? [`The search found only ${found} different trials to draw.`] : []);
}

/** The trials to try: features x resampling x models, or a random draw from them. */
export function planTrials(resolved: ResolvedExperiment): Plan {
  const { search } = resolved.experiment;
  const budget = search.method === 'grid' ? undefined : search.budget;
  return budget === undefined || budget >= gridSize(resolved, true)
    ? wholeGrid(resolved)
    : randomDraw(resolved, budget);
}
