import { confusionOf, sumConfusions } from '../../metrics/confusion.js';
import { isBetter } from '../../metrics/direction.js';
import { scoreTally } from '../../metrics/evaluate.js';
import { addOutcome, cellOutcome, tallyOf } from '../../metrics/tally.js';
import type { Metric, Scoring, Tally } from '../../metrics/types.js';
import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import type { Predictions } from '../../predict/decisions/predictions.js';

/** Trying only this many evenly spaced cuts is quicker than trying all, and follows the noise less. */
const CUTS = 200;
/** A rare class's cut lies near an end, so cuts are never further apart than this share of the way to one. */
const STEP_NEAR_ENDS = 0.1;

type MarginOf = (row: number, label: number) => number;

/** The best offset for one class while the others stay put, or the present one if nothing beats it. */
function bestOffset(
  label: number,
  offsets: readonly number[],
  marginOf: MarginOf,
  labels: Int32Array,
  target: Scoring,
  metric: Metric,
): number {
  // A row goes to its best rival, until the class's offset passes the rival's lead.
  const rivals = new Uint16Array(labels.length);
  const leads = new Float64Array(labels.length).fill(Number.NEGATIVE_INFINITY);
  for (let row = 0; row < labels.length; row++) {
    for (let rival = 0; rival < target.count; rival++) {
      const lead = marginOf(row, rival) + offsets[rival] - marginOf(row, label);
      if (rival === label || lead <= leads[row]) continue;
      leads[row] = lead;
      rivals[row] = rival;
    }
  }
  const scoreOf = (tally: Tally): number | null => scoreTally(tally, target, metric);
  const tallyWith = (given: Uint16Array): Tally =>
    tallyOf(sumConfusions([confusionOf(labels, given, target.count)], target.count), target.count);
  let offset = offsets[label];
  const given = rivals.map((rival, row) => (offset > leads[row] ? label : rival));
  let best = scoreOf(tallyWith(given));

  const tally = tallyWith(rivals);
  const order = labels.map((_, row) => row).sort((a, b) => leads[a] - leads[b]);
  let lastCut = Number.NEGATIVE_INFINITY;
  for (let index = 0; index + 1 < order.length; index++) {
    const [row, next] = [order[index], order[index + 1]];
    addOutcome(tally, cellOutcome(labels[row], rivals[row]), -1);
    addOutcome(tally, cellOutcome(labels[row], label), 1);
    const cut = (leads[row] + leads[next]) / 2;
    const step = Math.min(order.length / CUTS, STEP_NEAR_ENDS * Math.min(index, order.length - index));
    if (index - lastCut < step || leads[row] === leads[next] || marksAbsence(cut)) continue;
    lastCut = index;
    const score = scoreOf(tally);
    if (isBetter(metric, score, best)) [best, offset] = [score, cut];
  }
  return offset;
}

/** What to add to each class's margin so that the metric is highest. The margins must be held-out ones. */
export function tuneOffsets({ margins }: Predictions, labels: Int32Array, target: Scoring, metric: Metric): number[] {
  const offsets = new Array<number>(target.count).fill(0);
  if (target.count === 2) {
    return [0, bestOffset(1, offsets, (row, label) => label * margins[row], labels, target, metric)];
  }
  const marginOf: MarginOf = (row, label) => margins[row * target.count + label];
  for (let step = 0; step < 2 * target.count; step++) {
    offsets[step % target.count] = bestOffset(step % target.count, offsets, marginOf, labels, target, metric);
  }
  return offsets;
}
