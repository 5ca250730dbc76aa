// Users' strings reach a chart as data values and literal titles only. Vega-Lite turns field names, conditions and
// lists under `sort` into expressions, so those are always ours: rows are put in order by a number.
import type { TopLevelSpec } from 'vega-lite';
import { PALETTE } from './theme.js';

type Complete = Extract<TopLevelSpec, { layer: unknown }>;
export type Layer = Extract<Complete['layer'][number], { mark: unknown }>;
export type Encoding = NonNullable<Layer['encoding']>;
export type Datum = Readonly<Record<string, string | number | boolean | null>>;

/** What the page needs to fit a chart to its place. It travels in the spec's `usermeta`. */
export interface ChartSizing {
  /** The legend's entries. */
  readonly legend?: readonly string[];
  /** Drawn at its own width, and scaled. */
  readonly fixed?: boolean;
  /** In a narrower place it scrolls sideways. */
  readonly leastWidth?: number;
}

export interface Chart extends ChartSizing {
  readonly rows: readonly Datum[];
  readonly height: number;
  readonly layers: readonly Layer[];
  /** Variables that the layers read, and a page may set. */
  readonly params?: readonly { readonly name: string; readonly value: number }[];
}

export const ROW_HEIGHT = 26;

export function quantity(field: string, title: string) {
  return { field, type: 'quantitative', title } as const;
}

/** A score's axis, which need not start at zero. */
export function scoreAxis(field: string, title: string) {
  return { ...quantity(field, title), scale: { zero: false, padding: 12, nice: false } } as const;
}

/** Names, in the order of the rows' `order` field. */
export function names(field: string, title: string | null, order = 'order') {
  return { field, type: 'nominal', title, sort: { field: order, op: 'min' } } as const;
}

/** A colour for each of `entries`, the same whether or not the rows hold them all. */
export function colours(field: string, entries: readonly string[], range: readonly string[] = PALETTE) {
  return { field, type: 'nominal', title: null, scale: { domain: [...entries], range: [...range] } } as const;
}

/** Tooltip lines from fields, by title. */
export function tooltip(fields: Readonly<Record<string, string>>): Encoding['tooltip'] {
  return Object.entries(fields).map(([title, field]) => ({ field, title, type: 'nominal' }));
}

export const where = (field: string): Layer['transform'] => [{ filter: { field, valid: true } }];
