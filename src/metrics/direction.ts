import { metricEntry } from './table.js';
import type { Interval, Metric } from './types.js';

/** Scores closer than this differ only by the order in which they were summed. */
export const SCORE_NOISE = 1e-12;

/** 1 where higher is better, -1 where lower is. */
export const direction = (metric: Metric): 1 | -1 => metricEntry(metric).direction;

/** The lowest and highest score that a metric can give. */
export const rangeOf = (metric: Metric): Interval => metricEntry(metric).range;

export const clamp = (value: number, [low, high]: Interval): number => Math.max(low, Math.min(high, value));

/** Strictly better. Any score is better than none. */
export function isBetter(metric: Metric, score: number | null, other: number | null): boolean {
  if (score === null || other === null) return score !== null;
  return direction(metric) * (score - other) > SCORE_NOISE;
}

/** For sorting, best first. */
export function bestFirst(metric: Metric, score: number | null, other: number | null): number {
  return Number(isBetter(metric, other, score)) - Number(isBetter(metric, score, other));
}
