import type { LabelledRows } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { FeatureOptions, Resampling } from '../features/options.js';
import type { Metric } from '../metrics/types.js';
import type { ModelOptions } from '../models/registry.js';
import type { FitResult } from '../store/fit-result.js';

/** Raise this with any change that alters a fit's result: it retires cached fits and keeps unlike workers apart. */
export const NUMERICS_VERSION = 3;

export interface FitRequest {
  readonly resampling: Resampling;
  readonly model: ModelOptions;
  /** Also find the strongest terms and the worst mistakes. */
  readonly explain: boolean;
}

/** Fits that share their features and rows. Plain data. No fit's result depends on the others. */
export interface Task {
  readonly features: FeatureOptions;
  readonly partition: Partition;
  readonly seed: number;
  /** What a tuned threshold is tuned for. No other fit reads it. */
  readonly metric: Metric;
  readonly fits: readonly FitRequest[];
}

/** Runs tasks: on this machine's threads, or through a queue. */
export interface Executor {
  /** Call once, before `run`. An executor starts up without data, so that this overlaps with reading it. */
  use(data: LabelledRows): void;
  /**
   * A result per fit, in order. Hand over all known tasks at once: the executor orders them.
   * A fit that throws gives a failed result; the promise rejects only when the run cannot go on.
   */
  run(task: Task): Promise<FitResult[]>;
  /** Stops at once. Unfinished tasks reject. */
  close(): Promise<void>;
}

export function closingOnce(executor: Executor): Executor {
  let closing: Promise<void> | undefined;
  return {
    use: (data) => executor.use(data),
    run: (task) => executor.run(task),
    close: () => (closing ??= executor.close()),
  };
}
