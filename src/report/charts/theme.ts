import type { Config } from 'vega-lite';

export const FONT = '-apple-system, "Segoe UI", Lato, Roboto, "Helvetica Neue", Arial, sans-serif';

export const INK = '#1d2530';
export const MUTED = '#5a6572';
export const FAINT = '#a3acb7';
const GRID = '#e7eaee';
export const BLUE = '#0072b2';
export const ORANGE = '#d55e00';
/** Heat maps vary its opacity, so that they suit any background. */
export const HEAT = '#14639e';

/** Okabe and Ito's colours, which stay apart for colour-blind readers; their yellow is too faint for lines. */
export const PALETTE = [BLUE, '#e69f00', '#009e73', '#cc79a7', '#56b4e9', ORANGE, INK, FAINT];

const DARK: ReadonlyMap<string, string> = new Map([
  [INK, '#e4e8ed'],
  [MUTED, '#a0aab6'],
  [FAINT, '#6b7683'],
  [GRID, '#29303a'],
  [BLUE, '#3d95d6'],
  ['#56b4e9', '#a9dcf7'],
  [ORANGE, '#f07f2e'],
  [HEAT, '#2478bb'],
]);

/** Specs hold light colours, so that they stand alone. On a dark screen these rules swap them, with no redrawing. */
export function darkChartStyles(): string {
  const rules = [...DARK].flatMap(([light, dark]) =>
    ['fill', 'stroke'].map((paint) => `.chart [${paint}="${light}"]{${paint}:${dark}}`),
  );
  return `@media screen and (prefers-color-scheme:dark){${rules.join('')}}`;
}

export const TITLE_SIZE = 14;
export const SUBTITLE_SIZE = 11;

const guide = { labelColor: MUTED, labelFontSize: 12, titleColor: MUTED, titleFontSize: 12 };

export const CHART_CONFIG: Config = {
  font: FONT,
  aria: false,
  view: { stroke: null },
  title: {
    anchor: 'start',
    color: INK,
    fontSize: TITLE_SIZE,
    subtitleColor: MUTED,
    subtitleFontSize: SUBTITLE_SIZE,
    offset: 12,
  },
  axis: { ...guide, titleFontWeight: 600, titlePadding: 8, gridColor: GRID, domainColor: FAINT, tickColor: FAINT },
  axisQuantitative: { tickCount: 5, domain: false, ticks: false, labelPadding: 6, labelSeparation: 6 },
  axisDiscrete: { domain: false, ticks: false, labelPadding: 8, labelColor: INK },
  axisY: { labelLimit: 240 },
  legend: {
    ...guide,
    labelColor: INK,
    orient: 'top',
    offset: 10,
    columnPadding: 14,
    labelLimit: 170,
    symbolOpacity: 1,
  },
  range: { category: PALETTE },
  mark: { color: BLUE },
  rule: { color: MUTED },
  text: { color: INK, fontSize: 12 },
};
