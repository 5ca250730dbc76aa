import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { editedColumns } from '../../analysis/reproduction.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import type { Experiment } from '../../experiment/experiment.js';
import { ROWS_FILE } from '../../experiment/load.js';
import { resolveExperiment } from '../../experiment/resolve.js';
import { ONE_LABEL_A_CELL } from '../../io/labels/sets.js';
import { EXPERIMENT_FILE, openSummary, readExperiment } from '../../store/runs.js';
import { InputError } from '../../support/errors.js';
import { isMapping, type Mapping } from '../../support/mapping.js';
import type { Messages } from '../../support/messages.js';
import { embedDataset, encodersOf } from '../../sweep/embed.js';
import { DEFAULT_DATA_DIR } from '../../sweep/prepare.js';
import { summariseSplit } from '../../sweep/record.js';
import { columnHashes, type Rows, readDataset, splitDataset } from '../../sweep/rows.js';
import { unstoredRuns } from './unstored.js';

export interface ReopenOptions {
  /** Where runs are stored. Default: results. */
  readonly results?: string;
  /** Where the data is now. Default: where the run found it. */
  readonly dataDir?: string;
  /** The name or folder of the model's encoder, if that has moved. It must be the same encoder. */
  readonly encoder?: string;
}

export interface ReopenedRun extends Rows {
  readonly summary: RunSummary;
  readonly experiment: Experiment;
}

/** A stored run's experiment, and where to look for its data. A copy under the given data folder comes first. */
export function storedInput(
  summary: RunSummary,
  dataDir?: string,
): { input: Mapping; folder: string; dataDir: string } {
  const stored = readExperiment(summary.dir);
  // The columns that were guessed then, which a later textsweep might guess otherwise.
  const { text, labelColumns } = summary.data;
  const label = labelColumns ?? summary.data.label;
  const input =
    isMapping(stored.data) && !Array.isArray(stored.data.path)
      ? { ...stored, data: { text, label, ...stored.data } }
      : stored;
  const { folder, dataDir: recorded } = summary.provenance;
  if (summary.provenance.hasOwnRows) {
    return {
      input: { ...input, data: { ...(input.data as Mapping), path: join(summary.dir, ROWS_FILE) } },
      folder,
      dataDir: recorded,
    };
  }
  if (dataDir === undefined)
    return { input, folder, dataDir: existsSync(recorded) ? recorded : resolve(DEFAULT_DATA_DIR) };
  const data: Mapping = isMapping(input.data) ? input.data : {};
  const names = typeof data.path === 'string' ? [data.path, basename(data.path)] : [];
  const path = names.find((name) => existsSync(join(dataDir, name)));
  if (path === undefined) return { input, folder, dataDir: resolve(dataDir) };
  return {
    input: { ...input, data: { ...data, path: resolve(join(dataDir, path)) } },
    folder,
    dataDir: resolve(dataDir),
  };
}

/** Reads a stored run's data again, and cuts the same split. Throws InputError unless both are as they were. */
export async function reopenRun(run: RunSummary | string, options: ReopenOptions = {}): Promise<ReopenedRun> {
  const summary = typeof run === 'string' ? openSummary(options.results ?? 'results', run) : run;
  const unstored = unstoredRuns.get(summary);
  if (unstored) return { ...unstored, summary };
  const { input, folder, dataDir } = storedInput(summary, options.dataDir);
  const resolved = resolveExperiment({ value: input, locate: () => join(summary.dir, EXPERIMENT_FILE) }, summary.name);
  // textsweep 0.1, whose runs lack labelBlind, may have read as one label what is now taken for a list.
  const { data } = resolved.experiment;
  const asThen = summary.labelBlind ? data : { ...data, ...ONE_LABEL_A_CELL };
  const dataset = await readDataset(
    { ...resolved, experiment: { ...resolved.experiment, data: asThen } },
    [folder, dataDir],
    { ...options, original: summary },
  );
  const advice = 'Give the folder that holds the original with --data-dir, or run the experiment again.';
  if (dataset.summary.hash !== summary.data.hash) {
    const { path, rows } = dataset.summary;
    const change =
      rows === summary.data.rows
        ? `its texts or labels differ${data.corrections ? ', or the corrections do' : ''}`
        : `it has ${rows} rows, and had ${summary.data.rows}`;
    throw new InputError(`${path} is not the data of run ${summary.id}: ${change}. ${advice}`);
  }
  const rows = splitDataset(resolved, dataset);
  const { foldsHash, testHash } = summariseSplit(rows.split);
  // With a test set, no stored model or explanation rests on the folds.
  if (testHash !== summary.split.testHash || (testHash === null && foldsHash !== summary.split.foldsHash)) {
    throw new InputError(`${dataset.summary.path} no longer splits as it did in run ${summary.id}. ${advice}`);
  }
  const [edited] = editedColumns(summary.provenance.columnHashes, columnHashes(resolved.experiment, dataset));
  if (edited !== undefined) {
    throw new InputError(
      `${dataset.summary.path} is not the data of run ${summary.id}: its column "${edited}" differs. ${advice}`,
    );
  }
  return { summary, experiment: resolved.experiment, ...rows };
}

/** Adds the vectors that some of its trials need, from the very encoders that the run had. Most are in the cache. */
export async function withRunEmbeddings(
  run: ReopenedRun,
  trials: readonly Trial[],
  { results = 'results', encoder }: ReopenOptions,
  messages: Messages,
): Promise<ReopenedRun> {
  if (run.dataset.embeddings) return run;
  const keys = encodersOf(trials);
  const wanted = (run.summary.encoders ?? [])
    .filter(({ key }) => keys.has(key))
    .map(
      ({ key, spec, hash, revision }) =>
        [key, { ...spec, model: encoder ?? spec.model }, { hash, revision: encoder ? undefined : revision }] as const,
    );
  const { dataset } = await embedDataset(
    run.dataset,
    wanted,
    { folders: ['.'], results, onEmbedding: messages.progress },
    messages,
  );
  return { ...run, dataset };
}
