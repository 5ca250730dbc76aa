import { messageOf } from '../support/errors.js';
import type { Warn } from '../support/messages.js';
import { readAttachment } from './attachments.js';

export const BENCH_FORMAT_VERSION = 1;

export interface TrialCost {
  readonly trial: string;
  /** From texts to a fitted model. */
  readonly fitSeconds: number;
  readonly textsPerSecond: number;
  /** To classify one text alone. */
  readonly latencyMilliseconds: number;
  /** Of its exported model file. */
  readonly modelBytes: number;
}

/** The attachment `bench`: what each finalist costs. */
export interface RunBench {
  readonly formatVersion: typeof BENCH_FORMAT_VERSION;
  readonly trials: readonly TrialCost[];
}

/** Undefined if the run has none. A run is whole without it, so a damaged one is only reported. */
export function readBench(dir: string, warn: Warn): RunBench | undefined {
  try {
    return readAttachment<RunBench>(dir, 'bench', BENCH_FORMAT_VERSION);
  } catch (error) {
    warn(messageOf(error));
    return undefined;
  }
}
