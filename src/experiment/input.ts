// The type of an experiment as a program writes it. The checks themselves happen when it is run.
import type * as z from 'zod';
import type { DataOptions, ReaderOptions } from '../data/options.js';
import type { FeatureOptions, Resampling } from '../features/options.js';
import type { FitFunction, OUTSIDE_MODELS, OutsideType } from '../models/outside.js';
import type { ModelType } from '../models/registry.js';
import type { settings } from './schema.js';
import type { Range } from './space.js';

type OneOrMany<T> = T | readonly T[];

type OneSweptValue<T> = T extends number
  ? T | Range
  : T extends readonly (infer Item)[]
    ? readonly Item[]
    : T extends object
      ? { readonly [Option in keyof T]: Sweepable<T[Option]> }
      : T extends 'none'
        ? T | null
        : T;

/** One value, a list of values to sweep, or for numbers a range. */
type Sweepable<T> = OneOrMany<OneSweptValue<T>>;

/** Rows in memory, in place of a file. */
interface RowsInput extends Omit<DataOptions, 'path' | 'source' | keyof ReaderOptions> {
  readonly rows: readonly object[];
}

type OutsideOptions<Type extends OutsideType> = z.input<(typeof OUTSIDE_MODELS)[Type]>;

type OutsideInput =
  | { [Type in OutsideType]: { readonly type: Type } & OutsideOptions<Type> }[OutsideType]
  | ({ readonly type?: 'module'; readonly fit: FitFunction } & Omit<OutsideOptions<'module'>, 'path'>)
  | ({ readonly type?: 'module'; readonly fit: FitFunction<readonly string[]> } & Omit<
      OutsideOptions<'module'>,
      'path'
    >)
  | FitFunction
  | FitFunction<readonly string[]>;

/** The same as an experiment file. Without `models`, the default sweep is run. */
export interface ExperimentInput extends Omit<z.input<typeof settings>, '$schema' | 'data'> {
  readonly data: z.input<typeof settings>['data'] | RowsInput;
  readonly features?: OneOrMany<OneSweptValue<Partial<FeatureOptions>>>;
  readonly resampling?: Sweepable<Resampling>;
  readonly models?: OneOrMany<
    ModelType | { readonly type: ModelType; readonly [option: string]: unknown } | OutsideInput
  >;
}

/** An experiment on many data sets. Each is a path, or has `data` or `experiment` and any options of its own. */
export interface SuiteInput extends Omit<ExperimentInput, 'data'> {
  readonly datasets: Readonly<Record<string, string | (Partial<ExperimentInput> & { readonly experiment?: string })>>;
}
