// The ensemble of each model's best trial, scored by nested cross-validation: for each fold, the whole search is run
// again on the other folds alone. A fit that holds out two folds serves the inner search of both.

import { heldOutLabels } from '../analysis/run/held-out-rows.js';
import type { TrialFits } from '../analysis/trial-fits.js';
import { holdOutBoth, placesWithin } from '../data/derived-partitions.js';
import type { Partition } from '../data/partition.js';
import { shortId } from '../experiment/identity.js';
import type { PlannedTrial } from '../experiment/plan.js';
import type { CompletedFit } from '../fit/result.js';
import { isBetter } from '../metrics/direction.js';
import { evaluate, NO_SCORES, scoreRows } from '../metrics/evaluate.js';
import { needsMargins } from '../metrics/table.js';
import { fitCombiner, type StoredEnsemble } from '../models/ensemble.js';
import { NEVER } from '../predict/decisions/absent-classes.js';
import type { Combiner, EnsembleMethod } from '../predict/decisions/combine.js';
import { combine } from '../predict/decisions/combine.js';
import { concatPredictions, type Predictions, pickPredictions } from '../predict/decisions/predictions.js';
import { joinArrays } from '../support/arrays.js';
import { fullText } from '../support/messages.js';
import type { Target } from '../targets/common/target.js';
import { type TrainedClasses, trainedClassesOf } from '../targets/common/trained-classes.js';
import { targetOf } from '../targets/kinds.js';
import type { SweepContext } from './context.js';
import { leadersOf, runSearch } from './search.js';

/** Rows of a fold, as predicted by fits to `partition`, which may hold out other rows too. */
interface InnerFold {
  readonly partition: Partition;
  readonly places: Int32Array;
  readonly labels: Int32Array;
}

/** How far a stacker's choice of class may undo the classes' shares, from not at all to wholly. */
const BALANCINGS = [0, 0.25, 0.5, 0.75, 1];

class MemberFailure extends Error {}

class EnsembleFitter {
  /** Members are combined as if a class that only the test rows have did not exist. */
  private readonly trained: TrainedClasses;
  private readonly target: Target;
  private readonly pairs = new Map<string, Partition>();

  constructor(
    private readonly context: SweepContext,
    private readonly method: EnsembleMethod,
  ) {
    this.trained = trainedClassesOf(context.dataset);
    this.target = targetOf(this.trained.data);
  }

  private source(partition: Partition, fold: Partition): InnerFold {
    return {
      partition,
      places: placesWithin(partition, fold),
      labels: heldOutLabels(this.trained.data.labels, fold),
    };
  }

  /** The other folds of the same repeat, each predicted without the outer fold's rows. */
  private innerSources(outer: number): InnerFold[] {
    const { folds, foldsPerRepeat } = this.context.split;
    const first = outer - (outer % foldsPerRepeat);
    const others = Array.from({ length: foldsPerRepeat }, (_, offset) => first + offset).filter(
      (fold) => fold !== outer,
    );
    return others.map((inner) => {
      const key = `${Math.min(inner, outer)}/${Math.max(inner, outer)}`;
      if (!this.pairs.has(key)) this.pairs.set(key, holdOutBoth(folds[inner], folds[outer]));
      return this.source(this.pairs.get(key) as Partition, folds[inner]);
    });
  }

  private pick({ predictions }: CompletedFit, places: Int32Array): Predictions {
    return this.trained.narrow(pickPredictions(predictions, places));
  }

  /** For the members of a model file, which score every class of the data. */
  forAllClasses(combiner: Combiner): Combiner {
    const [intercepts, offsets] = [
      this.trained.spread(combiner.intercepts, NEVER),
      this.trained.spread(combiner.offsets, 0),
    ];
    return { ...combiner, classCount: intercepts.length, intercepts, offsets };
  }

  private score(labels: Int32Array, predictions: Predictions): number | null {
    return scoreRows({ labels, target: this.target }, predictions, this.context.experiment.metric);
  }

  private async chooseMembers(
    candidates: readonly PlannedTrial[],
    sources: readonly InnerFold[],
  ): Promise<PlannedTrial[]> {
    const { evaluator, refits, experiment } = this.context;
    const ranked = await runSearch({
      trials: candidates,
      folds: sources.length,
      search: experiment.search,
      metric: experiment.metric,
      score: (proposals) => {
        const requests = proposals.map(({ trial, fold }) => ({ trial, partition: sources[fold].partition }));
        return evaluator.evaluate(requests, refits, (fit, index) => {
          const { labels, places } = sources[proposals[index].fold];
          return fit.status === 'failed' ? 'failed' : this.score(labels, this.pick(fit, places));
        });
      },
    });
    if (ranked.length === 0) throw new MemberFailure('every trial failed on the inner folds');
    return leadersOf(ranked);
  }

