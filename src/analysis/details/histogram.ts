import type { Histogram } from './details.js';

const MAX_BINS = 150;
const USUAL_BINS = 30;
/** The share of values at either end that may be left off the chart, so that a few do not squeeze the rest. */
const TAIL = 0.01;

function roundWidth(atLeast: number): number {
  const power = 10 ** Math.floor(Math.log10(atLeast));
  return ([1, 2, 5].find((factor) => factor * power >= atLeast) ?? 10) * power;
}

function median(sorted: Float64Array): number | null {
  if (sorted.length === 0) return null;
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The whole range, less any tail that would take up over a third of it. */
function chartedRange(sorted: Float64Array): [low: number, high: number] {
  const tail = Math.floor(sorted.length * TAIL);
  const [least, low, high, most] = [0, tail, sorted.length - 1 - tail, sorted.length - 1].map((at) => sorted[at]);
  const reach = (high - low) / 2 || Number.POSITIVE_INFINITY;
  return [low - least > reach ? low : least, most - high > reach ? high : most];
}

/** Bins each class's values, of which there must be one at least. A `wanted` width is widened if it gives too many. */
export function histogramOf(valuesByClass: readonly (readonly number[])[], wanted?: number): Histogram {
  const all = Float64Array.from(valuesByClass.flat()).sort();
  const whole: [number, number] = [all[0], all[all.length - 1]];
  const [low, high] = wanted && (whole[1] - whole[0]) / wanted < MAX_BINS ? whole : chartedRange(all);
  const span = high - low;
  const fitting = Math.max(span > 1e-100 ? roundWidth(span / USUAL_BINS) : 1, all.every(Number.isInteger) ? 1 : 0);
  const width = wanted && span / wanted < MAX_BINS ? wanted : fitting;
  // The small allowance keeps 0.3 / 0.1 out of the bin below.
  const binOf = (value: number): number => Math.floor(value / width + 1e-9);
  const first = binOf(low);
  const bins = Array.from({ length: binOf(high) - first + 1 }, () => valuesByClass.map(() => 0));
  let outliers = 0;
  valuesByClass.forEach((values, label) => {
    for (const value of values) {
      const bin = bins[binOf(value) - first];
      if (bin) bin[label]++;
      else outliers++;
    }
  });
  const medians = valuesByClass.map((values) => median(Float64Array.from(values).sort()));
  return { start: first * width, width, bins, outliers, medians };
}
