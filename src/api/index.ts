import * as z from 'zod';
import type { ExperimentInput } from '../experiment/input.js';
import type { Model } from '../predict/model.js';
import { toModel } from '../predict/model.js';
import { readModel } from '../store/model-file.js';
import type { RunSummary } from '../store/run.js';
import { InputError } from '../support/errors.js';
import { nearest } from '../support/nearest.js';
import { LEXICON } from '../text/lexicon.js';
import type { ExportedModel, ModelChoice } from './export.js';
import { exportRun } from './export.js';
import { type RunOptions, runExperiment } from './run.js';

export type { Metric } from '../metrics/types.js';
export type { Prediction, Row } from '../predict/model.js';
export type { Trial } from '../store/run.js';
export { InputError, RunError } from '../support/errors.js';
export type { Progress } from '../sweep/run.js';
export type { ExperimentInput, ExportedModel, Model, ModelChoice, RunOptions, RunSummary };

const text = z.string('must be a string');
const texts = z.array(z.string('must be an array of strings'), 'must be an array of strings');
const flag = z.boolean('must be true or false');
const callback = z.custom((value) => typeof value === 'function', 'must be a function');
const common = { results: text, dataDir: text, onNote: callback, onWarning: callback };

const MODEL_CHOICE = { ...common, trial: text, allRows: flag } satisfies Record<keyof ModelChoice, z.ZodType>;

const RUN_OPTIONS = {
  ...{ ...common, reports: text, redis: text, note: text, set: texts, tags: texts, onProgress: callback },
  ...{ report: flag, svg: flag, cache: flag, workers: z.number('must be a number') },
  signal: z.custom<AbortSignal | null>().refine((signal) => signal?.throwIfAborted, 'must be an AbortSignal'),
} satisfies Record<keyof RunOptions, z.ZodType>;

/** Plain JavaScript has no types to catch a typo, and an option that is ignored could cost a whole run. */
function checkCall(
  caller: string,
  strings: Record<string, unknown>,
  options: unknown = {},
  shape: z.ZodRawShape = {},
): void {
  const { error } = z.record(z.string(), text).safeParse(strings);
  const schema = z.strictObject(shape, 'the last argument must be an object').partial();
  const [issue] = (error ?? schema.safeParse(options).error)?.issues ?? [];
  if (!issue) return;
  if (issue.code !== 'unrecognized_keys')
    throw new InputError(`${caller}: ${[...issue.path.slice(0, 1), issue.message].join(' ')}.`);
  const likely = nearest(issue.keys[0], Object.keys(shape));
  const advice = likely ? `Did you mean ${likely}?` : `The options are ${Object.keys(shape).join(', ')}.`;
  throw new InputError(`${caller}: there is no option ${JSON.stringify(issue.keys[0])}. ${advice}`);
}

/**
 * Does what `textsweep run` does, and prints nothing. `experiment` is an experiment, or the path of an experiment file
 * or of data. Rejects with an InputError, before any fitting, if it or the data is at fault.
 */
export async function run(experiment: ExperimentInput | string, options: RunOptions = {}): Promise<RunSummary> {
  checkCall('run', {}, options, RUN_OPTIONS);
  return runExperiment({ ...options, input: experiment });
}

/** Does what `textsweep export` does. `run` is a run's id, the start of one, `latest`, or a summary's `dir`. */
export async function exportModel(run: string, path: string, choice: ModelChoice = {}): Promise<ExportedModel> {
  checkCall('exportModel', { 'the run': run, 'the path': path }, choice, MODEL_CHOICE);
  return exportRun(run, path, choice);
}

/** Opens a model file. Rejects with an InputError if it is missing, damaged or from a newer version. */
export async function loadModel(path: string): Promise<Model> {
  checkCall('loadModel', { 'the path': path });
  return toModel(readModel(path), LEXICON);
}
