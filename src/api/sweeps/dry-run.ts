import { DataOptionError } from '../../data/errors.js';
import type { OutsideModels } from '../../execution/outside/outside.js';
import type { Experiment } from '../../experiment/experiment.js';
import type { PlannedTrial } from '../../experiment/plan.js';
import type { Listeners, MessageLists } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { type ExperimentRequest, type PlannedRun, planData, prepare } from '../../sweep/prepare.js';
import { expectedFits } from '../../sweep/sweep.js';
import { openOutside } from './run.js';

/** What a run would do. */
export interface DryRun extends MessageLists {
  readonly formatVersion: 1;
  readonly experiment: Experiment;
  /** Repeats included. This and the counts of fits are null if they depend on data that is not there. */
  readonly folds: number | null;
  /** Trial x fold; and about how many others, for the test set, the ensemble and learning curves. */
  readonly fits: number | null;
  readonly refits: number | null;
  readonly trials: readonly Pick<PlannedTrial, 'id' | 'params'>[];
  /** What each `llm` trial would send. */
  readonly llms?: ReturnType<OutsideModels['forecasts']>;
}

function describe(
  { experiment, plan }: PlannedRun,
  foldsPerRepeat: number | null,
  messages: Messages,
  fitted = plan.trials,
): DryRun {
  const folds = foldsPerRepeat === null ? null : foldsPerRepeat * experiment.split.repeats;
  const counts =
    folds === null || foldsPerRepeat === null
      ? { fits: null, refits: null }
      : expectedFits(experiment, fitted, { folds, foldsPerRepeat, hasTest: experiment.split.test !== 'none' });
  const trials = plan.trials.map(({ id, params }) => ({ id, params }));
  return { formatVersion: 1, experiment, folds, ...counts, ...messages.lists(), trials };
}

/** Makes every check of a run, and fits nothing. An experiment whose data is yet to be fetched is checked without it. */
export async function dryRun(request: ExperimentRequest & Listeners): Promise<DryRun> {
  const messages = new Messages(request);
  try {
    const prepared = await prepare(request, messages);
    const outside = await openOutside(prepared, request, messages);
    const llms = outside.forecasts();
    const ranked = prepared.plan.trials.filter(({ entries }) => outside.coverageOf(entries[0]) !== 'some');
    return { ...describe(prepared, prepared.split.foldsPerRepeat, messages, ranked), ...(llms.length > 0 && { llms }) };
  } catch (error) {
    const planned = error instanceof DataOptionError && error.option.at(-1) === 'path' && planData(request);
    if (!planned || planned.isDataOnly) throw error;
    const { folds } = planned.experiment.split;
    messages.add(planned.plan, { warnings: [`The data was not checked. ${error.message.replace(/\n\s*/g, ' ')}`] });
    return describe(planned, folds === 'none' ? 0 : typeof folds === 'number' ? folds : null, messages);
  }
}
