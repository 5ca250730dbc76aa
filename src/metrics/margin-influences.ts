// How much each unit of rows moves a score that reads margins. For ROC AUC it is DeLong's method.

import { membersOf } from '../data/labels.js';
import type { Predictions } from '../predict/decisions/predictions.js';
import { probabilities } from '../predict/decisions/predictions.js';
import type { Classes, Influences, ScoredRows, Units } from './types.js';

/** scikit-learn clips a probability at the float64 epsilon, so one row's loss is at most this. */
export const MAX_LOSS = -Math.log(Number.EPSILON);

export function lossInfluences(
  { labels, target }: ScoredRows,
  units: Units,
  predictions: Predictions,
): Influences | null {
  const chances = probabilities(predictions, target.count);
  if (!chances) return null;
  const lossAt = (chance: number): number => Math.min(MAX_LOSS, -Math.log(chance));
  const chanceOf = (row: number, label: number): number => chances[row * target.count + label];
  const losses = Float64Array.from(labels, (label, row) => lossAt(chanceOf(row, label)));
  const mean = losses.reduce((sum, loss) => sum + loss, 0) / labels.length;
  const byUnit = new Float64Array(units.sizes.length);
  losses.forEach((loss, row) => {
    byUnit[units.of[row]] += (loss - mean) / Math.max(1, labels.length - units.sizes[units.of[row]]);
  });
  const ofNewUnit = (size: number): number[] => {
    // What a prediction as sure as these would cost, were it wrong.
    const ifWrong = predictions.predicted.reduce((sum, given, row) => sum + lossAt(1 - chanceOf(row, given)), 0);
    return [0, ifWrong / labels.length].map((loss) => ((loss - mean) * size) / (labels.length + size));
  };
  return { byUnit, ofNewUnit };
}

/** The rows from the highest score down, those with equal scores together. */
function* tiedRuns(scores: Float32Array): Generator<Int32Array> {
  const order = new Int32Array(scores.length).map((_, row) => row).sort((a, b) => scores[b] - scores[a]);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && scores[order[end]] === scores[order[start]]) end++;
    yield order.subarray(start, end);
  }
}

/** One class's area, and each row's part in it, which is centred among the members and among the others. */
function classArea(
  isMember: Uint8Array,
  members: number,
  scores: Float32Array,
  isRoc: boolean,
): { area: number; parts: Float64Array; bias: number } {
  const others = isMember.length - members;
  const parts = new Float64Array(isMember.length);
  const runs: { run: Int32Array; tied: number; found: number; ranked: number }[] = [];
  let [found, ranked, area] = [0, 0, 0];
  for (const run of tiedRuns(scores)) {
    const tied = run.reduce((sum, row) => sum + isMember[row], 0);
    found += tied;
    ranked += run.length;
    const othersAbove = ranked - found - (run.length - tied) / 2;
    const ofMember = isRoc ? 1 - othersAbove / others : found / ranked;
    area += (tied * ofMember) / members;
    for (const row of run) parts[row] = isMember[row] ? ofMember : isRoc ? (found - tied / 2) / members : 0;
    if (!isRoc) runs.push({ run, tied, found, ranked });
  }
  if (isRoc) return { area, parts: parts.map((part) => part - area), bias: 0 };

  // A row also moves the precision at every member from its own place down.
  let [raises, lowers] = [0, 0];
  for (const { run, tied, found, ranked } of runs.reverse()) {
    raises += (tied * (ranked - found)) / ranked ** 2;
    lowers += (tied * found) / ranked ** 2;
    for (const row of run) parts[row] += isMember[row] ? raises - area : (-lowers * others) / members;
  }
  // Each member counts itself in its own precision, which is much where few rows rank above it.
  return { area, parts, bias: raises / members };
}

/** The classes whose areas are averaged: those that some rows have and some lack. */
export const rankedClasses = ({ isBinary, positive }: Classes, sizes: ArrayLike<number>, rows: number): number[] =>
  (isBinary ? [positive ?? 1] : Array.from(sizes, (_, label) => label)).filter(
    (label) => sizes[label] > 0 && sizes[label] < rows,
  );

export function areaInfluences(
  { labels, target }: ScoredRows,
  units: Units,
  predictions: Predictions,
  isRoc: boolean,
): Influences | null {
  const scoresOf = target.classScores(predictions);
  if (!scoresOf) return null;
  const members = membersOf(labels, target);
  const sizes = members.map(({ length }) => length);
  const scored = rankedClasses(target, sizes, labels.length);
  if (scored.length === 0) return null;
  const byUnit = new Float64Array(units.sizes.length);
  let bias = 0;
  const classAreas = scored.map((label) => {
    const isMember = new Uint8Array(labels.length);
    for (const row of members[label]) isMember[row] = 1;
    const { area, parts, bias: own } = classArea(isMember, sizes[label], scoresOf(label), isRoc);
    bias += own / scored.length;
    const membersIn = new Int32Array(units.sizes.length);
    for (let row = 0; row < labels.length; row++) membersIn[units.of[row]] += isMember[row];
    for (let row = 0; row < labels.length; row++) {
      const unit = units.of[row];
      const membersLeft = sizes[label] - membersIn[unit];
      const left = isMember[row] ? membersLeft : labels.length - units.sizes[unit] - membersLeft;
      byUnit[unit] += parts[row] / Math.max(1, left) / scored.length;
    }
    return area;
  });
  const ofNewUnit = (size: number): number[] =>
    scored.flatMap((label, index) => {
      const side = isRoc ? Math.min(sizes[label], labels.length - sizes[label]) : sizes[label];
      // Wrong is a row that is ranked by chance, and not one that is ranked last.
      return [classAreas[index] / 2, 1].map(
        (part) => ((part - classAreas[index]) * size) / (side + size) / scored.length,
      );
    });
  return { byUnit, ofNewUnit, bias };
}
