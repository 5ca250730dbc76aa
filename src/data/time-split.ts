// A split by time: every model is fitted to rows that are earlier than all those that score it.

import { InputError } from '../support/errors.js';
import type { Messages } from '../support/messages.js';
import { isMissing, mayBeMissing } from '../support/missing.js';
import { stringAt } from '../support/strings.js';
import { counted, quoted } from '../support/wording.js';
import type { Dataset } from './dataset.js';
import type { DateOrder } from './dates.js';
import { valuesOf } from './given-splits.js';
import type { ColumnName } from './options.js';
import { NO_PART } from './stratify.js';
import { timesOf } from './time-column.js';

/** Each row's time; NaN for a row that has none, or is not among `rows`. */
export function readTimes(
  dataset: Dataset,
  rows: Int32Array,
  column: ColumnName,
  order: DateOrder | undefined,
  messages: Messages,
): Float64Array {
  const cells = valuesOf(dataset, column);
  const written = Array.from(rows, (row) => stringAt(cells, row));
  const values = [...new Set(written)].filter((value) => value && !isMissing(value) && !mayBeMissing(value));
  const read = timesOf(values, quoted(column), order, messages);
  const timeOf = new Map(values.map((value, index) => [value, read[index]]));
  const times = new Float64Array(dataset.labels.length).fill(NaN);
  for (const [index, row] of rows.entries()) times[row] = timeOf.get(written[index]) ?? NaN;
  return times;
}

/** Cuts rows into periods of about these shares, earliest first. Rows with the same time stay together. */
export function assignPeriods(times: Float64Array, rows: Int32Array, shares: readonly number[]): Int16Array {
  const sorted = rows.toSorted((a, b) => times[a] - times[b]);
  const cuts = [...sorted.keys()].filter((place) => place > 0 && times[sorted[place]] > times[sorted[place - 1]]);
  if (cuts.length < shares.length - 1) {
    const found = counted(Math.min(rows.length, cuts.length + 1), 'different time');
    throw new InputError(
      `this needs ${shares.length} periods, and the rows have ${found}. Use finer times, or fewer folds.`,
    );
  }
  const parts = new Int16Array(times.length).fill(NO_PART);
  let [start, next] = [0, 0];
  shares.forEach((share, part) => {
    // What a long run of equal times takes from one period is made up evenly by the rest.
    const wanted = start + ((rows.length - start) * share) / shares.slice(part).reduce((sum, own) => sum + own);
    const last = cuts.length - (shares.length - 1 - part);
    while (next < last && Math.abs(cuts[next + 1] - wanted) < Math.abs(cuts[next] - wanted)) next++;
    const end = part === shares.length - 1 ? rows.length : cuts[next++];
    for (const row of sorted.subarray(start, end)) parts[row] = part;
    start = end;
  });
  return parts;
}

/** Says where the test rows start, so that a misread date shows. */
export function notePeriods(
  dataset: Dataset,
  column: ColumnName,
  times: Float64Array,
  test: Int16Array,
  { note }: Messages,
): void {
  const spanOf = (part: number): string | undefined => {
    const rows = [...test.keys()].filter((row) => test[row] === part && !Number.isNaN(times[row]));
    if (rows.length === 0) return undefined;
    const ends = [1, -1].map((sign) => rows.reduce((a, b) => (sign * times[b] < sign * times[a] ? b : a)));
    return ends.map((row) => quoted(stringAt(valuesOf(dataset, column), row))).join(' to ');
  };
  const [training, tested] = [spanOf(0), spanOf(1)];
  note(
    `By ${quoted(column)}, the training rows run from ${training}${tested ? `, and the test rows from ${tested}` : ''}.`,
  );
}
