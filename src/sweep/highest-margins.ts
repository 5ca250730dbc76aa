// With many classes nearly all of a row's margins are far below its best, so a fold's fit keeps only the highest.

import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { Split } from '../data/split.js';
import type { Experiment } from '../experiment/experiment.js';
import type { CompletedFit, FitResult } from '../fit/result.js';
import { needsMargins } from '../metrics/table.js';
import { marksAbsence, NEVER } from '../predict/decisions/absent-classes.js';
import { HIGHEST_KEPT, MAX_LABELS_IN_FULL } from '../predict/decisions/label-lists.js';
import { lazy } from '../support/lazy.js';
import { targetOf } from '../targets/kinds.js';

/** Row by row: `KEPT` classes with their margins, and one margin that stands for all the others. */
interface HighestMargins {
  readonly labels: Uint16Array;
  readonly margins: Float32Array;
  readonly rest: Float32Array;
  /** The classes that had no training rows. */
  readonly absent: Uint16Array;
}

/** A fit as it is cached. With `highest`, its predictions have no margins of their own. */
export type CachedFit = FitResult & { readonly highest?: HighestMargins };

/** The highest, and last the true class, which the audit and the confidence need wherever it comes. */
const KEPT = HIGHEST_KEPT + 1;

/**
 * Whether a partition's fits may drop their low margins. Their scores are known by then. Predictions that a run stores,
 * an ensemble's members, and the tests of a metric that reads margins need them all.
 */
export function dropsLowMargins(
  { metric, ensemble }: Experiment,
  dataset: Dataset,
  { test }: Split,
): (partition: Partition) => boolean {
  const { isExclusive, count } = targetOf(dataset);
  const drops =
    isExclusive && count > MAX_LABELS_IN_FULL && !needsMargins(metric) && ensemble === 'none' && test !== null;
  return (partition) => drops && partition !== test;
}

export function withHighestMargins(fit: CompletedFit, truth: Int32Array, count: number): CachedFit {
  const all = fit.predictions.margins;
  const absent = Uint16Array.from([...new Array(count).keys()].filter((label) => marksAbsence(all[label])));
  const labels = new Uint16Array(truth.length * KEPT);
  const margins = new Float32Array(labels.length).fill(Number.NEGATIVE_INFINITY);
  const rest = new Float32Array(truth.length);
  for (let row = 0; row < truth.length; row++) {
    const [first, last] = [row * KEPT, row * KEPT + HIGHEST_KEPT - 1];
    let sum = 0;
    for (let label = 0; label < count; label++) {
      const margin = all[row * count + label];
      if (!marksAbsence(margin)) sum += margin;
      if (margin <= margins[last]) continue;
      let place = last;
      for (; place > first && margins[place - 1] < margin; place--) {
        margins[place] = margins[place - 1];
        labels[place] = labels[place - 1];
      }
      margins[place] = margin;
      labels[place] = label;
    }
    for (let place = first; place <= last; place++) if (!marksAbsence(margins[place])) sum -= margins[place];
    rest[row] = sum / Math.max(1, count - absent.length - HIGHEST_KEPT);
    labels[last + 1] = truth[row];
    margins[last + 1] = all[row * count + truth[row]];
  }
  return {
    ...fit,
    predictions: { ...fit.predictions, margins: new Float32Array() },
    highest: { labels, margins, rest, absent },
  };
}

/** The fit with a margin for every class again. Most are never read, so they are filled in when they first are. */
export function withEveryMargin({ highest, ...fit }: CachedFit, count: number): FitResult {
  if (!highest || fit.status === 'failed') return fit;
  const { labels, margins, rest, absent } = highest;
  const filled = lazy(() => {
    const all = new Float32Array(rest.length * count);
    for (let row = 0; row < rest.length; row++) {
      all.fill(rest[row], row * count, (row + 1) * count);
      for (const label of absent) all[row * count + label] = NEVER;
      for (let at = row * KEPT; at < (row + 1) * KEPT; at++) all[row * count + labels[at]] = margins[at];
    }
    return all;
  });
  return {
    ...fit,
    predictions: {
      ...fit.predictions,
      get margins() {
        return filled();
      },
    },
  };
}
