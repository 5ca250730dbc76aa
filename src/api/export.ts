import { rowsWith, TRAINING } from '../data/partition.js';
import { familyOf, isEnsemble, type TrialParams } from '../experiment/trial.js';
import { refit } from '../fit/refit.js';
import { hasChangedSince } from '../fit/task.js';
import type { StoredEnsemble } from '../models/ensemble.js';
import type { StoredModel } from '../predict/format.js';
import { MODEL_FORMAT_VERSION } from '../predict/format.js';
import { readAttachment } from '../store/attachments.js';
import { DamagedError } from '../store/files.js';
import { refuseToOverwrite, writeChunks } from '../store/output-file.js';
import { checkModelName } from '../store/output-names.js';
import type { RunSummary, Trial } from '../store/run.js';
import { findTrial, rankedTrials } from '../store/scores.js';
import { InputError, messageOf, RunError } from '../support/errors.js';
import type { Listeners, MessageLists, Warn } from '../support/messages.js';
import { Messages } from '../support/messages.js';
import { pack } from '../support/pack.js';
import { packageVersion } from '../support/package.js';
import { type ReopenedRun, type ReopenOptions, reopenRun, withRunEmbeddings } from './reopen.js';
import { runOf } from './runs.js';
import { unstoredRuns } from './unstored.js';

export interface ModelChoice extends ReopenOptions, Listeners {
  /** A trial's id, or the start of one. Default: the run's best. */
  readonly trial?: string;
  /** Fit to the test rows too. By default the model is the very one that the run tested. */
  readonly allRows?: boolean;
}

function chooseTrial(summary: RunSummary, reference: string | undefined): Trial {
  const id = reference ?? summary.best;
  if (id === null) throw new InputError(`Run ${summary.id} has no finished trial. Run its experiment again.`);
  const trial = findTrial(summary, id);
  if (trial.status === 'failed') throw new InputError(`Trial ${trial.id} failed: ${trial.error}`);
  refuseOutside(summary, trial);
  return trial;
}

/** The trials whose models make up a trial's: itself, or an ensemble's members. */
export function membersOf(summary: RunSummary, trial: Trial): Trial[] {
  return isEnsemble(trial.params) ? trial.params.model.members.map((id) => findTrial(summary, id)) : [trial];
}

function refuseOutside(summary: RunSummary, trial: Trial): void {
  const outside = membersOf(summary, trial).find(({ kind }) => kind === 'outside');
  if (!outside) return;
  const ours = rankedTrials(summary.trials).find(({ kind }) => kind === 'fitted');
  throw new InputError(
    `Trial ${trial.id} ${outside === trial ? 'is' : 'is an ensemble with'} the outside model ${familyOf(outside.params)}, and textsweep ` +
      `has only its predictions, so it cannot export it or predict with it. Use that model's own tools` +
      (ours ? `, or the best built-in trial: --trial ${ours.id} (${familyOf(ours.params)}).` : '.'),
  );
}

function ensembleOf(summary: RunSummary): StoredEnsemble {
  const { dir } = summary;
  const ensemble = unstoredRuns.get(summary)?.ensemble ?? readAttachment<StoredEnsemble>(dir, 'ensemble');
  if (!ensemble)
    throw new DamagedError(dir, 'ensemble.json is missing. Run the experiment again, or choose another --trial.');
  return ensemble;
}

export function refitTrial(
  { summary, experiment, dataset, split }: ReopenedRun,
  trial: Trial,
  allRows: boolean,
  warn: Warn,
): StoredModel {
  const ensemble = trial.kind === 'ensemble' ? ensembleOf(summary) : null;
  const members = membersOf(summary, trial).map(({ params }) => params as TrialParams);
  const partition = allRows ? new Uint8Array(dataset.labels.length).fill(TRAINING) : split.training;
  const { text, label, id, columns: all } = dataset.summary;
  const rows = rowsWith(partition, TRAINING).length;
  try {
    return {
      kind: 'textsweep model',
      formatVersion: MODEL_FORMAT_VERSION,
      origin: { run: summary.id, trial: trial.id, params: trial.params, rows, textsweep: packageVersion() },
      columns: { text, label, id, all },
      classes: dataset.classes,
      ...refit(members, {
        data: dataset,
        partition,
        seed: experiment.seed,
        metric: experiment.metric,
        warn,
        encoders: summary.encoders,
      }),
      combiner: ensemble?.combiner ?? null,
    };
  } catch (error) {
    throw new RunError(`Trial ${trial.id} could not be fitted: ${messageOf(error)}`);
  }
}

/** Reads a run's data again, and fits one of its trials. */
export async function modelFromRun(summary: RunSummary, choice: ModelChoice, messages: Messages): Promise<StoredModel> {
  const { warn } = messages;
  const trial = chooseTrial(summary, choice.trial);
  const { numerics } = summary.provenance.versions;
  if (
    membersOf(summary, trial).some(({ params }) =>
      hasChangedSince(numerics, params as TrialParams, summary.classes.length),
    )
  ) {
    warn(`Run ${summary.id} was made with other numerics, so this model may differ slightly from the one it scored.`);
  }
  const run = await withRunEmbeddings(await reopenRun(summary, choice), membersOf(summary, trial), choice, messages);
  return refitTrial(run, trial, choice.allRows ?? false, warn);
}

export interface ExportedModel extends MessageLists {
  readonly path: string;
  readonly run: string;
  readonly trial: string;
  /** How many it was fitted to. */
  readonly rows: number;
  readonly bytes: number;
}

export async function exportRun(run: RunSummary | string, path: string, choice: ModelChoice): Promise<ExportedModel> {
  const messages = new Messages(choice);
  checkModelName(path);
  const summary = runOf(run, choice.results);
  refuseToOverwrite(path, [summary.data.path]);
  const model = await modelFromRun(summary, choice, messages);
  for (const { embedding } of model.features) {
    if (embedding) messages.note(`The model file names its encoder, ${embedding.spec.model}, and needs it to predict.`);
  }
  const packed = pack(model);
  await writeChunks(path, [packed]);
  return {
    path,
    run: summary.id,
    trial: model.origin.trial,
    rows: model.origin.rows,
    bytes: packed.length,
    ...messages.lists(),
  };
}
