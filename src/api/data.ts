// What inspect, init and fetch do. Each reads its options just as `run` would.

import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { isExperimentFile } from '../experiment/load.js';
import { starterExperiment } from '../experiment/starter.js';
import { type Fetched, type FetchRequest, fetchData } from '../io/download/fetch.js';
import { type Inspection, inspectData } from '../io/inspect.js';
import { InputError, messageOf } from '../support/errors.js';
import type { Listeners } from '../support/messages.js';
import { Messages } from '../support/messages.js';
import { defaultsFor, type ExperimentRequest, planData, readSource, sourceOf, withRunNamed } from '../sweep/prepare.js';
import { located } from '../sweep/rows.js';

export async function inspect(request: ExperimentRequest): Promise<Inspection> {
  const planned = planData(request);
  const { data: options, seed } = planned.experiment;
  return inspectData({
    options,
    seed,
    folders: [planned.folder, planned.dataDir],
    keepsReading: !planned.isDataOnly,
  }).catch((error: unknown) => {
    throw located(error, planned);
  });
}

export async function fetchSource(
  request: ExperimentRequest,
  watch: Pick<FetchRequest, 'signal' | 'onProgress'>,
): Promise<Fetched> {
  const planned = planData(request);
  const folders = [planned.folder, planned.dataDir];
  return fetchData({ options: planned.experiment.data, folders, ...watch }).catch((error: unknown) => {
    throw located(error, planned);
  });
}

export interface InitRequest extends ExperimentRequest, Listeners {
  readonly input: string;
  /** Default: the data's name with .yaml, in the working folder. */
  readonly out?: string;
  readonly force?: boolean;
}

/** Returns the path of the file that it wrote. */
export async function initExperiment(request: InitRequest): Promise<string> {
  if (isExperimentFile(request.input))
    throw new InputError(`${request.input} is an experiment. init takes a data file.`);
  const unwritten = request.set?.find(
    (written) => !/^(data\.|(name|seed|metric|split\.(test(\.\w+)?|folds))=)/.test(written),
  );
  if (unwritten)
    throw new InputError(`init sets only the data's options, not ${unwritten}. Edit the file that it writes.`);
  const checked = planData(request);
  const path = request.out ?? `${checked.experiment.name.replace(/[/\\]/g, '-')}.yaml`;
  if (!/\.ya?ml$/i.test(path)) throw new InputError(`--out ${path}: the name must end in .yaml.`);
  if (existsSync(path) && !request.force)
    throw new InputError(`${path} exists. Name another with --out, or add --force.`);
  const { unread: planned, dataset, said } = await readSource(sourceOf(request), checked, request);
  const fromFile = (found: string): string =>
    (isAbsolute(request.input) ? resolve(found) : relative(dirname(path), found) || '.').split(sep).join('/');
  const defaults = defaultsFor(planned, dataset, request.embed);
  const { corrections, join } = planned.experiment.data;
  const data = {
    ...planned.experiment.data,
    ...dataset.guessed,
    ...(defaults.ordered && { ordered: true }),
    ...(join && existsSync(join.path) && { join: { ...join, path: fromFile(join.path) } }),
    path: fromFile(dataset.summary.path),
    ...(corrections && { corrections: [corrections].flat().map(fromFile) }),
  };
  const isMetricSet = request.set?.some((written) => written.startsWith('metric='));
  const metric = (!isMetricSet && defaults.metric) || planned.experiment.metric;
  const starter = starterExperiment({ ...withRunNamed(planned.experiment, dataset), data, metric }, dataset, defaults);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, starter);
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${messageOf(error)}.`);
  }
  new Messages(request).add(dataset, said.lists());
  return path;
}
