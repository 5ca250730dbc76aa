// The Poisson bootstrap: a resample holds each row Poisson(1) times. It agrees with drawing n rows of n to O(1/n), and
// as rows are drawn independently, c rows that score alike need just one Poisson(c) draw.
import type { Predictions } from '../predict/predictions.js';
import type { Random } from '../support/random.js';
import { confusionFrom, scoreConfusion } from './confusion.js';
import { MAX_LOSS } from './log-loss.js';
import { classScorer } from './margins.js';
import type { Classes, Metric } from './types.js';

const POOL_SIZE = 1 << 18;

/** Draws by inverting a table of the distribution, out to seven deviations. */
function poisson(mean: number, random: Random): () => number {
  const reach = 7 * Math.sqrt(mean);
  const least = Math.max(0, Math.floor(mean - reach));
  const cumulative = new Float64Array(Math.ceil(mean + reach + 7) - least);
  let total = 0;
  for (let index = 0, mass = 1; index < cumulative.length; index++) {
    total += mass;
    cumulative[index] = total;
    mass *= mean / (least + index + 1);
  }
  return () => {
    const target = random() * total;
    let low = 0;
    for (let high = cumulative.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return least + low;
  };
}

/** A label-only metric on each resample, or the first model's minus the second's. Rows that score alike form a cell. */
export function resampleCells(
  labels: Int32Array,
  predicted: readonly [first: Uint16Array, second?: Uint16Array],
  { classes, metric, resamples, random }: { classes: Classes; metric: Metric; resamples: number; random: Random },
): number[] {
  const { count } = classes;
  const [first, second] = predicted;
  const sizes = new Map<number, number>();
  for (let row = 0; row < labels.length; row++) {
    const cell = (labels[row] * count + first[row]) * count + (second ? second[row] : 0);
    sizes.set(cell, (sizes.get(cell) ?? 0) + 1);
  }
  const cells = [...sizes].map(([cell, size]) => ({
    inFirst: Math.floor(cell / count),
    inSecond: Math.floor(cell / count ** 2) * count + (cell % count),
    draw: poisson(size, random),
  }));
  const firstCounts = new Int32Array(count * count);
  const secondCounts = new Int32Array(count * count);
  const score = (counts: Int32Array): number => scoreConfusion(confusionFrom(counts, count), classes)[metric] ?? NaN;
  return Array.from({ length: resamples }, () => {
    let rows = 0;
    firstCounts.fill(0);
    secondCounts.fill(0);
    for (const { inFirst, inSecond, draw } of cells) {
      const drawn = draw();
      firstCounts[inFirst] += drawn;
      secondCounts[inSecond] += drawn;
      rows += drawn;
    }
    return rows === 0 ? NaN : score(firstCounts) - (second ? score(secondCounts) : 0);
  });
}

/** Row i is in resample r `pool[starts[i] + r]` times: each row reads one long run of draws from a random place. */
export interface RowWeights {
  readonly pool: Uint8Array;
  readonly starts: Int32Array;
  readonly resamples: number;
}

export function drawRowWeights(rows: number, resamples: number, random: Random): RowWeights {
  const draw = poisson(1, random);
  const pool = new Uint8Array(POOL_SIZE + resamples);
  for (let index = 0; index < pool.length; index++) pool[index] = draw();
  return { pool, resamples, starts: Int32Array.from({ length: rows }, () => random() * POOL_SIZE) };
}

/** Log loss on each resample. */
export function resampleLosses(
  labels: Int32Array,
  chances: Float64Array,
  { pool, starts, resamples }: RowWeights,
): number[] {
  const classCount = chances.length / labels.length;
  const totals = new Float64Array(resamples);
  const sizes = new Int32Array(resamples);
  for (let row = 0; row < labels.length; row++) {
    const loss = Math.min(MAX_LOSS, -Math.log(chances[row * classCount + labels[row]]));
    for (let resample = 0, at = starts[row]; resample < resamples; resample++, at++) {
      totals[resample] += pool[at] * loss;
      sizes[resample] += pool[at];
    }
  }
  return Array.from(totals, (total, resample) => total / sizes[resample]);
}

/** One class's area on each resample, from a single pass down the ranking; NaN where a side is empty. */
function classAreas(
  labels: Int32Array,
  label: number,
  scores: Float32Array,
  isRoc: boolean,
  weights: RowWeights,
): Float64Array {
  const { pool, starts, resamples } = weights;
  const order = Int32Array.from(labels.keys()).sort((a, b) => scores[b] - scores[a]);
  const [found, missed, tiedFound, tiedMissed, area] = Array.from({ length: 5 }, () => new Float64Array(resamples));
  for (let place = 0; place < order.length; place++) {
    const row = order[place];
    const tied = labels[row] === label ? tiedFound : tiedMissed;
    for (let r = 0, at = starts[row]; r < resamples; r++, at++) tied[r] += pool[at];
    if (place + 1 < order.length && scores[order[place + 1]] === scores[row]) continue;
    for (let r = 0; r < resamples; r++) {
      found[r] += tiedFound[r];
      missed[r] += tiedMissed[r];
      area[r] += isRoc
        ? tiedMissed[r] * (found[r] - tiedFound[r] / 2)
        : (tiedFound[r] * found[r]) / (found[r] + missed[r] || 1);
      tiedFound[r] = 0;
      tiedMissed[r] = 0;
    }
  }
  return area.map((sum, r) => (missed[r] > 0 ? sum / found[r] / (isRoc ? missed[r] : 1) : NaN));
}

/** ROC AUC or average precision on each resample. */
export function resampleAreas(
  labels: Int32Array,
  predictions: Predictions,
  { classes, metric }: { classes: Classes; metric: 'rocAuc' | 'prAuc' },
  weights: RowWeights,
): number[] {
  const scoresOf = classScorer(predictions, classes.count);
  const scored = classes.count === 2 ? [classes.positive ?? 1] : [...new Set(labels)];
  const areas = scored.map((label) => classAreas(labels, label, scoresOf(label), metric === 'rocAuc', weights));
  return Array.from({ length: weights.resamples }, (_, resample) => {
    const defined = areas.map((ofClass) => ofClass[resample]).filter(Number.isFinite);
    return defined.reduce((sum, area) => sum + area, 0) / defined.length;
  });
}
