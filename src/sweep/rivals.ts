// What a run learns of its outside models once the rest is ranked: subsets, cascades and bills.

import { inflationOf } from '../analysis/lucky-winner.js';
import { joinHeldOut } from '../analysis/predictions.js';
import { rankTrials } from '../analysis/rank.js';
import { cascadeCurve, chooseCascade, type Pairing } from '../analysis/rivals/cascade.js';
import { compareOnSubset, differencesFromRest, withVerdicts } from '../analysis/rivals/subset.js';
import { scoredRows } from '../analysis/run/held-out-rows.js';
import type { Subset } from '../analysis/run/summary.js';
import { completedFolds, completedTest, errorOf, type RivalFacts, type TrialFits } from '../analysis/trial-fits.js';
import { HELD_OUT, type Partition } from '../data/partition.js';
import { isEnsemble, isFitted, isOutside, type OutsideParams } from '../experiment/trial.js';
import { rightRows } from '../metrics/evaluate.js';
import { metricEntry } from '../metrics/table.js';
import { confidences } from '../predict/decisions/confidence.js';
import { type Predictions, pickPredictions } from '../predict/decisions/predictions.js';
import { groupBy } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { type Message, safe } from '../support/messages.js';
import { counted } from '../support/wording.js';
import { targetOf } from '../targets/kinds.js';
import type { SweepContext } from './context.js';
import { foldsOf, type OutOfFold, outOfFold } from './out-of-fold.js';

/** Where each of `rows` comes among those that were predicted. */
function placesIn({ rows: all }: OutOfFold, rows: Int32Array): Int32Array {
  const places = new Map(Array.from(all, (row, at) => [row, at]));
  return rows.map((row) => places.get(row) as number);
}

const predictionsFor = (all: OutOfFold, rows: Int32Array): Predictions =>
  pickPredictions(all.predictions, placesIn(all, rows));

class Rivalry {
  private readonly known = new Map<TrialFits, Promise<OutOfFold>>();
  private readonly isTest = (row: number): boolean => this.context.split.test?.[row] === HELD_OUT;

  constructor(private readonly context: SweepContext) {}

  private scored(rows: Int32Array) {
    return scoredRows({ data: this.context.dataset, units: this.context.split.units }, rows);
  }

  /** A trial's predictions for every row that it was judged on. They are at hand or cached, so nothing is fitted. */
  heldOut(trial: TrialFits): Promise<OutOfFold> {
    const { split, evaluator } = this.context;
    const folds = trial.testOnly ? [] : split.folds.slice(0, split.foldsPerRepeat);
    const tested = completedTest(trial);
    const partitions = [...folds, ...(tested ? [split.test as Partition] : [])];
    const { params } = trial;
    const own = [...completedFolds(trial).slice(0, folds.length), ...(tested ? [tested] : [])];
    const found =
      this.known.get(trial) ??
      (isEnsemble(params)
        ? Promise.resolve(
            joinHeldOut(
              partitions,
              own.map((fit) => fit.predictions as Predictions),
            ),
          )
        : outOfFold(evaluator, { ...trial, params }, partitions));
    this.known.set(trial, found);
    return found;
  }

  async subset({ params }: TrialFits, { rows, predictions }: OutOfFold, best: TrialFits): Promise<Subset> {
    const { dataset, split, experiment, warn } = this.context;
    const all = await this.heldOut(best);
    const isInTest = rows.every(this.isTest);
    if (params.model.type === 'predictions') {
      const covered = new Set(rows);
      const isRight = rightRows(this.scored(all.rows), all.predictions);
      const strata = targetOf(dataset).coarseStrata(dataset.labels);
      const { offsets } = dataset.texts;
      const facts = Array.from(all.rows, (row, at) => ({
        ...{ row, isCovered: covered.has(row), stratum: strata[row] },
        ...{ bytes: offsets[row + 1] - offsets[row], isRight: isRight[at] },
      }));
      const ways = differencesFromRest(facts.filter(({ row }) => !isInTest || this.isTest(row)));
      const which = `The ${counted(rows.length, 'row')} of ${params.model.name}`;
      if (ways.length > 0)
        warn(safe(`${which} are not like the rest: they ${ways.join(', and ')}. Its verdict may hold for them alone.`));
    }
    const rival = { id: best.id, predictions: predictionsFor(all, rows) };
    const inflation = isInTest ? 1 : inflationOf(split.folds).score;
    return compareOnSubset(this.scored(rows), predictions, rival, experiment.metric, inflation);
  }

