// Charts that set trials or runs against each other.
import type { Interval } from '../../metrics/types.js';
import { range, rounded, score, signed } from '../text/format.js';
import {
  type Chart,
  colours,
  type Datum,
  type Layer,
  names,
  quantity,
  ROW_HEIGHT,
  scoreAxis,
  tooltip,
  where,
} from './spec.js';
import { BLUE, FAINT, MUTED, ORANGE, PALETTE } from './theme.js';

const SERIES = { folds: 'One fold', cv: 'Mean of folds', test: 'Test, with 95% interval' };

interface LeaderboardRow {
  readonly name: string;
  readonly detail: string;
  readonly folds: readonly number[];
  readonly mean: number | null;
  readonly test: number | null;
  readonly interval: Interval | null;
}

function standingRows({ name, detail, folds, mean, test, interval }: LeaderboardRow, order: number): Datum[] {
  const row = (series: string, value: number, fields: Datum, more = ''): Datum => {
    return { name, detail, order, series, text: score(value) + more, ...fields };
  };
  const ends = { low: interval && rounded(interval[0], 5), high: interval && rounded(interval[1], 5) };
  return [
    ...folds.map((fold) => row(SERIES.folds, fold, { fold: rounded(fold, 5) })),
    ...(mean === null ? [] : [row(SERIES.cv, mean, { mean })]),
    ...(test === null ? [] : [row(SERIES.test, test, { test, ...ends }, interval ? ` (${range(interval)})` : '')]),
  ];
}

/** A row for each contender: its folds, their mean, and its test score. */
export function standingsChart(standings: readonly LeaderboardRow[], axis: string, baseline: number | null): Chart {
  const rows = standings.flatMap(standingRows);
  const legend = Object.values(SERIES).filter((series) => rows.some((row) => row.series === series));
  const paint = { [SERIES.folds]: FAINT, [SERIES.cv]: BLUE, [SERIES.test]: ORANGE };
  const shift = legend.includes(SERIES.test) && legend.length > 1 ? 6 : 0;
  const marks: Record<string, Layer['mark']> = {
    fold: { type: 'circle', size: 26, opacity: 0.8, yOffset: -shift },
    mean: { type: 'circle', size: 95, opacity: 1, yOffset: -shift },
    low: { type: 'rule', strokeWidth: 1.5, yOffset: shift, y2Offset: shift },
    test: { type: 'point', shape: 'diamond', filled: true, size: 95, opacity: 1, yOffset: shift },
  };
  const layers = Object.entries(marks)
    .filter(([field]) => rows.some((row) => typeof row[field] === 'number'))
    .map(
      ([field, mark]): Layer => ({
        transform: where(field),
        mark,
        encoding: {
          x: scoreAxis(field, axis),
          ...(field === 'low' && { x2: { field: 'high' } }),
          y: names('name', null),
          color: colours(
            'series',
            legend,
            legend.map((series) => paint[series]),
          ),
          tooltip: tooltip({ Name: 'name', Options: 'detail', Shows: 'series', Score: 'text' }),
        },
      }),
    );
  if (baseline !== null) {
    const line = { data: { values: [{ baseline }] }, encoding: { x: scoreAxis('baseline', axis) } };
    layers.unshift(
      { ...line, mark: { type: 'rule', strokeDash: [4, 3], color: MUTED } },
      { ...line, mark: { type: 'text', text: 'baseline', y: -7, color: MUTED, fontSize: 11 } },
    );
  }
  return { rows, layers, legend, height: standings.length * (ROW_HEIGHT + 2 * shift + 2) };
}

export interface EffectRow {
  /** In two lines. */
  readonly name: string;
  readonly difference: number;
  readonly interval: Interval | null;
  readonly clear: boolean;
}

