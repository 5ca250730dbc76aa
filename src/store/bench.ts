import type * as z from 'zod';
import { checkedAs, figure, list, number, object, text } from '../support/schema.js';

export const BENCH_FORMAT_VERSION = 1;

const trialCost = object({
  trial: text,
  /** From texts to a fitted model. */
  fitSeconds: figure,
  textsPerSecond: figure,
  /** To classify one text alone. */
  latencyMilliseconds: figure,
  /** Of its exported model file. */
  modelBytes: figure,
});
export type TrialCost = z.infer<typeof trialCost>;

export const runBench = object({
  formatVersion: checkedAs<typeof BENCH_FORMAT_VERSION>(number),
  trials: list(trialCost),
});
/** The attachment `bench`: what each finalist costs. */
export type RunBench = z.infer<typeof runBench>;
