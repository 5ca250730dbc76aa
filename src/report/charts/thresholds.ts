import { rounded } from '../text/format.js';
import type { Chart, Layer } from './spec.js';
import { colours, quantity, tooltip, where } from './spec.js';

export interface ThresholdLine {
  readonly name: string;
  readonly points: readonly { readonly threshold: number; readonly score: number }[];
}

/** Scores against the threshold, with a rule at the one in use. */
export function thresholdChart(
  lines: readonly ThresholdLine[],
  axes: { x: string; y: string },
  inUse: number | null,
): Chart {
  const points = lines.flatMap(({ name, points: own }) =>
    own.map(({ threshold, score }) => ({ series: name, threshold: rounded(threshold, 4), score: rounded(score) })),
  );
  const legend = lines.length > 1 ? lines.map(({ name }) => name) : [];
  const x = { ...quantity('threshold', axes.x), scale: { zero: false, nice: false } };
  const place = { x, y: quantity('score', axes.y), ...(legend.length > 0 && { color: colours('series', legend) }) };
  const tips = tooltip({ Threshold: 'threshold', Metric: 'series', Score: 'score' });
  const layers: Layer[] = [
    { transform: where('score'), mark: 'line', encoding: place },
    {
      transform: where('score'),
      mark: { type: 'circle', size: 80, opacity: 0 },
      encoding: { ...place, tooltip: tips },
    },
  ];
  if (inUse !== null)
    layers.push({ transform: where('inUse'), mark: { type: 'rule', strokeDash: [4, 3] }, encoding: { x } });
  return {
    rows: [...points, ...(inUse === null ? [] : [{ threshold: rounded(inUse, 4), inUse: true }])],
    legend,
    layers,
    height: 220,
  };
}
