import { membersOf } from '../../data/labels.js';
import { isBetter } from '../../metrics/direction.js';
import { scoreTally } from '../../metrics/evaluate.js';
import { tallyOf } from '../../metrics/tally.js';
import type { ConfusionCell, Metric, ScoredRows } from '../../metrics/types.js';
import { total } from '../../support/arrays.js';

/** Trying only this many evenly spaced cuts is quicker than trying all, and follows the noise less. */
const STEPS = 100;
const ROUNDS = 3;

/**
 * Where to cut rows' held-out places on the scale, so that the metric is best. It starts where each class gets as many
 * rows as it has, and moves one cut at a time.
 */
export function tuneCuts(places: Float64Array, { labels, target }: ScoredRows, metric: Metric): number[] {
  const { count } = target;
  const order = labels.map((_, row) => row).sort((a, b) => places[a] - places[b]);
  const placeAt = (rank: number): number => places[order[rank]] ?? places[order[rank - 1]] + 1;
  const cutBefore = (rank: number): number => (rank === 0 ? placeAt(0) - 1 : (placeAt(rank - 1) + placeAt(rank)) / 2);
  const sizes = membersOf(labels, target).map(({ length }) => length);
  const matching = sizes.slice(1).map((_, at) => cutBefore(total(sizes.slice(0, at + 1))));
  const even = Array.from({ length: STEPS + 1 }, (_, step) => cutBefore(Math.round((step * labels.length) / STEPS)));
  const candidates = [...new Set([...matching, ...even])].sort((a, b) => a - b);

  // For each candidate, the rows of each class that do not pass it.
  let rank = 0;
  const counted = new Array<number>(count).fill(0);
  const below = candidates.map((cut) => {
    for (; rank < order.length && places[order[rank]] <= cut; rank++) counted[labels[order[rank]]]++;
    return [...counted];
  });
  const scoreOf = (chosen: readonly number[]): number | null => {
    const ends = [sizes.map(() => 0), ...chosen.map((at) => below[at]), sizes];
    const cells = sizes.flatMap((_, label) =>
      sizes.map((_, given): ConfusionCell => [label, given, ends[given + 1][label] - ends[given][label]]),
    );
    return scoreTally(
      tallyOf(
        cells.filter(([, , rows]) => rows > 0),
        count,
      ),
      target,
      metric,
    );
  };

  let chosen = matching.map((cut) => candidates.indexOf(cut));
  let best = scoreOf(chosen);
  for (let turn = 0; best !== null && turn < ROUNDS * chosen.length; turn++) {
    const own = turn % chosen.length;
    for (let at = chosen[own - 1] ?? 0; at <= (chosen[own + 1] ?? candidates.length - 1); at++) {
      const score = scoreOf(chosen.with(own, at));
      if (isBetter(metric, score, best)) [best, chosen] = [score, chosen.with(own, at)];
    }
  }
  return chosen.map((at) => candidates[at]);
}
