// Lines up two runs' predictions for the same test rows, whatever else their data holds.

import { relabelled, SetNumbers } from '../data/labels.js';
import type { ScoredRows } from '../metrics/types.js';
import { type Predictions, pickPredictions, withClasses } from '../predict/decisions/predictions.js';
import { groupBy } from '../support/arrays.js';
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

/** Each key's place among the others, or -1. No place is given twice, and of equal keys the one at `hints` is preferred. */
export function matchKeys(keys: ArrayLike<number>, others: ArrayLike<number>, hints?: Int32Array): Int32Array {
  const places = Int32Array.from(keys, (key, at) => (hints && others[hints[at]] === key ? hints[at] : -1));
  const [wanted, taken] = [new Set(Array.from(keys)), new Set(places)];
  const free = Array.from(others, (_, place) => place).filter(
    (place) => wanted.has(others[place]) && !taken.has(place),
  );
  const byKey = groupBy(free.reverse(), (place) => others[place]);
  return places.map((place, at) => (place >= 0 ? place : (byKey.get(keys[at])?.pop() ?? -1)));
}

export interface TestedRun {
  readonly run: RunSummary;
  readonly stored: TrialPredictions;
}

export interface PairedRows {
  /** With the later run's labels. */
  readonly rows: ScoredRows;
  readonly predictions: readonly [Predictions, Predictions];
  /** How many of the rows had another label in the earlier run, and how many of its test rows the later one lacks. */
  readonly relabelled: number;
  readonly lost: number;
}

/** A smaller class may be a typo that was corrected. */
const MIN_ROWS_OF_CLASS = 5;

export const inTimeOrder = (first: RunSummary, other: RunSummary): [RunSummary, RunSummary] =>
  first.startedAt <= other.startedAt ? [first, other] : [other, first];

export class DifferentRows extends Error {}

/** Whether the later run predicts something else, so that its labels would be no fair test of the earlier model. */
const isOtherTask = (earlier: RunSummary, later: RunSummary): boolean =>
  earlier.data.label !== later.data.label ||
  earlier.classes.some((name) => earlier.data.classes[name] >= MIN_ROWS_OF_CLASS && !later.classes.includes(name));

/** Throws, with the reason, unless both were tested on the same texts. */
export function pairTestRows(first: TestedRun, other: TestedRun): PairedRows {
  const isSameData = first.run.data.hash === other.run.data.hash;
  const classes = [...new Set([...first.run.classes, ...other.run.classes])];
  const sets = new SetNumbers();
  const both = [first, other].map(({ run, stored }) => {
    const keys = isSameData ? stored.rows : stored.keys;
    if (!keys)
      throw new Error(`the data differs, and ${run.id} is too old to know its texts. textsweep rerun renews it`);
    const places = run.classes.map((name) => classes.indexOf(name));
    const { labels, ...meaning } = relabelled(stored, places, sets);
    // Copies of a text then meet those with the same label.
    const order = labels.map((_, row) => row).sort((a, b) => keys[a] - keys[b] || labels[a] - labels[b]);
    return { run, stored, places, meaning, labels, order, keys: Array.from(order, (row) => keys[row]) };
  });
  const [earlier, later] = inTimeOrder(first.run, other.run)[0] === first.run ? both : both.toReversed();
  const matches = matchKeys(later.keys, earlier.keys);
  const lost = earlier.keys.length - later.keys.length;
  if (matches.includes(-1) || (lost > 0 && !later.run.split.testRun))
    throw new DifferentRows('they hold different rows');
  earlier.order = matches.map((place) => earlier.order[place]);

  const labels = later.order.map((row) => later.labels[row]);
  const changed = labels.filter((label, at) => label !== earlier.labels[earlier.order[at]]).length;
  if (changed > labels.length / 2 || (changed > 0 && isOtherTask(earlier.run, later.run)))
    throw new Error('their texts have different labels, and not just corrected ones. Give both runs the same classes');

  // The coarser units are the safer, whichever run comes first.
  const [units] = both
    .flatMap(({ stored, order }) => (stored.units ? [order.map((row) => stored.units?.[row] ?? row)] : []))
    .sort((a, b) => new Set(a).size - new Set(b).size);
  const [ours, theirs] = both.map(({ stored, order, places }) =>
    withClasses(pickPredictions(stored.predictions, order), places, classes.length),
  );
  const rows = { labels, units, target: targetOfRun(first.run, later.meaning, classes) };
  return { rows, predictions: [ours, theirs], relabelled: changed, lost };
}
