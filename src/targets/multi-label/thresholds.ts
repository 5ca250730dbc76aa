// Thresholds for multi-label data. The margins must be held-out ones.

import type { LabelSets } from '../../data/labels.js';
import { isBetter } from '../../metrics/direction.js';
import { scoreTally } from '../../metrics/evaluate.js';
import { addMatch, addOutcome, emptyTally } from '../../metrics/tally.js';
import type { Metric, ScoredRows, Tally } from '../../metrics/types.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import { highestLabels } from '../../predict/decisions/label-lists.js';

/** A label with fewer rows would get a threshold, or a calibration, that follows the noise. */
export const MIN_ROWS_TO_TUNE = 10;
/** Each cut gives this many times the labels of the one before, up to so many times as many as the rows have. */
const STEP = 1.03;
const MOST_GIVEN = 5;

/** The score of the labels that are given so far. */
class Given {
  readonly tally: Tally;
  private readonly truths: LabelSets;
  private readonly given: Int32Array;
  private readonly right: Int32Array;

  constructor(
    private readonly rows: ScoredRows,
    private readonly metric: Metric,
  ) {
    this.truths = Array.from(rows.labels, (set) => rows.target.classesIn(set));
    this.tally = emptyTally(rows.target.count);
    [this.given, this.right] = [0, 1].map(() => new Int32Array(rows.labels.length));
    for (const truth of this.truths) addOutcome(this.tally, { truth, given: [], top: -1 }, 1);
  }

  /** Gives a label, or with -1 takes it back. */
  change(row: number, label: number, sign: number): void {
    const { tally, given, right } = this;
    const truth = this.truths[row];
    const hit = truth.includes(label) ? sign : 0;
    addMatch(tally, truth.length, given[row], right[row], -1);
    given[row] += sign;
    right[row] += hit;
    tally.predicted[label] += sign;
    tally.right[label] += hit;
    addMatch(tally, truth.length, given[row], right[row], 1);
  }

  score(): number | null {
    return scoreTally(this.tally, this.rows.target, this.metric);
  }
}

/** The `count` largest margins, falling. Most margins are far below them, and cost one comparison. */
function largest(columns: readonly Float32Array[], count: number): Float32Array {
  const kept = new Float32Array(2 * count);
  let [size, floor] = [0, Number.NEGATIVE_INFINITY];
  const trim = (): void => {
    kept.subarray(0, size).sort().reverse();
    size = Math.min(size, count);
  };
  for (const column of columns) {
    for (let row = 0; row < column.length; row++) {
      if (column[row] <= floor || marksAbsence(column[row])) continue;
      kept[size++] = column[row];
      if (size < kept.length) continue;
      trim();
      floor = kept[count - 1];
    }
  }
  trim();
  return kept.subarray(0, size);
}

/** Falling cuts between the margins, down to one that about `most` of them pass. */
function cutsAmong(columns: readonly Float32Array[], most: number): number[] {
  const falling = largest(columns, most + 1);
  const cuts = [...falling.subarray(0, 1)];
  for (let rank = 1; rank < falling.length; rank = Math.ceil(rank * STEP))
    cuts.push((falling[rank - 1] + falling[rank]) / 2);
  return cuts;
}

/** The index of the first of the falling cuts that a margin passes. */
function firstPassed(cuts: readonly number[], margin: number): number {
  let [low, high] = [0, cuts.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (margin > cuts[middle]) high = middle;
    else low = middle + 1;
  }
  return low;
}

interface LabelTuning {
  readonly metric: Metric;
  readonly perLabel: boolean;
  readonly atLeastOne: boolean;
}

/** What to add to each label's margin so that the metric is best: first one amount for all, then each label's own. */
export function tuneLabelOffsets(
  columns: readonly Float32Array[],
  rows: ScoredRows,
  { metric, perLabel, atLeastOne }: LabelTuning,
): number[] {
  const state = new Given(rows, metric);
  const forced = atLeastOne ? highestLabels(columns, 1) : undefined;
  forced?.forEach((label, row) => void state.change(row, label, 1));
  const eachPassing = (label: number, cut: number, visit: (row: number) => void): void => {
    const column = columns[label];
    for (let row = 0; row < column.length; row++) if (column[row] > cut && forced?.[row] !== label) visit(row);
  };

  /** Starts with none of `labels` given, and ends with them given at the best cut. `present` wins a tie. */
  const bestCut = (labels: readonly number[], present: number): number => {
    const most = MOST_GIVEN * labels.reduce((sum, label) => sum + state.tally.rows[label], 0);
    const own = labels.map((label) => columns[label]);
    const cuts = [...new Set([...cutsAmong(own, most), present])].sort((a, b) => b - a);
    const steps = cuts.map((): number[] => []);
    for (const label of labels) {
      eachPassing(label, cuts[cuts.length - 1], (row) =>
        steps[firstPassed(cuts, columns[label][row])].push(row, label),
      );
    }
    const take = (step: readonly number[], sign: number): void => {
      for (let at = 0; at < step.length; at += 2) state.change(step[at], step[at + 1], sign);
    };
    const scores = steps.map((step) => {
      take(step, 1);
      return state.score();
    });
    let best = cuts.indexOf(present);
    for (let at = 0; at < cuts.length; at++) if (isBetter(metric, scores[at], scores[best])) best = at;
    for (const step of steps.slice(best + 1)) take(step, -1);
    return cuts[best];
  };

  const common = bestCut([...columns.keys()], 0);
  return columns.map((_, label) => {
    if (!perLabel || state.tally.rows[label] < MIN_ROWS_TO_TUNE) return 0 - common;
    eachPassing(label, common, (row) => state.change(row, label, -1));
    return 0 - bestCut([label], common);
  });
}
