// A dense confusion matrix grows with the square of the classes, so a run with many keeps only the filled cells.

import type { Labelling } from '../../data/dataset.js';
import { denseConfusion } from '../../metrics/confusion.js';
import { emptyTally, scoreClasses, tallyOf } from '../../metrics/tally.js';
import type { Confusion, ConfusionCell, Tally } from '../../metrics/types.js';
import { total } from '../../support/arrays.js';
import type { Without } from '../../support/schema.js';
import { type Breakdown, RUN_FORMAT_VERSION, type RunSummary, SPARSE_RUN_FORMAT_VERSION } from './summary.js';

const MAX_DENSE_CLASSES = 200;
const MAX_CONFUSED_PAIRS = 100;
const PAIRS_SHOWN = 12;

export function runFormatFor({ classes, labelSets }: Labelling): RunSummary['formatVersion'] {
  return labelSets || classes.length > MAX_DENSE_CLASSES ? SPARSE_RUN_FORMAT_VERSION : RUN_FORMAT_VERSION;
}

/** Gives a sparse breakdown its `confusion`, as a getter that JSON does not see. */
export function withConfusion(stored: Without<Breakdown, 'confusion'>): Breakdown {
  const { cells, perClass } = stored;
  if (!cells) return stored as Breakdown;
  let matrix: Confusion | undefined;
  const get = (): Confusion => (matrix ??= denseConfusion(cells, perClass.length));
  return Object.defineProperty({ ...stored }, 'confusion', { get }) as Breakdown;
}

export function breakdownFrom(cells: readonly ConfusionCell[], classes: readonly string[]): Breakdown {
  const perClass = scoreClasses(tallyOf(cells, classes.length)).map(({ precision, recall, f1, rows }, label) => ({
    label: classes[label],
    precision,
    recall,
    f1,
    rows,
  }));
  return classes.length > MAX_DENSE_CLASSES
    ? withConfusion({ kind: 'singleLabel', cells, perClass })
    : { kind: 'singleLabel', confusion: denseConfusion(cells, classes.length), perClass };
}

/** Of multi-label fits, given the pairs of labels that they confused. */
export function labelBreakdown(
  tallies: readonly Tally[],
  pairs: readonly ConfusionCell[],
  classes: readonly string[],
): Breakdown {
  const sum = emptyTally(classes.length);
  for (const part of ['rows', 'predicted', 'right'] as const) {
    for (const tally of tallies)
      for (let label = 0; label < classes.length; label++) sum[part][label] += tally[part][label];
  }
  return withConfusion({
    kind: 'multiLabel',
    cells: pairs.toSorted((a, b) => b[2] - a[2]).slice(0, MAX_CONFUSED_PAIRS),
    perClass: scoreClasses(sum).map((scores, label) => ({ label: classes[label], ...scores })),
    rows: total(tallies.map(({ texts }) => texts)),
    exactMatches: total(tallies.map(({ exact }) => exact)),
  });
}

/** The cells that are not 0, however they were stored. */
export function cellsOf(breakdown: Breakdown): readonly ConfusionCell[] {
  return (
    breakdown.cells ??
    breakdown.confusion.flatMap((row, label) =>
      row.flatMap((rows, predicted): ConfusionCell[] => (rows > 0 ? [[label, predicted, rows]] : [])),
    )
  );
}

/** The cells of the commonest errors, largest first. */
export function confusedPairs(breakdown: Breakdown, most = PAIRS_SHOWN): ConfusionCell[] {
  return cellsOf(breakdown)
    .filter(([label, given]) => label !== given)
    .sort((a, b) => b[2] - a[2])
    .slice(0, most);
}

/** The classes by their F1, lowest first, and of equal ones the largest. Those without rows come last. */
export function weakestFirst({ perClass }: Breakdown): number[] {
  const f1Of = (label: number): number => (perClass[label].rows > 0 ? perClass[label].f1 : 2);
  return [...perClass.keys()].sort((a, b) => f1Of(a) - f1Of(b) || perClass[b].rows - perClass[a].rows);
}