  /** Gives each outside trial's cascade. The confidences are those that the built-in model has when exported. */
  async cascader(builtIn: TrialFits): Promise<(theirs: OutOfFold, isPartial: boolean) => RivalFacts> {
    const { dataset, experiment, evaluator } = this.context;
    const all = await this.heldOut(builtIn);
    const inFolds = await outOfFold(evaluator, builtIn as Parameters<typeof outOfFold>[1], foldsOf(this.context));
    const scale = targetOf(dataset).fitConfidence(this.scored(inFolds.rows).labels, inFolds.predictions);
    // What is passed on is a label, and two models' margins share no scale.
    const metric = metricEntry(experiment.metric).reads === 'labels' ? experiment.metric : 'accuracy';
    return (theirs, isPartial) => {
      const pairing = (rows: Int32Array): Pairing => {
        const ours = predictionsFor(all, rows);
        const confidence = confidences(scale, ours, dataset.classes.length);
        return { rows: this.scored(rows), ours, theirs: predictionsFor(theirs, rows), confidence };
      };
      const [tested, others] = [true, false].map((side) => theirs.rows.filter((row) => this.isTest(row) === side));
      const hasBoth = !isPartial && tested.length > 0 && others.length > 0;
      const judged = pairing(hasBoth ? tested : theirs.rows);
      const choice = chooseCascade(judged, hasBoth ? pairing(others) : undefined, metric);
      return {
        cascade: cascadeCurve(judged, metric),
        ...(choice && { cascadeChoice: { builtIn: builtIn.id, metric, ...choice } }),
      };
    };
  }
}

/** By trial id. A partial trial is asked for its answers here, and so may fail. */
export async function judgeRivals(
  context: SweepContext,
  trials: readonly TrialFits[],
  signal?: AbortSignal,
): Promise<Map<string, RivalFacts | { readonly error: Message }>> {
  const { outside, experiment } = context;
  const found = new Map<string, RivalFacts | { readonly error: Message }>();
  const ranked = rankTrials(trials, experiment.metric).filter(({ testOnly }) => !testOnly);
  const rivals = trials.filter((trial) => isOutside(trial.params) && !trial.unfinished && !errorOf(trial));
  if (rivals.length === 0) return found;
  const rivalry = new Rivalry(context);
  const builtIn = ranked.find(({ params }) => isFitted(params) && params.model.type !== 'majority');
  // A run without folds makes some for the confidences, which its data may not allow.
  const cascade = await (builtIn && rivalry.cascader(builtIn))?.catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });

  const judge = async (trial: TrialFits): Promise<RivalFacts | { readonly error: Message }> => {
    const params = trial.params as OutsideParams;
    if (trial.partial && ranked.length === 0) return { error: safe('no ranked trial finished to compare it with') };
    const own = await outside.ownAnswers(params, trial.entry, signal);
    if (own && 'error' in own) return own;
    const best = ranked.find((other) => other !== trial);
    return {
      ...(own && best && { subset: await rivalry.subset(trial, own, best) }),
      ...cascade?.(own ?? (await rivalry.heldOut(trial)), own !== undefined),
      ...(params.model.type === 'llm' && { usage: outside.llms.usageOf(params.model) }),
    };
  };
  const judged = await Promise.all(rivals.map(async (trial) => ({ trial, facts: await judge(trial) })));
  for (const { trial, facts } of judged) found.set(trial.id, facts);
  const compared = judged.flatMap(({ trial, facts }) =>
    'subset' in facts && facts.subset ? { trial, facts, subset: facts.subset } : [],
  );
  for (const same of groupBy(compared, ({ trial }) => trial.entry).values()) {
    const subsets = withVerdicts(same.map(({ subset }) => subset));
    for (const [at, { trial, facts }] of same.entries()) found.set(trial.id, { ...facts, subset: subsets[at] });
  }
  return found;
}
