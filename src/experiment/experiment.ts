import type { DataOptions } from '../data/options.js';
import type { SplitOptions } from '../data/split-options.js';
import type { Metric } from '../metrics/types.js';
import type { OutsideType } from '../models/outside.js';
import type { ModelType } from '../models/registry.js';
import type { Conventions } from '../support/options.js';
import type { Published } from './published.js';
import type { ExploreOptions, ReportOptions } from './report-options.js';

/** Options as the file wrote them: each is one value, a list that sweeps it, or a range. */
export type SweptOptions = Readonly<Record<string, unknown>>;

export type SweptModel = SweptOptions & { readonly type: ModelType | OutsideType };

export type Search =
  | { readonly method: 'grid' }
  | { readonly method: 'random'; readonly budget: number }
  | { readonly method: 'halving'; readonly factor: number; readonly budget?: number };

/** A checked experiment with its defaults filled in, but not yet expanded. As JSON it is a valid experiment file. */
export interface Experiment {
  readonly name: string;
  readonly seed: number;
  readonly conventions: Conventions;
  readonly metric: Metric;
  /** By true class, then predicted class. */
  readonly costs?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly tags: readonly string[];
  readonly note?: string;
  readonly data: DataOptions;
  readonly split: SplitOptions;
  readonly features: readonly SweptOptions[];
  readonly resampling: readonly (string | SweptOptions)[];
  readonly models: readonly SweptModel[];
  readonly search: Search;
  /** Shares of each fold's training rows; empty for no curve. */
  readonly learningCurve: readonly number[];
  readonly ensemble: 'none' | 'vote' | 'stack';
  readonly published?: Published;
  readonly explore: ExploreOptions;
  readonly slices?: ExploreOptions;
  readonly report: ReportOptions;
}
