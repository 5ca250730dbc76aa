// Are new rows like those that a model was judged on? Four histograms are compared, by the size of their difference.

import { asPercent, type Check, checkOf } from '../analysis/run/checks.js';
import { confidences } from '../predict/decisions/confidence.js';
import { givenTo } from '../predict/decisions/label-lists.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import type { ProfileHistogram, RowProfile, StoredModel } from '../predict/file/format.js';
import { largestBy, total } from '../support/arrays.js';
import { type Messages, safe } from '../support/messages.js';
import { counted, formatCount, quoted } from '../support/wording.js';
import { hashWords } from '../text/word-hashes.js';

// Model files hold counts in these bins, so other bins need a new version of the profile.
const PROFILE_VERSION = 1;
const WORD_BINS = 512;
const READ_CHARACTERS = 400;
const LENGTH_BINS = 20;
const SURENESS_BINS = 5;

const FEWEST_ROWS = 50;
/** The distance, beyond chance, at which each histogram warns. 0.1 is a shift of 0.7 standard deviations. */
const MATTERS = { words: 0.05, lengths: 0.15, sureness: 0.05, classes: 0.12 };
/** Chance passes this many standard deviations once in a thousand times. */
const CHANCE_REACH = 3.09;

type Signal = keyof typeof MATTERS;
const SIGNALS = Object.keys(MATTERS) as Signal[];
type Profiled = Pick<StoredModel, 'classes' | 'confidence' | 'profile'>;

const surenessOf = ({ classes, confidence }: Profiled, predictions: Predictions): Float64Array =>
  confidences(confidence ?? { slope: 1, shift: 0 }, predictions, classes.length);

/** Calls `count` for each bin that a row falls in. */
function binRows(
  model: Profiled,
  cuts: readonly number[],
  { texts, predictions }: Batch,
  count: (signal: Signal, bin: number, row: number) => void,
): void {
  const sureness = surenessOf(model, predictions);
  const lastRow = new Int32Array(WORD_BINS).fill(-1);
  texts.forEach((text, row) => {
    hashWords(text.slice(0, READ_CHARACTERS), (hash) => {
      const bin = hash & (WORD_BINS - 1);
      if (lastRow[bin] !== row) count('words', bin, row);
      lastRow[bin] = row;
    });
    count('lengths', Math.min(LENGTH_BINS - 1, Math.floor(Math.log2(1 + text.length))), row);
    count('sureness', cuts.filter((cut) => sureness[row] >= cut).length, row);
    for (const label of predictions.lists ? givenTo(predictions.lists, row) : [predictions.predicted[row]])
      count('classes', label, row);
  });
}

interface Batch {
  readonly texts: readonly string[];
  readonly predictions: Predictions;
}

/** Plain counts, which can be sent from a thread, and summed with `addCounts` in any order. */
export type DriftCounts = Readonly<Record<Signal, number[]>>;

const bySignal = <T>(make: (signal: Signal) => T): Record<Signal, T> =>
  Object.fromEntries(SIGNALS.map((signal) => [signal, make(signal)])) as Record<Signal, T>;

export function noCounts({ classes }: Profiled): DriftCounts {
  const bins = { words: WORD_BINS, lengths: LENGTH_BINS, sureness: SURENESS_BINS, classes: classes.length };
  return bySignal((signal) => new Array<number>(bins[signal]).fill(0));
}

export function countBatch(model: Profiled, batch: Batch): DriftCounts {
  const counts = noCounts(model);
  if (model.profile?.version === PROFILE_VERSION)
    binRows(model, model.profile.cuts, batch, (signal, bin) => counts[signal][bin]++);
  return counts;
}

export const addCounts = (one: DriftCounts, other: DriftCounts): DriftCounts =>
  bySignal((signal) => one[signal].map((count, bin) => count + other[signal][bin]));

/** Pearson's chi-square of the units' bins, over its degrees of freedom: 1 for independent rows, more for groups. */
function dispersionOf(counts: readonly number[], units: readonly (readonly number[])[]): number {
  const all = total(counts);
  const own = new Int32Array(counts.length);
  let sum = 0;
  for (const bins of units) {
    // The sum over bins of own^2 / share, built up one count at a time.
    for (const bin of bins) sum += ((2 * own[bin]++ + 1) * all) / counts[bin];
    for (const bin of bins) own[bin] = 0;
    sum -= bins.length ** 2;
  }
  return Math.max(1, sum / all / Math.max(1, counts.filter(Boolean).length - 1) || 1);
}

