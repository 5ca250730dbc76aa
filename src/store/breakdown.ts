// A dense confusion matrix grows with the square of the classes, so a run with many keeps only the filled cells.
import { denseConfusion, scoreClasses, tallyOf } from '../metrics/confusion.js';
import type { Confusion, ConfusionCell } from '../metrics/types.js';
import { type Breakdown, RUN_FORMAT_VERSION, type RunSummary, SPARSE_RUN_FORMAT_VERSION } from './run.js';

const MAX_DENSE_CLASSES = 200;

export function runFormatFor(classes: readonly string[]): RunSummary['formatVersion'] {
  return classes.length > MAX_DENSE_CLASSES ? SPARSE_RUN_FORMAT_VERSION : RUN_FORMAT_VERSION;
}

/** Gives a sparse breakdown its `confusion`, as a getter that JSON does not see. */
export function withConfusion(stored: Omit<Breakdown, 'confusion'>): Breakdown {
  const { cells, perClass } = stored;
  if (!cells) return stored as Breakdown;
  let matrix: Confusion | undefined;
  const get = (): Confusion => (matrix ??= denseConfusion(cells, perClass.length));
  return Object.defineProperty({ cells, perClass }, 'confusion', { get }) as Breakdown;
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
    ? withConfusion({ cells, perClass })
    : { confusion: denseConfusion(cells, classes.length), perClass };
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
