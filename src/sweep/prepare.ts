import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Dataset } from '../data/dataset.js';
import { isPlainlyOrdered, orderNote } from '../data/scales.js';
import type { EncoderRecord } from '../embedding/record.js';
import { checkAgainstData, notesOnData } from '../experiment/against-data.js';
import { DEFAULT_ENCODER, type DefaultSweep, defaultSweep, withEmbeddings } from '../experiment/default-sweep.js';
import type { Experiment } from '../experiment/experiment.js';
import { type ExperimentSource, sourceOfPath, sourceOfValue } from '../experiment/load.js';
import { type Override, parseOverride, withOverrides } from '../experiment/overrides.js';
import { type Plan, planTrials } from '../experiment/plan.js';
import { type ResolvedExperiment, resolveExperiment } from '../experiment/resolve.js';
import { InputError } from '../support/errors.js';
import { canonicalJson } from '../support/hash.js';
import type { Mapping } from '../support/mapping.js';
import { Messages } from '../support/messages.js';
import { adoptSplit, isDrawn, warnOfIgnoredSplit } from './adopt-split.js';
import { openEarlierRun, type RunLookup } from './earlier-test.js';
import { applyOrderAndCosts, type Rows, readDataset, splitDataset, wantedColumns } from './rows.js';

export interface ExperimentRequest extends RunLookup {
  /** A path to an experiment file or to data, or an experiment. */
  readonly input: string | object;
  /** In its place: one experiment of a suite. */
  readonly source?: ExperimentSource;
  /** Where an experiment that is not a file has its relative paths start. Default: the working folder. */
  readonly folder?: string;
  readonly dataDir?: string;
  /** Each as `path=value`. */
  readonly set?: readonly string[];
  /** The columns of texts and of labels, by name or number. */
  readonly text?: readonly string[];
  readonly label?: string;
  /** Columns to slice by, in place of the experiment's. */
  readonly slice?: readonly string[];
  /** Adds the default encoder to the default sweep. */
  readonly embed?: boolean;
  readonly tags?: readonly string[];
  readonly note?: string;
  readonly signal?: AbortSignal;
}

/** An experiment that is known to be sound, before its data is read. */
export interface PlannedRun extends ResolvedExperiment {
  readonly plan: Plan;
  readonly isDataOnly: boolean;
  /** Rows that were given in memory, as JSON lines. */
  readonly rows?: Uint8Array;
  readonly folder: string;
  readonly dataDir: string;
}

/** All that a run needs, with every check passed. */
export interface PreparedRun extends PlannedRun, Rows {
  readonly readingSeconds: number;
  /** Once the texts are embedded. */
  readonly encoders?: readonly EncoderRecord[];
}

export const DEFAULT_DATA_DIR = 'data';

const asColumn = (written: string): string | number => (/^[1-9]\d{0,3}$/.test(written) ? Number(written) : written);

/** A path typed on the command line is meant from the working folder, wherever the experiment file is. */
function fromWorkingFolder(override: Override, folder: string): Override {
  const { path, value } = override;
  const isPath = ['path', 'corrections'].includes(String(path.at(-1))) || (path.length === 1 && path[0] === 'data');
  return isPath && typeof value === 'string' && folder !== process.cwd() && existsSync(value)
    ? { ...override, value: resolve(value) }
    : override;
}

function overridesOf({ set = [], text = [], label, slice = [], note }: ExperimentRequest, folder: string): Override[] {
  const columns = text.map(asColumn);
  const flags = [
    text.length > 0 && { flag: '--text', path: ['data', 'text'], value: columns.length > 1 ? columns : columns[0] },
    label !== undefined && { flag: '--label', path: ['data', 'label'], value: asColumn(label) },
    slice.length > 0 && { flag: '--slice', path: ['slices'], value: slice.map(asColumn) },
    note !== undefined && { flag: '--note', path: ['note'], value: note },
  ].filter((override) => override !== false);
  return [...flags, ...set.map((written) => fromWorkingFolder(parseOverride(written), folder))];
}

function planSource(source: ExperimentSource, overrides: readonly Override[], request: ExperimentRequest): PlannedRun {
  const resolved = resolveExperiment(withOverrides(source, overrides), source.name);
  const tags = [...new Set([...resolved.experiment.tags, ...(request.tags ?? []).filter(Boolean)])];
  const dataDir = resolve(request.dataDir ?? DEFAULT_DATA_DIR);
  return {
    ...resolved,
    experiment: { ...resolved.experiment, tags },
    plan: planTrials(resolved),
    isDataOnly: source.isDataOnly,
    rows: source.rows,
    folder: source.folder,
    dataDir,
  };
}

export function sourceOf({ input, source, folder }: ExperimentRequest): ExperimentSource {
  return source ?? (typeof input === 'string' ? sourceOfPath(input) : sourceOfValue(input, folder));
}

const read = (planned: PlannedRun, request: ExperimentRequest, ownSplit?: 'find' | 'read'): Promise<Dataset> =>
  readDataset(planned, [planned.folder, planned.dataDir], { ...request, ownSplit });

/** Until its data is read, an experiment without models of its own has the majority model as a stand-in. */
function planUnread(source: ExperimentSource, request: ExperimentRequest): PlannedRun {
  const overrides = overridesOf(request, source.folder);
  if (request.embed && !source.isDataOnly) {
    throw new InputError(
      `--embed adds to the default sweep, and this experiment has models of its own. Write this under its features: embedding: ${DEFAULT_ENCODER}`,
    );
  }
  if (!source.isDataOnly) return planSource(source, overrides, request);
  const aboutRows = overrides.filter(({ path }) => !['features', 'models', 'ensemble'].includes(String(path[0])));
  const value = { ...(source.value as Mapping), models: ['majority'], ensemble: 'none' };
  return planSource({ ...source, value }, aboutRows, request);
}