/** From held-out rows and the units that they belong to. It holds counts, and no text. */
export function profileRows(model: Profiled, batch: Batch, units: Int32Array): RowProfile {
  const sorted = surenessOf(model, batch.predictions).sort();
  const cuts = Array.from(
    { length: SURENESS_BINS - 1 },
    (_, at) => sorted[Math.floor(((at + 1) * sorted.length) / SURENESS_BINS)],
  );
  const counts = noCounts(model);
  const byUnit = bySignal(() => new Map([...new Set(units)].map((unit) => [unit, [] as number[]])));
  binRows(model, cuts, batch, (signal, bin, row) => {
    counts[signal][bin]++;
    byUnit[signal].get(units[row])?.push(bin);
  });
  const histograms = bySignal((signal) => ({
    counts: counts[signal],
    dispersion: dispersionOf(counts[signal], [...byUnit[signal].values()]),
  }));
  return { version: PROFILE_VERSION, cuts, ...histograms };
}

const sharesOf = (counts: readonly number[], all = total(counts)): number[] => counts.map((count) => count / all);

/** Triangular discrimination, from 0 to 1, less what chance gives. 0 unless it is clearly more than that. */
function distance({ counts, dispersion }: ProfileHistogram, now: readonly number[]): number {
  const [p, q] = [sharesOf(counts), sharesOf(now)];
  const found = total(p.map((share, bin) => (share - q[bin]) ** 2 / (share + q[bin]) || 0)) / 2;
  const bins = Math.max(1, p.filter((share, bin) => share + q[bin] > 0).length - 1);
  const byChance = (dispersion * bins * (1 / total(counts) + 1 / total(now))) / 4;
  // Chance has about a chi-square's spread, with fewer degrees of freedom where groups move many bins at once.
  const spread = 2 / (9 * Math.max(1, Math.min(100, bins / dispersion ** 2)));
  return found > byChance * (1 - spread + CHANCE_REACH * Math.sqrt(spread)) ** 3 ? found - byChance : 0;
}

function differences({ classes }: Profiled, profile: RowProfile, counts: DriftCounts): string[] {
  const [then, now] = [
    bySignal((signal) => sharesOf(profile[signal].counts)),
    bySignal((signal) => sharesOf(counts[signal])),
  ];
  const meanBin = (shares: readonly number[]): number => total(shares.map((share, bin) => share * bin));
  const length = ({ lengths }: typeof now): string => formatCount(2 ** (meanBin(lengths) + 0.5) - 1);
  const unsure = ({ sureness }: typeof now): string => asPercent(sureness[0] + sureness[1]);
  const label = largestBy([...classes.keys()], (own) => now.classes[own] - then.classes[own]);
  const said = {
    words: 'they use other words',
    lengths: `they are of other lengths (typically ${length(now)} characters, against ${length(then)})`,
    sureness:
      meanBin(now.sureness) < meanBin(then.sureness) &&
      `the model is less sure of them (unsure of ${unsure(now)}, against ${unsure(then)})`,
    classes: `more are given ${quoted(classes[label])} (${asPercent(now.classes[label])}, against ${asPercent(then.classes[label])})`,
  };
  return SIGNALS.flatMap(
    (signal) => (distance(profile[signal], counts[signal]) >= MATTERS[signal] && said[signal]) || [],
  );
}

function driftCheck(model: Profiled, counts: DriftCounts): Check {
  const { profile } = model;
  const rows = total(counts.lengths);
  if (profile?.version !== PROFILE_VERSION)
    return checkOf('shift', [
      'skipped',
      safe(
        'The model has no profile of its rows to compare these with. Export it again, with no --max-size under 36 kB.',
      ),
    ]);
  if (Math.min(rows, total(profile.lengths.counts)) < FEWEST_ROWS)
    return checkOf('shift', [
      'skipped',
      safe(`It takes ${FEWEST_ROWS} rows, here and in the model's run, to tell a shift from chance.`),
    ]);
  const found = differences(model, profile, counts);
  if (found.length === 0)
    return checkOf('shift', ['passed', safe('No shift was found from the rows that the model was judged on.')]);
  const message =
    `These ${counted(rows, 'row')} are unlike those that the model was judged on: ${found.join('; ')}. ` +
    "Its score, its confidences and the report's confidence table no longer hold for them. Label some, to evaluate it and to train on.";
  return checkOf('shift', ['warning', safe(message)]);
}

/** Warns of a shift. Whoever `dependsOnIt` is also warned if none could be looked for. */
export function reportDrift(model: Profiled, counts: DriftCounts, { warn }: Messages, dependsOnIt = false): Check {
  const found = driftCheck(model, counts);
  if (found.status === 'warning' || (found.status === 'skipped' && dependsOnIt)) warn(found.message);
  return found;
}
