import { digester } from '../analysis/digest.js';
import { slimmed } from '../analysis/predictions.js';
import { rankTrials } from '../analysis/rank.js';
import { countRows } from '../analysis/run/held-out-rows.js';
import type { LearningCurve } from '../analysis/run/summary.js';
import type { RivalFacts } from '../analysis/trial-fits.js';
import { errorOf, type FoldFit, type TrialFits } from '../analysis/trial-fits.js';
import type { Partition } from '../data/partition.js';
import { HELD_OUT } from '../data/partition.js';
import type { Experiment } from '../experiment/experiment.js';
import { distinctPipelines } from '../experiment/identity.js';
import type { PlannedTrial } from '../experiment/plan.js';
import type { Explanation, FitResult } from '../fit/result.js';
import type { StoredEnsemble } from '../models/ensemble.js';
import { isUntrained } from '../models/outside.js';
import { fullText } from '../support/messages.js';
import { type SweepContext, withoutPredictions } from './context.js';
import { fitEnsemble } from './ensemble.js';
import type { FitCounter } from './evaluator.js';
import { explainedPartition } from './explanations.js';
import { learningCurves } from './learning-curves.js';
import { judgeRivals } from './rivals.js';
import { countFits, leadersOf, runSearch } from './search.js';

interface TrialState extends TrialFits {
  readonly trial: PlannedTrial;
  entry: number;
  /** With gaps while fits are still to come. */
  readonly folds: FoldFit[];
  test: FitResult | null;
  unfinished?: TrialFits['unfinished'];
  rival?: RivalFacts;
  /** It gave labels without scores. */
  isBare?: boolean;
}

const COVERED = { all: {}, test: { testOnly: true }, some: { partial: true } } as const;
const AMPLE_TEST_ROWS = 20_000;

const canBeMember = ({ params }: PlannedTrial): boolean => params.model.type !== 'majority';

/** How many fits a run makes if none fails: those that rank the trials, and about how many others. */
export function expectedFits(
  { search, learningCurve, ensemble }: Experiment,
  planned: readonly PlannedTrial[],
  { folds, foldsPerRepeat, hasTest }: { folds: number; foldsPerRepeat: number; hasTest: boolean },
): { fits: number; refits: number } {
  const trials = distinctPipelines(planned);
  const finalists = leadersOf(trials).length;
  const tests = folds > 0 && hasTest ? finalists : 0;
  const curves = finalists * learningCurve.filter((share) => share < 1).length * Math.max(folds, 1);
  const inner = ensemble === 'none' ? 0 : folds * countFits(search, trials.filter(canBeMember), foldsPerRepeat - 1);
  // Two inner searches share each fit, but halving may have dropped the trial from one of them.
  const shared = search.method === 'halving' ? Math.round(0.75 * inner) : inner / 2;
  return { fits: folds > 0 ? countFits(search, trials, folds) : trials.length, refits: tests + curves + shared };
}

/** The stages of fitting, and all that they have found so far: an interrupted run is summarised from it too. */
export class Sweep {
  readonly explanations = new Map<string, Explanation>();
  learningCurves: readonly LearningCurve[] = [];
  storedEnsemble: StoredEnsemble | null = null;
  private ensemble: TrialFits | null = null;
  private readonly states: ReadonlyMap<PlannedTrial, TrialState>;
  private readonly certainFinalists: ReadonlySet<PlannedTrial>;

  constructor(
    private readonly context: SweepContext,
    private readonly planned: readonly PlannedTrial[],
    private readonly wantsExplanations: boolean,
  ) {
    this.states = new Map(
      planned.map((trial) => [
        trial,
        {
          trial,
          id: trial.id,
          entry: trial.entries[0],
          params: trial.params,
          folds: [],
          test: null,
          ...COVERED[context.outside.coverageOf(trial.entries[0])],
        },
      ]),
    );
    const byEntry = context.experiment.models.map((_, entry) =>
      planned.filter(({ entries }) => entries.includes(entry)),
    );
    this.certainFinalists = new Set(byEntry.filter((trials) => trials.length === 1).flat());
  }

  async run(signal?: AbortSignal): Promise<void> {
    const { split, fits, refits } = this.context;
    if (split.folds.length > 0) await this.crossValidate();
    else
      await this.test(
        this.planned.filter((trial) => !this.of(trial).partial),
        fits,
      );
    // A finalist whose refit fails gives way to the next best.
    for (let untested = this.untested(); untested.length > 0; untested = this.untested())
      await this.test(untested, refits);
    await Promise.all([this.gatherPredictions(), this.drawCurves(), this.combineFinalists()]);
    const rivals = await judgeRivals(this.context, this.trials(), signal);
    for (const state of this.states.values()) {
      const facts = rivals.get(state.id);
      if (facts && 'error' in facts) state.test = { status: 'failed', ...facts };
      else state.rival = facts;
    }
  }

  /** In grid order, and then the ensemble. */
  trials(): TrialFits[] {
    // A trial that several entries share is listed under one that it leads.
    const led = new Set<number>();
    for (const trial of this.finalists()) {
      this.of(trial).entry = trial.entries.find((entry) => !led.has(entry)) as number;
      for (const entry of trial.entries) led.add(entry);
    }
    const own = [...this.states.values()].map((state) => ({ ...state, folds: state.folds.filter(Boolean) }));
    return this.ensemble ? [...own, this.ensemble] : own;
  }

