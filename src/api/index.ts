import type { ExperimentInput } from '../experiment/input.js';
import type { Model } from '../predict/model.js';
import type { RunSummary } from '../store/run.js';
import { LEXICON } from '../text/lexicon.js';
import { checkArgument, checkOptions, type OptionKinds } from './arguments.js';
import type { ExportedModel, ModelChoice } from './export.js';
import { type RunOptions, runAndReport } from './run.js';

export type { Metric } from '../metrics/types.js';
export type { Prediction, Row } from '../predict/model.js';
export type { Trial } from '../store/run.js';
export { InputError, RunError } from '../support/errors.js';
export type { Progress } from '../sweep/run.js';
export type { ExperimentInput, ExportedModel, Model, ModelChoice, RunOptions, RunSummary };

const RUN_OPTIONS: OptionKinds<RunOptions> = {
  dataDir: 'a string',
  results: 'a string',
  reports: 'a string',
  workers: 'a number',
  redis: 'a string',
  set: 'an array of strings',
  tags: 'an array of strings',
  note: 'a string',
  report: 'true or false',
  svg: 'true or false',
  cache: 'true or false',
  signal: 'an AbortSignal',
  onProgress: 'a function',
  onNote: 'a function',
};

const MODEL_CHOICE: OptionKinds<ModelChoice> = {
  trial: 'a string',
  allRows: 'true or false',
  results: 'a string',
  dataDir: 'a string',
};

/**
 * Does what `textsweep run` does, and prints nothing. `experiment` is an experiment, or the path of an experiment file
 * or of data. Rejects with an InputError, before any fitting, if it or the data is at fault.
 */
export async function run(experiment: ExperimentInput | string, options: RunOptions = {}): Promise<RunSummary> {
  checkOptions('run', options, RUN_OPTIONS);
  return runAndReport({ ...options, input: experiment });
}

/** Does what `textsweep export` does. `run` is a run's id, the start of one, `latest`, or a summary's `dir`. */
export async function exportModel(run: string, path: string, choice: ModelChoice = {}): Promise<ExportedModel> {
  checkArgument('exportModel', 'the run', run, 'a string');
  checkArgument('exportModel', 'the path', path, 'a string');
  checkOptions('exportModel', choice, MODEL_CHOICE);
  const { exportRun } = await import('./export.js');
  return exportRun(run, path, choice, () => {});
}

/** Opens a model file. Rejects with an InputError if it is missing, damaged or from a newer version. */
export async function loadModel(path: string): Promise<Model> {
  checkArgument('loadModel', 'the path', path, 'a string');
  const [{ readModel }, { toModel }] = await Promise.all([
    import('../store/model-file.js'),
    import('../predict/model.js'),
  ]);
  return toModel(readModel(path), LEXICON);
}
