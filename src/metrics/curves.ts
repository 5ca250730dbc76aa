import type { Predictions } from '../predict/decisions/predictions.js';
import { probabilities } from '../predict/decisions/predictions.js';
import { classScorer } from './margins.js';

export interface RocPoint {
  readonly falsePositiveRate: number;
  readonly truePositiveRate: number;
}

export interface PrecisionRecallPoint {
  readonly recall: number;
  readonly precision: number;
}

export interface CalibrationPoint {
  /** The mean predicted probability of a bin's rows, and the share of them that have the class. */
  readonly predicted: number;
  readonly observed: number;
  readonly rows: number;
}

/** One class against the rest. `roc` and `precisionRecall` are empty when all rows, or none, have the class. */
export interface Curves {
  readonly roc: readonly RocPoint[];
  readonly precisionRecall: readonly PrecisionRecallPoint[];
  /** Null without probabilities, or if several classes are wanted. */
  readonly calibration: readonly CalibrationPoint[] | null;
}

const CALIBRATION_BINS = 10;

/** The scores of a class's rows and of the others, ascending. Others below all of the class's are left out. */
function sortedScores(labels: Int32Array, scores: Float32Array, label: number): [Float32Array, Float32Array] {
  const own: number[] = [];
  for (let row = 0; row < labels.length; row++) if (labels[row] === label) own.push(scores[row]);
  const positives = Float32Array.from(own).sort();
  const others: number[] = [];
  for (let row = 0; row < labels.length; row++) {
    if (labels[row] !== label && !(scores[row] < positives[0])) others.push(scores[row]);
  }
  return [positives, Float32Array.from(others).sort()];
}

/** True and false positives at each threshold, from the strictest, about `points` of them evenly along the curve. */
function thresholdCounts(labels: Int32Array, scores: Float32Array, label: number, points: number): [number, number][] {
  const [positives, negatives] = sortedScores(labels, scores, label);
  const others = labels.length - positives.length;
  if (positives.length === 0 || others === 0) return [];
  const counts: [number, number][] = [];
  let found = 0;
  let missed = 0;
  let lastKept = -Infinity;
  const next = (sorted: Float32Array, taken: number): number => sorted[sorted.length - 1 - taken] ?? -Infinity;
  while (found < positives.length) {
    const threshold = Math.max(next(positives, found), next(negatives, missed));
    while (found < positives.length && !(next(positives, found) < threshold)) found++;
    while (missed < negatives.length && !(next(negatives, missed) < threshold)) missed++;
    const travelled = (found / positives.length + missed / others) / 2;
    if (travelled - lastKept < 1 / points && found < positives.length) continue;
    counts.push([found, missed]);
    lastKept = travelled;
  }
  // Once all are found, the curve runs straight to its end.
  return missed < others ? [...counts, [found, others]] : counts;
}

function calibrationOf(labels: Int32Array, all: Float64Array, classCount: number, label: number): CalibrationPoint[] {
  const bins = Array.from({ length: CALIBRATION_BINS }, () => ({ sum: 0, hits: 0, rows: 0 }));
  for (let row = 0; row < labels.length; row++) {
    const probability = all[row * classCount + label];
    const bin = bins[Math.max(0, Math.ceil(probability * CALIBRATION_BINS) - 1)];
    bin.sum += probability;
    bin.hits += labels[row] === label ? 1 : 0;
    bin.rows++;
  }
  return bins
    .filter(({ rows }) => rows > 0)
    .map(({ sum, hits, rows }) => ({ predicted: sum / rows, observed: hits / rows, rows }));
}

/** Curves for a chart, for each class in `wanted`, thinned to about `points` points each. */
export function curves(
  labels: Int32Array,
  predictions: Predictions,
  classCount: number,
  wanted: readonly number[],
  points = 100,
): Curves[] {
  const scoresOf = classScorer(predictions, classCount);
  const all = wanted.length === 1 ? probabilities(predictions, classCount) : null;
  return wanted.map((label) => {
    const counts = thresholdCounts(labels, scoresOf(label), label, points);
    const [positives, negatives] = counts.at(-1) ?? [0, 0];
    return {
      roc: (counts.length > 0 ? [[0, 0], ...counts] : []).map(([found, missed]) => ({
        falsePositiveRate: missed / negatives,
        truePositiveRate: found / positives,
      })),
      precisionRecall: counts.map(([found, missed]) => ({
        recall: found / positives,
        precision: found / (found + missed),
      })),
      calibration: all && calibrationOf(labels, all, classCount, label),
    };
  });
}

/** The macro average: at each false positive rate, the mean true positive rate. Its area is the mean of the areas. */
export function meanRoc(lines: readonly (readonly RocPoint[])[], points = 100): RocPoint[] {
  const heightAt = (line: readonly RocPoint[], rate: number): number => {
    const next = line.findIndex(({ falsePositiveRate }) => falsePositiveRate > rate);
    if (next < 0) return 1;
    const [from, to] = [line[next - 1], line[next]];
    const share = (rate - from.falsePositiveRate) / (to.falsePositiveRate - from.falsePositiveRate);
    return from.truePositiveRate + share * (to.truePositiveRate - from.truePositiveRate);
  };
  // Closer together near 0, where a good curve bends.
  const rates = Array.from({ length: points + 1 }, (_, step) => (step / points) ** 2);
  const mean = rates.map((rate) => ({
    falsePositiveRate: rate,
    truePositiveRate: lines.reduce((sum, line) => sum + heightAt(line, rate), 0) / lines.length,
  }));
  return [{ falsePositiveRate: 0, truePositiveRate: 0 }, ...mean];
}
