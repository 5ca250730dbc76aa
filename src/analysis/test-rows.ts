// Lines up two runs' predictions for the same test rows, whatever else their data holds.

import { relabelled, SetNumbers } from '../data/labels.js';
import type { ScoredRows } from '../metrics/types.js';
import { type Predictions, pickPredictions, withClasses } from '../predict/decisions/predictions.js';
import { murmur3 } from '../support/murmur3.js';
import type { Strings } from '../support/strings.js';
import { targetOfRun } from './run/held-out-rows.js';
import type { TrialPredictions } from './run/predictions.js';
import type { RunSummary } from './run/summary.js';

/** 52 bits of a hash of each row's text. They are stored with runs, so the hash must not change. */
export function textKeys({ bytes, offsets }: Strings, rows: Int32Array): Float64Array {
  return Float64Array.from(rows, (row) => {
    const [text, length] = [bytes.subarray(offsets[row]), offsets[row + 1] - offsets[row]];
    return (murmur3(text, length, 0) >>> 12) * 2 ** 32 + (murmur3(text, length, 1) >>> 0);
  });
}

export interface TestedRun {
  readonly run: RunSummary;
  readonly stored: TrialPredictions;
}

export interface PairedRows {
  readonly rows: ScoredRows;
  readonly predictions: readonly [Predictions, Predictions];
}

/** Throws, with the reason, unless both were tested on the same texts with the same labels. */
export function pairTestRows(first: TestedRun, other: TestedRun): PairedRows {
  const isSameData = first.run.data.hash === other.run.data.hash;
  const classes = [...new Set([...first.run.classes, ...other.run.classes])];
  const sets = new SetNumbers();
  const [ours, theirs] = [first, other].map(({ run, stored }) => {
    const keys = isSameData ? stored.rows : stored.keys;
    if (!keys)
      throw new Error(`the data differs, and ${run.id} is too old to know its texts. textsweep rerun renews it`);
    const places = run.classes.map((name) => classes.indexOf(name));
    const { labels, ...meaning } = relabelled(stored, places, sets);
    const order = labels.map((_, row) => row).sort((a, b) => keys[a] - keys[b] || labels[a] - labels[b]);
    return {
      meaning,
      keys: Array.from(order, (row) => keys[row]),
      labels: order.map((row) => labels[row]),
      units: stored.units && order.map((row) => stored.units?.[row] ?? row),
      predictions: withClasses(pickPredictions(stored.predictions, order), places, classes.length),
    };
  });
  const areEqual = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
    a.length === b.length && Array.from(a).every((value, row) => value === b[row]);
  if (!areEqual(ours.keys, theirs.keys)) throw new Error('they hold different rows');
  if (!areEqual(ours.labels, theirs.labels)) throw new Error('their texts have different labels');

  // The coarser units are the safer, whichever run comes first.
  const [units] = [ours.units, theirs.units]
    .filter((own) => own !== undefined)
    .sort((a, b) => new Set(a).size - new Set(b).size);
  return {
    rows: {
      labels: ours.labels,
      units,
      target: targetOfRun(first.run, ours.meaning, classes),
    },
    predictions: [ours.predictions, theirs.predictions],
  };
}