  private async fitsOf(members: readonly PlannedTrial[], partition: Partition): Promise<CompletedFit[]> {
    const requests = members.map((trial) => ({ trial, partition }));
    const fits = await this.context.evaluator.evaluate(requests, this.context.refits, (fit) => fit);
    return fits.map((fit, index) => {
      if (fit.status === 'failed')
        throw new MemberFailure(`its member ${members[index].id} failed: ${fullText(fit.error)}`);
      return fit;
    });
  }

  /** A stacker is fitted for likelihood, which suits accuracy but not a metric that weighs rare classes more. */
  private balanced(combiner: Combiner, predictions: readonly Predictions[], labels: Int32Array): Combiner {
    if (this.method === 'vote' || needsMargins(this.context.experiment.metric)) return combiner;
    const sizes = combiner.offsets.map(() => 1);
    for (const label of labels) sizes[label]++;
    const tried = BALANCINGS.map((share) => {
      const moved = { ...combiner, offsets: sizes.map((size) => share * Math.log(labels.length / size)) };
      return { moved, score: this.score(labels, combine(moved, predictions)) };
    });
    return tried.reduce((best, next) =>
      isBetter(this.context.experiment.metric, next.score, best.score) ? next : best,
    ).moved;
  }

  private async combinerOf(members: readonly PlannedTrial[], sources: readonly InnerFold[]): Promise<Combiner> {
    const fits = await Promise.all(sources.map(({ partition }) => this.fitsOf(members, partition)));
    const predictions = members.map((_, member) =>
      concatPredictions(sources.map(({ places }, fold) => this.pick(fits[fold][member], places))),
    );
    const labels = joinArrays(
      Int32Array,
      sources.map((source) => source.labels),
    );
    return this.balanced(fitCombiner(this.method, predictions, labels, this.target.count), predictions, labels);
  }

  async apply(combiner: Combiner, members: readonly PlannedTrial[], partition: Partition): Promise<CompletedFit> {
    const fits = await this.fitsOf(members, partition);
    const { dataset } = this.context;
    const predictions = this.trained.widen(
      combine(
        combiner,
        fits.map((fit) => this.trained.narrow(fit.predictions)),
      ),
    );
    return {
      status: 'completed',
      heldOut: evaluate(heldOutLabels(dataset.labels, partition), predictions, targetOf(dataset)),
      training: NO_SCORES,
      predictions,
      classSizes: fits[0].classSizes,
      features: Math.max(...fits.map(({ features }) => features)),
      converged: true,
      iterations: null,
      seconds: fits.reduce((sum, { seconds }) => sum + seconds, 0),
      warnings: [],
    };
  }

  async outerFit(candidates: readonly PlannedTrial[], outer: number): Promise<CompletedFit> {
    const sources = this.innerSources(outer);
    const members = await this.chooseMembers(candidates, sources);
    return this.apply(await this.combinerOf(members, sources), members, this.context.split.folds[outer]);
  }

  /** For new rows and the test set: fitted to the members' predictions on the folds. */
  finalCombiner(members: readonly PlannedTrial[]): Promise<Combiner> {
    const { folds, foldsPerRepeat } = this.context.split;
    return this.combinerOf(
      members,
      folds.slice(0, foldsPerRepeat).map((fold) => this.source(fold, fold)),
    );
  }
}

export interface EnsembleResult {
  readonly trial: TrialFits;
  readonly stored: StoredEnsemble | null;
}

/** `members` are the best of `candidates` over all the folds. They are used for the test set, and never for a fold. */
export async function fitEnsemble(
  context: SweepContext,
  method: EnsembleMethod,
  candidates: readonly PlannedTrial[],
  members: readonly PlannedTrial[],
): Promise<EnsembleResult> {
  const { split, experiment } = context;
  const ids = members.map(({ id }) => id);
  const params = { features: null, resampling: null, model: { type: 'ensemble', method, members: ids } } as const;
  const identity = { id: shortId(params), entry: experiment.models.length, params };
  const fitter = new EnsembleFitter(context, method);
  try {
    if (members.length < 2) throw new MemberFailure('fewer than two of the models have a different completed trial');
    const [combiner, ...folds] = await Promise.all([
      fitter.finalCombiner(members),
      ...split.folds.map((_, outer) => fitter.outerFit(candidates, outer)),
    ]);
    const test = split.test && (await fitter.apply(combiner, members, split.test));
    return {
      trial: { ...identity, folds, test },
      stored: { formatVersion: 1, members: ids, combiner: fitter.forAllClasses(combiner) },
    };
  } catch (error) {
    if (!(error instanceof MemberFailure)) throw error;
    const folds = split.folds.map(() => ({ status: 'failed', error: error.message }) as const);
    return { trial: { ...identity, folds, test: null }, stored: null };
  }
}
