// Scores for rows with several labels, as scikit-learn defines them.

import { type LabelSets, membersOf } from '../data/label-sets.js';
import { givenTo, type Listed, marginsByLabel } from '../predict/decisions/label-lists.js';
import { isListed, type Predictions } from '../predict/decisions/predictions.js';
import { emptyTally, scoreTally, share } from './confusion.js';
import { type Areas, areas } from './ranking.js';
import {
  type Classes,
  type Evaluation,
  METRICS,
  type Metric,
  type ScoredRows,
  type Scores,
  type SetTally,
  type SparseConfusion,
} from './types.js';

/** One row: its labels, those that it was given, and the highest. */
export interface SetRow {
  readonly truth: readonly number[];
  readonly given: ArrayLike<number>;
  readonly top: number;
}

export const emptySetTally = (labelCount: number): SetTally => ({
  ...emptyTally(labelCount),
  texts: 0,
  exact: 0,
  rightTops: 0,
  own: 0,
  given: 0,
  hits: 0,
  f1s: 0,
});

/** Adds to the sums over rows, for a row with so many labels of its own, given, and both. */
export function addMatch(tally: SetTally, own: number, given: number, right: number, weight: number): void {
  if (right === own && right === given) tally.exact += weight;
  tally.own += weight * own;
  tally.given += weight * given;
  tally.hits += weight * right;
  tally.f1s += weight * share(2 * right, own + given);
}

export function addSetRow(tally: SetTally, { truth, given, top }: SetRow, weight: number): void {
  let right = 0;
  for (const label of truth) tally.rows[label] += weight;
  for (let at = 0; at < given.length; at++) {
    tally.predicted[given[at]] += weight;
    if (!truth.includes(given[at])) continue;
    tally.right[given[at]] += weight;
    right++;
  }
  tally.texts += weight;
  if (truth.includes(top)) tally.rightTops += weight;
  addMatch(tally, truth.length, given.length, right, weight);
}

export function setRowReader({ labels, classes }: ScoredRows, predictions: Predictions): (row: number) => SetRow {
  const { predicted, lists } = predictions as Listed;
  const sets = classes.labelSets as LabelSets;
  return (row) => ({ truth: sets[labels[row]], given: givenTo(lists, row), top: predicted[row] });
}

export function tallySets(rows: ScoredRows, predictions: Predictions): SetTally {
  const tally = emptySetTally(rows.classes.count);
  const rowAt = setRowReader(rows, predictions);
  for (let row = 0; row < rows.labels.length; row++) addSetRow(tally, rowAt(row), 1);
  return tally;
}

/** Null for a metric that needs margins, or one label a row. Only the means over labels take long. */
export function scoreSetTally(tally: SetTally, classes: Classes, metric: Metric): number | null {
  const { texts, own, given, hits } = tally;
  switch (metric) {
    case 'accuracy':
      return share(tally.exact, texts);
    case 'f1Micro':
      return share(2 * hits, own + given);
    case 'precisionMicro':
      return share(hits, given);
    case 'recallMicro':
      return share(hits, own);
    case 'f1Samples':
      return share(tally.f1s, texts);
    case 'precisionAt1':
      return share(tally.rightTops, texts);
    case 'hammingLoss': {
      // A label that only test rows have must not change a fold's score.
      const unseen = classes.testOnly?.filter((label) => tally.rows[label] === 0).length ?? 0;
      return share(own + given - 2 * hits, texts * (classes.count - unseen));
    }
    default:
      return /(Macro|Weighted)$/.test(metric) ? scoreTally(tally, classes)[metric] : null;
  }
}

/** For each row its set where it was given just that, else -1: what McNemar's test compares. */
export function exactMatches(rows: ScoredRows, predictions: Predictions): Int32Array {
  const rowAt = setRowReader(rows, predictions);
  return rows.labels.map((set, row) => {
    const { truth, given } = rowAt(row);
    return given.length === truth.length && Array.from(given).every((label) => truth.includes(label)) ? set : -1;
  });
}

function confusedLabels(rows: ScoredRows, predictions: Predictions): SparseConfusion {
  const { count } = rows.classes;
  const rowAt = setRowReader(rows, predictions);
  const cells = new Map<number, number>();
  for (let row = 0; row < rows.labels.length; row++) {
    const { truth, ...own } = rowAt(row);
    const given = Array.from(own.given);
    const wrong = given.find((label) => !truth.includes(label));
    if (wrong === undefined) continue;
    for (const missed of truth.filter((label) => !given.includes(label))) {
      cells.set(missed * count + wrong, (cells.get(missed * count + wrong) ?? 0) + 1);
    }
  }
  return Int32Array.from([...cells].flatMap(([cell, size]) => [Math.floor(cell / count), cell % count, size]));
}

/** The mean over the labels that some rows have and some lack. Null unless every margin was kept. */
function meanAreas({ labels, classes }: ScoredRows, predictions: Predictions): Areas | null {
  const columns = isListed(predictions) && !predictions.isBare && marginsByLabel(predictions, classes.count);
  if (!columns) return null;
  const found = membersOf(labels, classes.labelSets as LabelSets, classes.count).flatMap((members, label) => {
    const isMember = new Int32Array(labels.length);
    for (const row of members) isMember[row] = 1;
    return areas(isMember, 1, columns[label]) ?? [];
  });
  const mean = (area: keyof Areas): number => found.reduce((sum, own) => sum + own[area], 0) / found.length;
  return found.length > 0 ? { rocAuc: mean('rocAuc'), prAuc: mean('prAuc') } : null;
}

export function evaluateSets(rows: ScoredRows, predictions: Predictions): Evaluation {
  const tally = tallySets(rows, predictions);
  const counted = Object.fromEntries(METRICS.map((metric) => [metric, scoreSetTally(tally, rows.classes, metric)]));
  const scores = { ...(counted as Scores), ...meanAreas(rows, predictions) };
  return {
    scores: predictions.isBare ? { ...scores, precisionAt1: null } : scores,
    confusion: confusedLabels(rows, predictions),
    tally,
  };
}
