// Trials' options against their scores. The variable `picked` holds the key of the trial to pick out.

import { groupBy } from '../../support/arrays.js';
import { rounded, score } from '../text/format.js';
import { modelMarks } from './scores.js';
import { type Chart, type Layer, quantity, scoreAxis, tooltip } from './spec.js';
import { FAINT, INK, MUTED, ORANGE } from './theme.js';

const MAX_TICKS = 8;
const AXIS_WIDTH = 100;

/** An option, with each value's place from 0 to 1. */
export interface OptionAxis {
  readonly title: string;
  readonly ticks: readonly { readonly text: string; readonly place: number }[];
}

interface PlottedTrial {
  readonly key: number;
  readonly model: string;
  readonly options: string;
  readonly value: number;
  /** On each axis. */
  readonly places: readonly number[];
}

interface Plot {
  /** Best first. */
  readonly trials: readonly PlottedTrial[];
  readonly models: readonly string[];
  readonly metric: string;
  readonly picked: number;
}

const IS_PICKED = [{ filter: 'datum.key === picked' }];
const ofKind = (kind: string): Layer['transform'] => [{ filter: { field: 'kind', equal: kind } }];
const tipsFor = (metric: string) => tooltip({ Model: 'model', Options: 'options', [metric]: 'text' });
const described = ({ key, model, options, value }: PlottedTrial) => ({
  kind: 'trial',
  key,
  model,
  options,
  text: score(value),
});

/** Those that are far enough apart to be read. */
function spaced({ ticks }: OptionAxis): OptionAxis['ticks'] {
  let last = -1;
  return ticks.filter(({ place }) => {
    const fits = ticks.length <= MAX_TICKS || place - last >= 0.9 / MAX_TICKS;
    if (fits) last = place;
    return fits;
  });
}

/** A line for each trial through its options, to its score on the last axis. */
export function parallelChart(axes: readonly OptionAxis[], { trials, models, metric, picked }: Plot): Chart {
  const values = trials.map(({ value }) => value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const shares = high > low ? [0, 0.25, 0.5, 0.75, 1] : [0.5];
  const all = [
    ...axes,
    { title: metric, ticks: shares.map((place) => ({ place, text: score(low + place * (high - low)) })) },
  ];
  const lines = trials.toReversed().flatMap((trial) =>
    [...trial.places, high > low ? (trial.value - low) / (high - low) : 0.5].map((place, axis) => ({
      ...{ ...described(trial), axis, place: rounded(place) },
    })),
  );
  const labels = all.flatMap((own, axis) => [
    { kind: 'title', axis, place: 1.09, text: own.title },
    ...spaced(own).map((tick) => ({ kind: 'tick', axis, ...tick })),
  ]);
  const { legend, color } = modelMarks(models, trials);
  const bare = (field: string, domain: number[]) => ({
    ...quantity(field, ''),
    axis: null,
    scale: { domain, nice: false },
  });
  const place = { x: bare('axis', [0, all.length - 0.45]), y: bare('place', [-0.04, 1.13]) };
  const line = { ...place, detail: { field: 'key' } };
  const written = { ...place, text: { field: 'text' } };
  const lettering = {
    type: 'text',
    align: 'left',
    dx: 4,
    limit: { expr: `width / ${all.length - 0.45} - 8` },
  } as const;
  const layers: Layer[] = [
    { transform: ofKind('title'), mark: { type: 'rule', color: FAINT }, encoding: { x: place.x } },
    {
      transform: ofKind('trial'),
      mark: { type: 'line', strokeWidth: 1.5, opacity: trials.length > 150 ? 0.15 : 0.5, cursor: 'pointer' },
      encoding: { ...line, color, tooltip: tipsFor(metric) },
    },
    { transform: IS_PICKED, mark: { type: 'line', strokeWidth: 3, color: INK }, encoding: line },
    { transform: ofKind('tick'), mark: { ...lettering, dy: -7, fontSize: 11 }, encoding: written },
    { transform: ofKind('title'), mark: { ...lettering, fontWeight: 600, color: MUTED }, encoding: written },
  ];
  const params = [{ name: 'picked', value: picked }];
  return { rows: [...lines, ...labels], layers, legend, params, height: 280, leastWidth: AXIS_WIDTH * all.length };
}

/** A dot for each trial, at its place on one axis. Dots of one value are spread sideways, by model. */
export function scatterChart(axis: OptionAxis, { trials, models, metric, picked }: Plot): Chart {
  const { legend, color, shape } = modelMarks(models, trials);
  const spread = axis.ticks.length <= MAX_TICKS ? 0.3 / Math.max(2, axis.ticks.length) / legend.length : 0;
  const modelsAt = new Map(
    Array.from(
      groupBy(trials, ({ places }) => places[0]),
      ([place, own]) => [place, legend.filter((model) => own.some((trial) => trial.model === model))],
    ),
  );
  const offsetOf = ({ model, places }: PlottedTrial): number => {
    const here = modelsAt.get(places[0]) ?? [];
    return spread * (here.indexOf(model) - (here.length - 1) / 2);
  };
  const dots = trials.toReversed().map((trial) => ({
    ...described(trial),
    place: rounded(trial.places[0] + offsetOf(trial), 4),
    value: rounded(trial.value, 5),
  }));
  const ticks = spaced(axis).map((tick) => ({ kind: 'tick', ...tick }));
  const x = {
    ...quantity('place', axis.title),
    scale: { domain: [-0.15, 1.15], nice: false },
    axis: { labels: false, grid: false, titlePadding: 24 },
  };
  const y = scoreAxis('value', metric);
  const values = dots.map(({ value }) => value);
  // Given outright, since the picked layer may have no rows to take it from.
  const place = { x, y: { ...y, scale: { ...y.scale, domain: [Math.min(...values), Math.max(...values)] } } };
  const layers: Layer[] = [
    {
      transform: ofKind('trial'),
      mark: { type: 'point', filled: true, size: dots.length > 150 ? 28 : 70, cursor: 'pointer' },
      encoding: { ...place, color, shape, tooltip: tipsFor(metric) },
    },
    {
      transform: IS_PICKED,
      mark: { type: 'point', size: 260, strokeWidth: 2, color: ORANGE, opacity: 1 },
      encoding: place,
    },
    {
      transform: ofKind('tick'),
      mark: {
        type: 'text',
        dy: 12,
        color: MUTED,
        limit: { expr: `width / ${1.3 * Math.max(1, ticks.length - 1) + 0.2}` },
      },
      encoding: { x, y: { value: 'height' }, text: { field: 'text' } },
    },
  ];
  return { rows: [...dots, ...ticks], layers, legend, params: [{ name: 'picked', value: picked }], height: 240 };
}
