import { DataOptionError } from '../data/errors.js';
import type { Experiment } from '../experiment/experiment.js';
import type { TrialParams } from '../experiment/trial.js';
import { type Planned, type Preparation, type Prepared, planData, prepare } from '../sweep/prepare.js';
import { expectedFits } from '../sweep/sweep.js';

/** What a run would do. */
export interface DryRun {
  readonly formatVersion: 1;
  readonly experiment: Experiment;
  /** Repeats included. This and the counts of fits are null if they depend on data that is not there. */
  readonly folds: number | null;
  /** Trial x fold; and about how many others, for the test set, the ensemble and learning curves. */
  readonly fits: number | null;
  readonly refits: number | null;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly trials: readonly { readonly id: string; readonly params: TrialParams }[];
}

function describe(
  { experiment, plan }: Planned,
  foldsPerRepeat: number | null,
  notes: readonly string[],
  warnings: readonly string[],
): DryRun {
  const folds = foldsPerRepeat === null ? null : foldsPerRepeat * experiment.split.repeats;
  const counts =
    folds === null || foldsPerRepeat === null
      ? { fits: null, refits: null }
      : expectedFits(experiment, plan.trials, { folds, foldsPerRepeat, hasTest: experiment.split.test !== 'none' });
  const trials = plan.trials.map(({ id, params }) => ({ id, params }));
  return { formatVersion: 1, experiment, folds, ...counts, notes: [...notes, ...plan.notes], warnings, trials };
}

/** Makes every check of a run, and fits nothing. An experiment whose data is yet to be fetched is checked without it. */
export async function dryRun(preparation: Preparation): Promise<DryRun> {
  let prepared: Prepared;
  try {
    prepared = await prepare(preparation);
  } catch (error) {
    const planned = error instanceof DataOptionError && error.option.at(-1) === 'path' && planData(preparation);
    if (!planned || planned.isDataOnly) throw error;
    const { folds } = planned.experiment.split;
    const count = folds === 'none' ? 0 : typeof folds === 'number' ? folds : null;
    return describe(planned, count, [], [`The data was not checked. ${error.message.replace(/\n\s*/g, ' ')}`]);
  }
  const { dataset, split } = prepared;
  return describe(
    prepared,
    split.foldsPerRepeat,
    [...dataset.notes, ...split.notes],
    [...dataset.warnings, ...split.warnings],
  );
}
