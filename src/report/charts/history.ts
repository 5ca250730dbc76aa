import { moment, score } from '../text/format.js';
import { type Chart, type Layer, scoreAxis, tooltip } from './spec.js';
import { ORANGE } from './theme.js';

interface HistoryPoint {
  readonly run: string;
  readonly startedAt: string;
  readonly value: number;
  /** The best score up to this run. */
  readonly record: number;
}

/** A dot for each run, and a line for the best so far. */
export function historyChart(points: readonly HistoryPoint[], axis: string): Chart {
  const rows = points.map(({ startedAt, ...point }) => ({
    ...point,
    ...{ time: Date.parse(startedAt), when: moment(startedAt), text: score(point.value) },
  }));
  const span = rows[rows.length - 1].time - rows[0].time;
  const format = span > 2 * 86_400_000 ? '%b %d' : span > 600_000 ? '%b %d %H:%M' : '%H:%M:%S';
  const x = {
    ...({ field: 'time', type: 'temporal', title: null } as const),
    scale: { type: 'utc', padding: 12 } as const,
    axis: { format, tickCount: 3, grid: false, labelOverlap: true, labelSeparation: 8 },
  };
  const layers: Layer[] = [
    { mark: { type: 'line', interpolate: 'step-after', color: ORANGE }, encoding: { x, y: scoreAxis('record', axis) } },
    {
      mark: { type: 'circle', size: rows.length > 100 ? 20 : 60, cursor: 'pointer' },
      encoding: { x, y: scoreAxis('value', axis), tooltip: tooltip({ Run: 'run', Started: 'when', [axis]: 'text' }) },
    },
  ];
  return { rows, layers, height: 130 };
}
