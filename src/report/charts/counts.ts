// Bars and histograms of the data.

import type { Histogram, ValueCounts } from '../../analysis/details/details.js';
import { total } from '../../support/arrays.js';
import { count, percent, rounded } from '../text/format.js';
import { type Chart, colours, type Datum, type Layer, names, quantity, tooltip } from './spec.js';
import { PALETTE } from './theme.js';

const BAR_HEIGHT = 21;
const ALL = 'All classes';

/** Past this many classes, colours cannot be told apart and charts show the total. */
export const isColourable = (classes: readonly string[]): boolean =>
  classes.length > 1 && classes.length <= PALETTE.length;

/** One bar's pieces, end to end. */
function stacked(counts: readonly number[], series: readonly string[], bar: Datum): Datum[] {
  const pieces = isColourable(series) ? counts : [total(counts)];
  return pieces.flatMap((size, index) => {
    const from = total(pieces.slice(0, index));
    const text = `${count(size)} (${percent(size / total(counts))})`;
    return size > 0
      ? [{ ...bar, series: isColourable(series) ? series[index] : ALL, from, to: from + size, text }]
      : [];
  });
}

function legendOf(series: readonly string[]): { legend: readonly string[]; color?: ReturnType<typeof colours> } {
  return isColourable(series) ? { legend: series, color: colours('series', series) } : { legend: [] };
}

const rowsAxis = (field: string, title: string) => ({
  ...quantity(field, title),
  axis: { format: ',d', tickMinStep: 1, tickCount: 4 },
});

/** A bar per value, split by class. Where the values are the classes, no legend is needed. */
export function stackedBars(values: readonly ValueCounts[], classes: readonly string[], withLegend = true): Chart {
  const rows = values.flatMap(({ value, counts }, order) => stacked(counts, classes, { name: value, order }));
  const { legend, color } = legendOf(classes);
  const encoding = {
    y: { ...names('name', null), scale: { paddingInner: 0.25 } },
    x: rowsAxis('from', 'Rows'),
    x2: { field: 'to' },
    color: color && (withLegend ? color : { ...color, legend: null }),
    tooltip: tooltip({ Value: 'name', ...(withLegend && { Class: 'series' }), Rows: 'text' }),
  };
  const step = values.length < 4 ? 34 : values.length > 25 ? 15 : BAR_HEIGHT;
  return { rows, legend, layers: [{ mark: 'bar', encoding }], height: values.length * step };
}

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly text: string;
}

/** Plain bars in one class's colour. `most` gives charts side by side the same scale. */
export function bars(
  items: readonly Bar[],
  label: number,
  axis: { title: string; most: number; format: string; item?: string },
): Chart {
  const encoding = {
    y: { ...names('name', null), scale: { paddingInner: 0.3 }, axis: { minExtent: 90 } },
    x: {
      ...quantity('value', axis.title),
      scale: { domainMax: axis.most },
      axis: { format: axis.format },
      stack: null,
    },
    tooltip: tooltip({ [axis.item ?? 'Term']: 'name', [axis.title]: 'text' }),
  };
  const rows = items.map((item, order) => ({ ...item, order }));
  return { rows, layers: [{ mark: { type: 'bar', color: PALETTE[label] }, encoding }], height: items.length * 19 };
}

function binRow(
  { start, width }: Histogram,
  bin: number,
  isYears: boolean,
): { left: number; right: number; span: string } {
  const [left, right] = [bin, bin + 1].map((edge) => rounded(start + edge * width, 12));
  if (isYears && width === 1) return { left: left - 0.5, right: right - 0.5, span: `${left}` };
  return { left, right, span: `${left} to under ${right}` };
}

/** Columns split by class. */
export function histogramChart(
  histogram: Histogram,
  classes: readonly string[],
  axis: string,
  isYears: boolean,
): Chart {
  const rows = histogram.bins.flatMap((counts, bin) => stacked(counts, classes, binRow(histogram, bin, isYears)));
  const { legend, color } = legendOf(classes);
  const guide = { grid: false, ticks: true, domain: true, ...(isYears && { format: 'd', tickMinStep: 1 }) };
  const layer: Layer = {
    mark: { type: 'rect', x2Offset: histogram.bins.length > 50 ? 0 : -1 },
    encoding: {
      x: { ...quantity('left', axis), scale: { zero: false, nice: false }, axis: guide },
      x2: { field: 'right' },
      y: rowsAxis('from', 'Rows'),
      y2: { field: 'to' },
      color,
      tooltip: tooltip({ Range: 'span', Class: 'series', Rows: 'text' }),
    },
  };
  return { rows, legend, layers: [layer], height: 190 };
}

/** A line per class, as a share of that class, so that large and small classes can be compared. */
export function distributionChart(histogram: Histogram, classes: readonly string[], axis: string): Chart {
  const series = isColourable(classes) ? classes : [ALL];
  const bins = histogram.bins.map((counts) => (isColourable(classes) ? counts : [total(counts)]));
  const rows = series.flatMap((name, label) => {
    const size = total(bins.map((counts) => counts[label])) || 1;
    return bins.map((counts, bin) => {
      const { left, right, span } = binRow(histogram, bin, false);
      const share = rounded(counts[label] / size);
      return { series: name, middle: (left + right) / 2, span, share, text: percent(share) };
    });
  });
  const { legend, color } = legendOf(series);
  const place = {
    x: { ...quantity('middle', axis), scale: { zero: false } },
    y: { ...quantity('share', 'Share of texts'), axis: { format: '.0%' } },
    color,
  };
  const layers: Layer[] = [
    { mark: { type: 'line', interpolate: 'monotone' }, encoding: place },
    {
      mark: { type: 'circle', size: 80, opacity: bins.length > 2 ? 0 : 1 },
      encoding: { ...place, tooltip: tooltip({ Length: 'span', Class: 'series', Share: 'text' }) },
    },
  ];
  return { rows, legend, layers, height: 170 };
}
