import { percent, rounded, score } from '../text/format.js';
import { modelMarks } from './scores.js';
import { type Chart, type Layer, quantity, scoreAxis, tooltip } from './spec.js';

export interface CascadePoint {
  readonly model: string;
  readonly share: number;
  /** The share, or what it costs. */
  readonly x: number;
  readonly score: number;
}

/** A line for each outside trial, from the built-in model alone to that trial alone. */
export function cascadeChart(points: readonly CascadePoint[], axes: { x: string; y: string; format: string }): Chart {
  const { legend, color, shape } = modelMarks([...new Set(points.map(({ model }) => model))], points);
  const rows = points.map((point) => ({
    ...{
      model: point.model,
      x: rounded(point.x, 4),
      y: rounded(point.score, 4),
      size: point.share % 1 === 0 ? 90 : 12,
    },
    ...{ shareText: percent(point.share), yText: score(point.score) },
  }));
  const place = { x: { ...quantity('x', axes.x), axis: { format: axes.format } }, y: scoreAxis('y', axes.y), color };
  const tips = tooltip({ Model: 'model', 'Rows passed on': 'shareText', [axes.y]: 'yText' });
  const size = { field: 'size', type: 'quantitative', scale: null } as const;
  const layers: Layer[] = [
    { mark: 'line', encoding: place },
    { mark: { type: 'point', filled: true, opacity: 1 }, encoding: { ...place, shape, size, tooltip: tips } },
  ];
  return { rows, layers, legend, height: 240 };
}
