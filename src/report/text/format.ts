import { modelTitle } from '../../analysis/run/model-titles.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import { familyOf } from '../../experiment/trial.js';
import { metricEntry } from '../../metrics/table.js';
import type { Interval, Metric } from '../../metrics/types.js';

const MISSING = '–';

export const metricName = (metric: Metric, run?: Pick<RunSummary, 'data'>): string =>
  (run && metricEntry(metric).titleIn?.[run.data.kind]) ?? metricEntry(metric).title;

export { modelTitle };

export const titleOfTrial = ({ params }: Pick<Trial, 'params'>): string =>
  `${'ordinal' in params.model && params.model.ordinal ? 'ordinal ' : ''}${modelTitle(familyOf(params))}`;

export function score(value: number | null | undefined): string {
  if (value === null || value === undefined) return MISSING;
  return value
    .toFixed(3)
    .replace(/^-(?=0\.000)/, '')
    .replace('-', '−');
}

export const signed = (value: number): string => (value >= 0.0005 ? '+' : '') + score(value);

export const range = ([low, high]: Interval, format: (value: number) => string = score): string =>
  `${format(low)} to ${format(high)}`;

export { capitalised, counted, formatCount as count } from '../../support/wording.js';

/** Never 0% or 100% unless it is exactly that. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Number((share * 100).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

export const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));

export function duration(seconds: number): string {
  if (seconds >= 120) return `${rounded(seconds / 60, 2)} min`;
  if (seconds >= 0.9995) return `${rounded(seconds, 2)} s`;
  return seconds >= 0.001 ? `${rounded(seconds * 1e3, 2)} ms` : `${rounded(seconds * 1e6, 2)} µs`;
}

export function size(bytes: number): string {
  const step = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${rounded(bytes / 1000 ** step)} ${['B', 'kB', 'MB', 'GB'][step]}`;
}

export const probability = (pValue: number): string =>
  pValue < 0.001 ? 'p\u00a0<\u00a00.001' : `p\u00a0=\u00a0${rounded(pValue, 2)}`;

export const moment = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
