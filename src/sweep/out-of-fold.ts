// A trial's predictions for rows that it was not fitted to. Most come from the run's own fits.

import { joinHeldOut } from '../analysis/predictions.js';
import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import { makeSplit, type Split } from '../data/split.js';
import type { Experiment } from '../experiment/experiment.js';
import type { PlannedTrial } from '../experiment/plan.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { RunError } from '../support/errors.js';
import { fullText } from '../support/messages.js';
import { targetOf } from '../targets/kinds.js';
import type { Evaluator } from './evaluator.js';

const FOLDS = 5;

export interface OutOfFold {
  /** Indices into the data set, ascending. */
  readonly rows: Int32Array;
  readonly predictions: Predictions;
}

/** The folds of the first repeat; for a run without folds, those that it would have had. */
export function foldsOf({
  experiment,
  dataset,
  split,
}: {
  experiment: Experiment;
  dataset: Dataset;
  split: Split;
}): readonly Partition[] {
  if (split.folds.length > 0) return split.folds.slice(0, split.foldsPerRepeat);
  return makeSplit(dataset, targetOf(dataset), { ...experiment.split, folds: FOLDS, repeats: 1 }, experiment.seed)
    .folds;
}

/** For every row that one of the partitions holds out. */
export async function outOfFold(
  evaluator: Evaluator,
  { id, entry, params }: { readonly id: string; readonly entry: number; readonly params: PlannedTrial['params'] },
  partitions: readonly Partition[],
  onFit?: () => void,
): Promise<OutOfFold> {
  const trial = { id, entries: [entry], params };
  const requests = partitions.map((partition) => ({ trial, partition }));
  const parts = await evaluator.evaluate(requests, { computed: 0, cached: 0 }, (fit) => {
    if (fit.status === 'failed') throw new RunError(`Trial ${id} could not be fitted: ${fullText(fit.error)}`);
    onFit?.();
    return fit.predictions;
  });
  return joinHeldOut(partitions, parts);
}
