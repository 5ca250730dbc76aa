// What giving every row the same labels scores.

import type { LabelSets } from '../data/label-sets.js';
import { listRows } from '../predict/decisions/label-lists.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { isBetter } from './direction.js';
import { addMatch, emptySetTally, scoreSetTally } from './label-sets.js';
import type { Metric, ScoredRows } from './types.js';

/** Past this many of the commonest labels, sets are tried in steps of a twentieth. */
const TRIED_ONE_BY_ONE = 50;

/** The first label is the highest. For an AUC, it is the score of guessing. */
export function constantScore(
  { labels, classes }: ScoredRows,
  given: readonly number[],
  metric: Metric,
): number | null {
  const tally = emptySetTally(classes.count);
  const isGiven = new Uint8Array(classes.count);
  for (const label of given) isGiven[label] = 1;
  tally.texts = labels.length;
  for (const set of labels) {
    const truth = (classes.labelSets as LabelSets)[set];
    let right = 0;
    for (const label of truth) {
      tally.rows[label]++;
      right += isGiven[label];
    }
    addMatch(tally, truth.length, given.length, right, 1);
  }
  for (const label of given) [tally.predicted[label], tally.right[label]] = [labels.length, tally.rows[label]];
  tally.rightTops = tally.rows[given[0]] ?? 0;
  if (metric !== 'rocAuc' && metric !== 'prAuc') return scoreSetTally(tally, classes, metric);
  const sizes = tally.rows.filter((size) => size > 0 && size < labels.length);
  if (sizes.length === 0) return null;
  return metric === 'rocAuc' ? 0.5 : sizes.reduce((sum, size) => sum + size) / sizes.length / labels.length;
}

/** Of equals, the first to get there. */
export function commonestSet({ labels, classes }: ScoredRows): readonly number[] {
  const sets = classes.labelSets as LabelSets;
  const sizes = new Int32Array(sets.length);
  let commonest = labels[0];
  for (const set of labels) if (++sizes[set] > sizes[commonest]) commonest = set;
  return sets[commonest];
}

/** Among the commonest set, and each number of the commonest labels. */
export function bestConstantSet(rows: ScoredRows, metric: Metric): readonly number[] {
  const sizes = new Int32Array(rows.classes.count);
  for (const set of rows.labels) for (const label of (rows.classes.labelSets as LabelSets)[set]) sizes[label]++;
  const bySize = [...sizes.keys()].filter((label) => sizes[label] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const candidates: (readonly number[])[] = [];
  for (let count = 0; count < bySize.length; count += count < TRIED_ONE_BY_ONE ? 1 : Math.ceil(count / 20)) {
    candidates.push(bySize.slice(0, count));
  }
  const scored = [...candidates, bySize, commonestSet(rows)].map((set) => ({
    set,
    score: constantScore(rows, set, metric),
  }));
  return scored.reduce((best, other) => (isBetter(metric, other.score, best.score) ? other : best)).set;
}

export function constantPredictions(given: readonly number[], rows: number): Predictions {
  const row = { top: given[0] ?? 0, labels: given, margins: given.map(() => 1), given: given.length };
  return { ...listRows(rows, () => row), probabilistic: false };
}
