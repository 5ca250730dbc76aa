import * as z from 'zod';
import type { Comparison } from '../analysis/comparison.js';
import type { RunQuery } from '../analysis/query.js';
import type { RunHeader } from '../analysis/run/header.js';
import type { RunSummary } from '../analysis/run/summary.js';
import type { SuiteSummary } from '../analysis/suite-summary.js';
import type { ExperimentInput, SuiteInput } from '../experiment/input.js';
import { METRICS } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import type { Model } from '../predict/model.js';
import { toModel } from '../predict/model.js';
import { readModel } from '../store/model-file.js';
import { InputError } from '../support/errors.js';
import type { Listeners } from '../support/messages.js';
import { Messages } from '../support/messages.js';
import { nearest } from '../support/nearest.js';
import { LEXICON } from '../text/lexicon.js';
import { scannedNumbering } from '../text/scanned-numbering.js';
import type { ExportedModel, ExportOptions, ModelChoice } from './models/export.js';
import { exportRun } from './models/export.js';
import { encodersFor } from './serving/encoders.js';
import * as stored from './stored/runs.js';
import type { RunOptions } from './sweeps/run.js';
import { runExperimentOrSuite } from './sweeps/suite.js';

export type { Trial } from '../analysis/run/summary.js';
export type { Metric } from '../metrics/types.js';
export type { Classifier, FitFunction, OutsidePrediction, OutsideRow, Training } from '../models/outside.js';
export type { Prediction, PredictOptions, Row } from '../predict/model.js';
export { InputError, RunError } from '../support/errors.js';
export type { Progress } from '../sweep/run.js';
export type {
  Comparison,
  ExperimentInput,
  ExportedModel,
  ExportOptions,
  Model,
  ModelChoice,
  RunHeader,
  RunOptions,
  RunQuery,
  RunSummary,
  SuiteInput,
  SuiteSummary,
};

/** A run's summary, its id, the start of that, its name, `latest`, `latest~1`, or its folder. */
export type RunReference = RunSummary | string;

export interface StoreOptions extends Listeners {
  /** Where runs are kept. Default: results. */
  readonly results?: string;
}

const nameOf = (run: RunReference): unknown => (typeof run === 'object' && run?.data ? run.id : run);

const text = z.string('must be a string');
const texts = z.array(z.string('must be an array of strings'), 'must be an array of strings');
const flag = z.boolean('must be true or false');
const callback = z.custom((value) => typeof value === 'function', 'must be a function');
const common = { results: text, dataDir: text, onNote: callback, onWarning: callback };

const STORE_OPTIONS = { results: text, onNote: callback, onWarning: callback } satisfies Record<
  keyof StoreOptions,
  z.ZodType
>;

const RUN_QUERY = {
  ...{ sort: text, filters: texts, reverse: flag },
  limit: z.number('must be a number'),
} satisfies Record<keyof RunQuery, z.ZodType>;

const MODEL_CHOICE = { ...common, trial: text, allRows: flag, encoder: text } satisfies Record<
  keyof ModelChoice,
  z.ZodType
>;

const RUN_OPTIONS = {
  ...{ ...common, reports: text, redis: text, note: text, set: texts, tags: texts, onProgress: callback },
  ...{
    report: flag,
    svg: flag,
    png: flag,
    figures: flag,
    cache: flag,
    store: flag,
    allowCode: flag,
    allowNetwork: flag,
    embed: flag,
    workers: z.number('must be a number'),
  },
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
 * What `run` gives for a path, which may name a suite: `'runs' in result` tells, and narrows it. A suite lacks a run's
 * own fields, such as `trials`, though this type lets them be read unchecked. `run<RunSummary | SuiteSummary>` does not.
 */
export type RunOrSuite = RunSummary | (SuiteSummary & RunSummary);

/**
 * Does what `textsweep run` does, and prints nothing. Rejects with an InputError, before any fitting, if the experiment
 * or the data is at fault.
 */
export function run(experiment: ExperimentInput, options?: RunOptions): Promise<RunSummary>;
/** The same, given the path of data or of an experiment file. A file with `datasets` gives a suite's summary. */
export function run<Summary extends RunSummary | SuiteSummary = RunOrSuite>(
  path: ExperimentInput | string,
  options?: RunOptions,
): Promise<NoInfer<Summary>>;
/** With `datasets`, it gives the suite's summary. */
export function run<Summary extends SuiteSummary = SuiteSummary>(
  suite: SuiteInput | string,
  options?: RunOptions,
): Promise<Summary>;
export async function run(
  experiment: ExperimentInput | SuiteInput | string,
  options: RunOptions = {},
): Promise<RunSummary | SuiteSummary> {
  checkCall('run', {}, options, RUN_OPTIONS);
  return runExperimentOrSuite({ ...options, input: experiment });
}

/** Does what `textsweep list` does: the stored runs, newest first. */
export async function listRuns(options: RunQuery & StoreOptions = {}): Promise<RunHeader[]> {
  checkCall('listRuns', {}, options, { ...STORE_OPTIONS, ...RUN_QUERY });
  return stored.findRuns({ ...options, results: options.results ?? 'results' }).runs;
}

/** Does what `textsweep show --json` does. */
export async function openRun(run: string, options: StoreOptions = {}): Promise<RunSummary> {
  checkCall('openRun', { 'the run': run }, options, STORE_OPTIONS);
  return stored.showRun(run, { ...options, results: options.results ?? 'results' });
}

/** Does what `textsweep compare` does: each later run against the first, by default in the first's metric. */
export async function compareRuns(
  runs: readonly RunReference[],
  options: StoreOptions & { readonly metric?: Metric } = {},
): Promise<Comparison> {
  if (!Array.isArray(runs) || runs.length < 2) throw new InputError('compareRuns: give an array of two runs or more.');
  const names = Object.fromEntries(runs.map((run, index) => [`run ${index + 1}`, nameOf(run)]));
  checkCall('compareRuns', names, options, {
    ...STORE_OPTIONS,
    metric: z.enum(METRICS, `must be one of ${METRICS.join(', ')}`),
  });
  return stored.compareSummaries(
    runs.map((run) => stored.runOf(run, options.results)),
    options.metric,
  );
}

/** Does what `textsweep export` does. */
export async function exportModel(run: RunReference, path: string, choice: ExportOptions = {}): Promise<ExportedModel> {
  checkCall('exportModel', { 'the run': nameOf(run), 'the path': path }, choice, {
    ...MODEL_CHOICE,
    maxSize: z.number('must be a number of bytes'),
  });
  return exportRun(run, path, choice);
}

/**
 * Opens a model file, and its encoder if it names one; `encoder` says where that is now. Rejects with an InputError if
 * either is missing, damaged or from a newer version.
 */
export async function loadModel(
  path: string,
  options: { readonly encoder?: string } = {},
): Promise<Model & { close(): Promise<void> }> {
  // As in paths.map(loadModel), the second argument may be an index.
  checkCall('loadModel', { 'the path': path }, typeof options === 'number' ? {} : options, { encoder: text });
  const model = readModel(path);
  const encoders = await encodersFor(model, options.encoder, new Messages());
  return { ...toModel(model, LEXICON, encoders, scannedNumbering), close: encoders.close };
}
