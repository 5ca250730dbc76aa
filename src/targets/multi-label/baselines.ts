// What giving every row the same labels scores.

import { membersOf } from '../../data/labels.js';
import { isBetter } from '../../metrics/direction.js';
import { scoreTally } from '../../metrics/evaluate.js';
import { metricEntry, needsMargins } from '../../metrics/table.js';
import { addMatch, emptyTally } from '../../metrics/tally.js';
import type { Metric, ScoredRows, Scoring } from '../../metrics/types.js';
import { listRows } from '../../predict/decisions/label-lists.js';
import type { Baselines } from '../common/target.js';

/** Past this many of the commonest labels, sets are tried in steps of a twentieth. */
const TRIED_ONE_BY_ONE = 50;

/** The first label is the highest. For an AUC, it is the score of guessing. */
function constantScore({ labels, target }: ScoredRows, given: readonly number[], metric: Metric): number | null {
  const tally = emptyTally(target.count);
  const isGiven = new Uint8Array(target.count);
  for (const label of given) isGiven[label] = 1;
  tally.texts = labels.length;
  for (const set of labels) {
    const truth = target.classesIn(set);
    let right = 0;
    for (const label of truth) {
      tally.rows[label]++;
      right += isGiven[label];
    }
    addMatch(tally, truth.length, given.length, right, 1);
  }
  for (const label of given) [tally.predicted[label], tally.right[label]] = [labels.length, tally.rows[label]];
  tally.rightTops = tally.rows[given[0]] ?? 0;
  const { chance } = metricEntry(metric);
  return chance ? chance([...tally.rows], labels.length, target) : scoreTally(tally, target, metric);
}

/** Of equals, the first to get there. */
function commonestSet(labels: Int32Array): number {
  const sizes: number[] = [];
  let commonest = labels[0];
  for (const set of labels) {
    sizes[set] = (sizes[set] ?? 0) + 1;
    if (sizes[set] > sizes[commonest]) commonest = set;
  }
  return commonest;
}

/** Among the commonest set, and each number of the commonest labels. */
function bestConstantSet(rows: ScoredRows, metric: Metric): readonly number[] {
  const sizes = membersOf(rows.labels, rows.target).map(({ length }) => length);
  const bySize = [...sizes.keys()].filter((label) => sizes[label] > 0).sort((a, b) => sizes[b] - sizes[a]);
  const candidates: (readonly number[])[] = [];
  for (let count = 0; count < bySize.length; count += count < TRIED_ONE_BY_ONE ? 1 : Math.ceil(count / 20)) {
    candidates.push(bySize.slice(0, count));
  }
  const scored = [...candidates, bySize, rows.target.classesIn(commonestSet(rows.labels))].map((set) => ({
    set,
    score: constantScore(rows, set, metric),
  }));
  return scored.reduce((best, other) => (isBetter(metric, other.score, best.score) ? other : best)).set;
}

export const setBaselines = (target: Scoring): Baselines => ({
  commonest: commonestSet,
  majorityScore: (training, labels, metric) =>
    constantScore({ labels, target }, target.classesIn(commonestSet(training)), metric),
  bestBlind: (labels, metric) =>
    needsMargins(metric)
      ? { strategy: 'random', label: null }
      : { strategy: 'constant', label: null, labels: bestConstantSet({ labels, target }, metric) },
  blindScore: (predictor, labels, metric) => constantScore({ labels, target }, predictor.labels ?? [], metric),
  named: ({ strategy, labels }, classes) => ({
    strategy,
    label: null,
    ...(labels ? { kind: 'multiLabel', labels: labels.map((label) => classes[label]) } : { kind: 'singleLabel' }),
  }),
  constantPredictions({ labels = [] }, like) {
    const row = { top: labels[0] ?? 0, labels, margins: labels.map(() => 1), given: labels.length };
    return { ...listRows(like.predicted.length, () => row), probabilistic: false };
  },
});