/** Differences with their intervals, about a line at zero. */
export function changesChart(changes: readonly EffectRow[], axis: string): Chart {
  const verdicts = ['Clear', 'Could be chance', 'Not tested'];
  const rows = changes.map(({ name, difference, interval, clear }, order) => {
    const [low, high] = interval ?? [difference, difference];
    const text = signed(difference) + (interval ? ` (${range(interval, signed)})` : '');
    return { name, order, difference, low, high, text, verdict: verdicts[clear ? 0 : interval ? 1 : 2] };
  });
  const legend = verdicts.filter((own) => rows.some(({ verdict }) => verdict === own));
  const x = (field: string) => ({ ...quantity(field, axis), scale: { padding: 12, nice: false } });
  const shared = {
    y: {
      ...names('name', null),
      axis: { grid: true, labelExpr: "split(datum.label, '\\n')", labelOffset: -7, labelLineHeight: 14 },
    },
    color: colours(
      'verdict',
      legend,
      legend.map((own) => [BLUE, FAINT, MUTED][verdicts.indexOf(own)]),
    ),
    tooltip: tooltip({ Change: 'name', Effect: 'text' }),
  };
  const layers: Layer[] = [
    { data: { values: [{ zero: 0 }] }, mark: { type: 'rule', color: MUTED }, encoding: { x: x('zero') } },
    { mark: { type: 'rule', strokeWidth: 2 }, encoding: { ...shared, x: x('low'), x2: { field: 'high' } } },
    { mark: { type: 'circle', size: 80, opacity: 1 }, encoding: { ...shared, x: x('difference') } },
  ];
  return { rows, layers, legend, height: changes.length * (ROW_HEIGHT + 10) };
}

export interface Dot {
  readonly model: string;
  readonly options: string;
  readonly x: number;
  readonly xText: string;
  readonly y: number;
}

const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'cross', 'triangle-down', 'triangle-left'];

/** A model has the same colour and shape in every chart: those of its place in `models`. */
export function modelMarks(models: readonly string[], rows: readonly { model: string }[]) {
  const legend = models.filter((name) => rows.some(({ model }) => model === name));
  const from = (choices: readonly string[]) =>
    colours(
      'model',
      legend,
      legend.map((name) => choices[models.indexOf(name) % choices.length]),
    );
  return { legend, color: from(PALETTE), shape: from(SHAPES) };
}

/** A dot per trial, by model. `log` spreads the x axis. */
export function trialsChart(
  dots: readonly Dot[],
  models: readonly string[],
  axes: { x: string; y: string; log?: boolean },
): Chart {
  const { legend, color, shape } = modelMarks(models, dots);
  const rows = dots
    .map((dot) => ({ ...dot, x: rounded(dot.x, 4), y: rounded(dot.y, 4), yText: score(dot.y) }))
    .reverse();
  const logarithmic = {
    scale: { type: 'log', padding: 12, nice: false },
    axis: { format: '~r', tickCount: 3, grid: false, ticks: true },
  } as const;
  const layer: Layer = {
    mark: {
      type: 'point',
      filled: true,
      size: dots.length > 300 ? 22 : dots.length > 40 ? 40 : 70,
      opacity: dots.length > 300 ? 0.6 : 0.8,
    },
    encoding: {
      x: { ...scoreAxis('x', axes.x), ...(axes.log && logarithmic) },
      y: scoreAxis('y', axes.y),
      color,
      shape,
      tooltip: tooltip({ Model: 'model', Options: 'options', [axes.y]: 'yText', [axes.x]: 'xText' }),
    },
  };
  return { rows, layers: [layer], legend, height: 230 };
}

interface LearningPoint {
  readonly model: string;
  readonly rows: number;
  readonly mean: number;
  readonly std: number;
  readonly training?: number;
}

export function learningChart(points: readonly LearningPoint[], models: readonly string[], axis: string): Chart {
  const { legend, color, shape } = modelMarks(models, points);
  const rows = points.map(({ model, rows: size, mean, std, training }) => ({
    model,
    size: Math.round(size),
    mean,
    low: mean - std,
    high: mean + std,
    text: `${score(mean)} ± ${score(std)}`,
    training: score(training),
  }));
  const shared = { x: quantity('size', 'Training rows'), color };
  const tips = tooltip({ Model: 'model', 'Training rows': 'size', 'Held out': 'text', 'On training rows': 'training' });
  const y = scoreAxis('mean', axis);
  const layers: Layer[] = [
    {
      transform: [{ filter: { field: 'leads', equal: true } }],
      mark: { type: 'area', opacity: 0.25, color: FAINT },
      encoding: { x: shared.x, y: scoreAxis('low', axis), y2: { field: 'high' } },
    },
    { mark: 'line', encoding: { ...shared, y } },
    {
      mark: { type: 'point', filled: true, size: 55, opacity: 1 },
      encoding: { ...shared, y, shape, tooltip: tips },
    },
  ];
  return { rows: rows.map((row) => ({ ...row, leads: row.model === points[0].model })), layers, legend, height: 240 };
}
