// Heat maps and curves over a grid of values.
import { rounded, score } from '../text/format.js';
import { type Chart, type Layer, names, quantity, scoreAxis, tooltip } from './spec.js';
import { HEAT, INK } from './theme.js';

const MAX_WRITTEN_COLUMNS = 10;
const WHITE_FROM = 0.62;

export interface HeatCell {
  /** Its column and row: the name, and the place from 0. */
  readonly x: readonly [string, number];
  readonly y: readonly [string, number];
  /** From 0 to 1. */
  readonly heat: number;
  readonly text: string;
  readonly detail: string;
}

export function heatChart(cells: readonly HeatCell[], axes: { x: string; y: string; value: string }): Chart {
  const rows = cells.map(({ x: [across, column], y: [name, order], heat, text, detail }) => {
    return { across, column, name, order, heat: rounded(0.05 + 0.95 * heat, 2), text, detail };
  });
  const columns = new Set(rows.map(({ across }) => across));
  const lines = new Set(rows.map(({ name }) => name)).size;
  const isWritten = columns.size <= MAX_WRITTEN_COLUMNS;
  const isRoomy = Math.max(...Array.from(columns, ({ length }) => length)) * columns.size <= 36;
  const labelFontSize = columns.size > 25 ? 10 : 12;
  const x = names('across', axes.x, 'column');
  const y = names('name', axes.y);
  const labelAngle = isRoomy ? 0 : isWritten ? -35 : -90;
  const tips = tooltip({ [axes.y]: 'name', [axes.x]: 'across', [axes.value]: 'detail' });
  const tiles: Layer = {
    mark: { type: 'rect', color: HEAT },
    encoding: {
      x: {
        ...x,
        axis: { labelAngle, labelLimit: isWritten ? 110 : 160, labelFontSize, labelOverlap: false },
        scale: { paddingInner: 0.03 },
      },
      y: { ...y, axis: { labelFontSize, ...(isWritten && { labelLimit: 120 }) }, scale: { paddingInner: 0.05 } },
      opacity: { ...quantity('heat', 'Heat'), scale: null },
      tooltip: tips,
    },
  };
  const color = { condition: { test: { field: 'heat', gte: WHITE_FROM }, value: '#ffffff' }, value: INK };
  const figures: Layer = { mark: 'text', encoding: { x, y, color, text: { field: 'text' }, tooltip: tips } };
  const step = isWritten ? Math.max(30, Math.min(60, 150 / lines)) : Math.max(12, 360 / lines);
  return {
    rows,
    layers: isWritten ? [tiles, figures] : [tiles],
    height: Math.round(lines * step),
    leastWidth: isWritten ? 70 + 42 * columns.size : 280 + 10 * columns.size,
  };
}

interface GridPoint {
  readonly value: unknown;
  readonly name: string;
  readonly score: number;
  readonly std: number;
}

/** The score at each value of one option, in order. Many numbers, as a random search gives, get a numeric axis. */
export function optionChart(points: readonly GridPoint[], axes: { x: string; y: string }): Chart {
  const isNumeric = points.every(({ value }) => typeof value === 'number');
  const isScatter = isNumeric && points.length > MAX_WRITTEN_COLUMNS;
  const rows = points.map(({ value, name, score: mean, std }, order) => ({
    setting: name,
    value: isScatter ? Number(value) : null,
    order,
    mean,
    low: mean - std,
    high: mean + std,
    text: score(mean) + (std > 0 ? ` ± ${score(std)}` : ''),
  }));
  const [least, most] = [Number(points[0].value), Number(points[points.length - 1].value)];
  const spacing = least > 0 && most / least > 30 ? ({ type: 'log' } as const) : { zero: false };
  const x = isScatter
    ? ({
        ...quantity('value', axes.x),
        scale: { ...spacing, padding: 12, nice: false },
        axis: { format: '~r', tickCount: 4, grid: false, ticks: true },
      } as const)
    : {
        ...names('setting', axes.x),
        axis: { labelAngle: 0, labelLimit: 300 / points.length + 10, labelOverlap: true },
      };
  const y = scoreAxis('mean', axes.y);
  const tips = tooltip({ [axes.x]: 'setting', [axes.y]: 'text' });
  const spread: Layer = {
    mark: { type: 'rule', opacity: 0.35, strokeWidth: 2 },
    encoding: { x, y: scoreAxis('low', axes.y), y2: { field: 'high' } },
  };
  const line: Layer = { mark: 'line', encoding: { x, y, order: { field: 'order' } } };
  const dots: Layer = {
    mark: { type: 'circle', size: isScatter ? 35 : 70, opacity: 1 },
    encoding: { x, y, tooltip: tips },
  };
  return { rows, layers: isScatter ? [dots] : isNumeric ? [spread, line, dots] : [spread, dots], height: 170 };
}
