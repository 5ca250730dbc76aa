// What the checks and slices of a run work from. Nothing here is fitted: the predictions are the run's own.

import { inflationOf } from '../analysis/lucky-winner.js';
import { joinHeldOut, slimmed } from '../analysis/predictions.js';
import { scoredRows } from '../analysis/run/held-out-rows.js';
import type { CompletedTrial, RunSummary } from '../analysis/run/summary.js';
import { completedFolds, completedTest, type SweepFits } from '../analysis/trial-fits.js';
import type { Dataset } from '../data/dataset.js';
import type { Split } from '../data/split.js';
import { Jackknife } from '../metrics/intervals.js';
import type { SlicedRows } from './slices.js';
import type { TextSample } from './text-sample.js';

export interface HeldOutRows extends SlicedRows {
  /** Indices into the data set, ascending. */
  readonly rows: Int32Array;
}

export interface Evidence {
  readonly dataset: Dataset;
  readonly split: Split;
  readonly run: Pick<RunSummary, 'trials' | 'metric' | 'finalists'>;
  readonly best: CompletedTrial;
  readonly sample: TextSample;
  /** The winner's predictions for the test rows, and for the folds' where it has them. */
  readonly heldOut: HeldOutRows;
}

/** The first trial's predictions for the rows of the folds, the test set or both, with the others' where they have them. */
export function heldOutRowsOf(
  sweep: SweepFits & Pick<Split, 'foldsPerRepeat'>,
  ids: readonly string[],
  source: 'folds' | 'test' | 'both',
): HeldOutRows | undefined {
  const { metric, data } = sweep;
  const folds = source === 'test' ? [] : sweep.folds.slice(0, sweep.foldsPerRepeat);
  const tests = source === 'folds' || !sweep.test ? [] : [sweep.test];
  const partitions = [...folds, ...tests];
  const [own, ...rivals] = ids.map((id) => {
    const trial = sweep.trials.find((candidate) => candidate.id === id);
    const fits = trial
      ? [...completedFolds(trial).slice(0, folds.length), ...tests.map(() => completedTest(trial))]
      : [];
    const parts = fits.flatMap((fit) =>
      fit?.predictions ? slimmed(fit.predictions, metric, data.classes.length) : [],
    );
    return parts.length > 0 && parts.length === partitions.length
      ? { id, ...joinHeldOut(partitions, parts) }
      : undefined;
  });
  return (
    own && {
      ...{ rows: own.rows, predictions: own.predictions, metric, classes: data.classes },
      scored: scoredRows(sweep, own.rows),
      inflation: inflationOf(folds).score,
      rivals: new Map(rivals.flatMap((rival) => (rival ? [[rival.id, rival.predictions]] : []))),
    }
  );
}

export function scoreInWords({ scored, metric, inflation, predictions }: SlicedRows, withInterval = true): string {
  const jackknife = new Jackknife(scored, metric, inflation);
  const ends = withInterval && jackknife.interval(predictions)?.map((end) => end.toFixed(3));
  return `${jackknife.score(predictions)?.toFixed(3) ?? 'unknown'}${ends ? ` (95% interval ${ends.join(' to ')})` : ''}`;
}