/** The default sweep for data that has been read, and the split options that the user gave. */
export function defaultsFor(unread: PlannedRun, dataset: Dataset, embed = false): DefaultSweep {
  const { split } = unread.experiment;
  // Test rows that the user set apart must not sway it.
  const training = typeof split.test === 'object' ? splitDataset(unread, dataset).split.training : null;
  const { data } = unread.experiment;
  const isGuessed = data.ordered === undefined && !data.cuts && isPlainlyOrdered(dataset);
  const own = applyOrderAndCosts(
    isGuessed ? { ...unread, experiment: { ...unread.experiment, data: { ...data, ordered: true } } } : unread,
    dataset,
  );
  const found = defaultSweep(own, training, unread.givenSplit);
  const sweep = isGuessed ? { ...found, ordered: true, notes: [orderNote(own), ...found.notes] } : found;
  return embed ? withEmbeddings(sweep, dataset) : sweep;
}

/** Overrides apply to the default sweep as they would to a file's. */
function planDefaultSweep(
  source: ExperimentSource,
  request: ExperimentRequest,
  { notes: _, ordered, ...defaults }: DefaultSweep,
): PlannedRun {
  const given = Object.entries(source.value as Mapping).filter(([, option]) => option !== undefined);
  const value = { ...defaults, ...Object.fromEntries(given), split: defaults.split };
  const guessed = ordered ? [parseOverride('data.ordered=true')] : [];
  return planSource({ ...source, value }, [...overridesOf(request, source.folder), ...guessed], request);
}

/** `latest` will soon mean another run, so an experiment is stored with the id that it meant. */
export const withRunNamed = (experiment: Experiment, { earlierTest }: Dataset): Experiment =>
  earlierTest ? { ...experiment, split: { ...experiment.split, test: { run: earlierTest.run } } } : experiment;

/** Checks an experiment, and reads no data. */
export function planData(request: ExperimentRequest): PlannedRun {
  return planUnread(sourceOf(request), request);
}

/** Whether a data file or folder is read with all its parts: by default, or as the run whose test rows are kept was. */
function usesOwnSplit({ givenSplit }: PlannedRun, { results }: ExperimentRequest): boolean {
  const { test } = givenSplit;
  if (typeof test !== 'object' || !('run' in test)) return test === undefined && isDrawn(givenSplit);
  const { files } = openEarlierRun(test.run, results).data.layout ?? {};
  return files === undefined || files.includes('{split');
}

/** Reads the data. Where nothing else was given, the split that it comes with is written into the source. */
export async function readSource(
  given: ExperimentSource,
  planned: PlannedRun,
  request: ExperimentRequest,
): Promise<{ source: ExperimentSource; unread: PlannedRun; dataset: Dataset; said: Messages }> {
  const said = new Messages();
  const isDataFile = given.isDataOnly && typeof request.input === 'string' && !request.source;
  if (!isDataFile || !usesOwnSplit(planned, request)) {
    const dataset = await read(planned, request, !isDataFile && isDrawn(planned.givenSplit) ? 'find' : undefined);
    warnOfIgnoredSplit(dataset, said);
    return { source: given, unread: planned, dataset, said };
  }
  // A sheet names rows by the ids that its run had, which are known only once the split is.
  const { corrections, ...uncorrected } = planned.experiment.data;
  const first = await read({ ...planned, experiment: { ...planned.experiment, data: uncorrected } }, request, 'read');
  const { data, split, needsReading, notes } = adoptSplit(first, planned.experiment, planned.givenSplit);
  said.add({ notes });
  const source = { ...given, value: { data: { path: request.input, ...data }, split } };
  const unread = planUnread(source, request);
  return { source, unread, dataset: needsReading || corrections ? await read(unread, request) : first, said };
}

/** `approve` sees the experiment as soon as it is known, and may throw. */
export async function prepare(
  request: ExperimentRequest,
  messages: Messages,
  approve?: (experiment: Experiment) => void,
): Promise<PreparedRun> {
  const started = performance.now();
  const given = sourceOf(request);
  const checked = planUnread(given, request);
  approve?.(checked.experiment);
  let { source, unread, dataset, said } = await readSource(given, checked, request);
  const defaults = source.isDataOnly ? defaultsFor(unread, dataset, request.embed) : undefined;
  const planned = defaults ? planDefaultSweep(source, request, defaults) : unread;
  approve?.(planned.experiment);
  const [loaded, wanted] = [unread, planned].map(({ experiment }) => canonicalJson(wantedColumns(experiment)));
  if (loaded !== wanted) dataset = await read(planned, request);
  const rows = splitDataset(planned, dataset);
  checkAgainstData(planned, planned.plan, rows.dataset, rows.split);
  messages.add(dataset, said.recorded(), defaults ?? {}, rows.split, planned.plan);
  if (!defaults) messages.add({ notes: notesOnData(planned.experiment, planned.plan, rows.dataset) });
  const experiment = { ...planned.experiment, data: { ...planned.experiment.data, ...dataset.guessed } };
  return {
    ...planned,
    experiment: withRunNamed(experiment, dataset),
    ...rows,
    readingSeconds: (performance.now() - started) / 1000,
  };
}
