import type { Predictions } from '../predict/predictions.js';
import { probabilities } from '../predict/predictions.js';
import { randomStream } from '../support/random.js';
import { needsMargins } from './direction.js';
import { evaluate } from './evaluate.js';
import { drawRowWeights, type RowWeights, resampleAreas, resampleCells, resampleLosses } from './resampling.js';
import { SIGNIFICANCE, testDifference, varianceOf } from './significance.js';
import type { Classes, Difference, Interval, Metric } from './types.js';

const MAX_RESAMPLES = 1000;
const MIN_RESAMPLES = 200;
/** Rows or confusion cells, times resamples. */
const WORK_BUDGET = 4e6;

function percentile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

/** How far one metric would move on another sample of test rows. Seeded, and alike in any order of calls. */
export class Bootstrap {
  private readonly labels: Int32Array;
  private readonly classes: Classes;
  private readonly metric: Metric;
  private readonly seed: number;
  private readonly resamples: number;
  private weights: RowWeights | undefined;
  private readonly byRows = new WeakMap<Predictions, number[]>();

  constructor(labels: Int32Array, classes: Classes, metric: Metric, seed: number) {
    this.labels = labels;
    this.classes = classes;
    this.metric = metric;
    this.seed = seed;
    const work = needsMargins(metric) ? labels.length : classes.count ** 2;
    this.resamples = Math.round(Math.max(MIN_RESAMPLES, Math.min(MAX_RESAMPLES, WORK_BUDGET / work)));
  }

  /** The 95% percentile interval; null where the metric does not apply. */
  interval(predictions: Predictions): Interval | null {
    const sorted = Float64Array.from(this.resample(predictions)).sort();
    if (sorted.length === 0) return null;
    return [percentile(sorted, SIGNIFICANCE / 2), percentile(sorted, 1 - SIGNIFICANCE / 2)];
  }

  /** First minus second on the same resamples, tested against the resamples' standard deviation. */
  difference(first: Predictions, second: Predictions): Difference | null {
    const [score, other] = [first, second].map((of) => evaluate(this.labels, of, this.classes).scores[this.metric]);
    if (score === null || other === null || this.labels.length < 2) return null;
    return testDifference(score - other, Math.sqrt(varianceOf(this.resample(first, second))));
  }

  private resample(first: Predictions, second?: Predictions): number[] {
    const { labels, classes, metric, resamples } = this;
    if (!needsMargins(metric)) {
      const settings = { classes, metric, resamples, random: randomStream(this.seed, 'bootstrap') };
      return resampleCells(labels, [first.predicted, second?.predicted], settings).filter(Number.isFinite);
    }
    const others = second && this.resampleRows(second, metric);
    const scores = this.resampleRows(first, metric).map((score, resample) => score - (others ? others[resample] : 0));
    return scores.filter(Number.isFinite);
  }

  private resampleRows(predictions: Predictions, metric: 'rocAuc' | 'prAuc' | 'logLoss'): number[] {
    const { labels, classes } = this;
    let scores = this.byRows.get(predictions);
    if (scores) return scores;
    this.weights ??= drawRowWeights(labels.length, this.resamples, randomStream(this.seed, 'bootstrap'));
    if (metric === 'logLoss') {
      const chances = probabilities(predictions, classes.count);
      scores = chances ? resampleLosses(labels, chances, this.weights) : [];
    } else {
      scores = resampleAreas(labels, predictions, { classes, metric }, this.weights);
    }
    this.byRows.set(predictions, scores);
    return scores;
  }
}