  /** The best trial of each entry of `models`, best first. */
  finalists(): PlannedTrial[] {
    const foldCount = this.context.split.folds.length;
    const whole = [...this.states.values()].filter(({ folds }) => folds.filter(Boolean).length === foldCount);
    const testOnly = [...this.states.values()].filter((state) => state.testOnly);
    return leadersOf([...rankTrials(whole, this.context.experiment.metric), ...testOnly].map(({ trial }) => trial));
  }

  private of(trial: PlannedTrial): TrialState {
    return this.states.get(trial) as TrialState;
  }

  private untested(): PlannedTrial[] {
    return this.context.split.test ? this.finalists().filter((trial) => !this.of(trial).test) : [];
  }

  /** A trial that is sure to be a finalist is explained at once, which saves fitting it again. */
  private explainsEarly(trial: PlannedTrial, partition: Partition): boolean {
    return (
      this.wantsExplanations && partition === explainedPartition(this.context.split) && this.certainFinalists.has(trial)
    );
  }

  private keepExplanation({ id }: PlannedTrial, fit: FitResult): void {
    if (fit.status === 'completed' && fit.explanation) this.explanations.set(id, fit.explanation);
  }

  private async crossValidate(): Promise<void> {
    const { experiment, dataset, split, evaluator, fits } = this.context;
    const digest = digester({ ...split, data: dataset, metric: experiment.metric });
    await runSearch({
      trials: this.planned.filter((trial) => !this.of(trial).testOnly && !this.of(trial).partial),
      folds: split.folds.length,
      search: experiment.search,
      metric: experiment.metric,
      score: (proposals) => {
        const requests = proposals.map(({ trial, fold }) => {
          const partition = split.folds[fold];
          return { trial, partition, explain: this.explainsEarly(trial, partition) };
        });
        return evaluator.evaluate(requests, fits, (fit, index) => {
          const { trial, fold } = proposals[index];
          const kept = fit.status === 'completed' && { digest: digest(split.folds[fold], fit.predictions) };
          this.of(trial).isBare ||= fit.status === 'completed' && fit.predictions.isBare;
          this.of(trial).folds[fold] = { ...withoutPredictions(fit), ...kept };
          return fit.status === 'failed' ? 'failed' : fit.heldOut.scores[experiment.metric];
        });
      },
      eliminate: (trials) => {
        for (const trial of trials) this.of(trial).unfinished = 'eliminated';
      },
    });
  }

  private async test(trials: readonly PlannedTrial[], counter: FitCounter): Promise<void> {
    const { split, evaluator } = this.context;
    const partition = split.test as Partition;
    const requests = trials.map((trial) => ({
      trial,
      partition,
      explain: split.folds.length > 0 || this.explainsEarly(trial, partition),
    }));
    await evaluator.evaluate(requests, counter, (fit, index) => {
      this.of(trials[index]).test = fit;
    });
  }

  /** Gets the finalists' explanations, and their out-of-fold predictions. Most are at hand. */
  private async gatherPredictions(): Promise<void> {
    const { experiment, dataset, split, evaluator, refits } = this.context;
    const explained = explainedPartition(split);
    // Beside a test set they only add rows to the slices, which is not worth a refit if it has plenty.
    const isAmple = split.test && countRows([split.test], HELD_OUT) >= AMPLE_TEST_ROWS;
    const besideTest = (trial: PlannedTrial): readonly Partition[] =>
      isAmple || this.of(trial).testOnly ? [] : split.folds.slice(0, split.foldsPerRepeat);
    const requests = this.finalists().flatMap((trial) =>
      (split.test ? [...besideTest(trial), split.test] : split.folds).map((partition, fold) => ({
        trial,
        partition,
        fold,
        explain: this.wantsExplanations && partition === explained,
      })),
    );
    await evaluator.evaluate(requests, refits, (fit, index) => {
      const { trial, partition, fold, explain } = requests[index];
      const { folds } = this.of(trial);
      if (explain) this.keepExplanation(trial, fit);
      if (fit.status === 'failed')
        this.context.warn(`Trial ${trial.id} could not be fitted again: ${fullText(fit.error)}`);
      else if (partition !== split.test) {
        const predictions = split.test
          ? slimmed(fit.predictions, experiment.metric, dataset.classes.length)
          : fit.predictions;
        folds[fold] = { ...folds[fold], predictions } as FoldFit;
      }
    });
  }

  private async drawCurves(): Promise<void> {
    if (this.context.experiment.learningCurve.length === 0) return;
    const learners = this.finalists().filter((trial) => canBeMember(trial) && !isUntrained(trial.params.model));
    this.learningCurves = await learningCurves(this.context, learners);
  }

  private async combineFinalists(): Promise<void> {
    const method = this.context.experiment.ensemble;
    if (method === 'none') return;
    const hasScores = (trial: PlannedTrial): boolean => {
      const { isBare, testOnly, partial, params } = this.of(trial);
      // Inner folds would show an LLM other examples, at a cost that nobody was told.
      const asksAgain = params.model.type === 'llm' && Boolean(params.model.examples);
      return canBeMember(trial) && !isBare && !testOnly && !partial && !asksAgain;
    };
    const candidates = this.planned.filter((trial) => hasScores(trial) && errorOf(this.of(trial)) === undefined);
    const { trial, stored } = await fitEnsemble(this.context, method, candidates, this.finalists().filter(hasScores));
    this.ensemble = trial;
    this.storedEnsemble = stored;
  }
}
