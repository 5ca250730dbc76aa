import { findTrial, rankedTrials } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import { lossesOf } from '../../data/losses.js';
import { type Partition, rowsWith, TRAINING } from '../../data/partition.js';
import { familyOf, isEnsemble, type TrialParams } from '../../experiment/trial.js';
import { refit } from '../../fit/refit.js';
import { shrink, sizeOf } from '../../fit/shrink.js';
import { hasChangedSince } from '../../fit/task.js';
import type { StoredEnsemble } from '../../models/ensemble.js';
import type { StoredModel } from '../../predict/file/format.js';
import { modelFormatFor } from '../../predict/file/format.js';
import { readAttachment } from '../../store/attachments.js';
import { refuseToOverwrite, writeChunks } from '../../store/output-file.js';
import { checkModelName } from '../../store/output-names.js';
import { readPredictions } from '../../store/predictions.js';
import { InputError, messageOf, RunError } from '../../support/errors.js';
import { DamagedError } from '../../support/files.js';
import type { Listeners, MessageLists, Warn } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { pack } from '../../support/pack.js';
import { packageVersion } from '../../support/package.js';
import { type ReopenedRun, type ReopenOptions, reopenRun, withRunEmbeddings } from '../stored/reopen.js';
import { runOf } from '../stored/runs.js';
import { unstoredRuns } from '../stored/unstored.js';
import { confidenceOf, profileOf, type ShrinkingCost, shrinkOnFolds } from './finishing.js';
import { labelOptionsOf } from './label-options.js';

/** What a confidence scale adds to a file, at most. */
const CONFIDENCE_BYTES = 200;
/** And a profile of its rows. Under ten times this, the room is better spent on weights. */
const profileBytes = ({ classes }: StoredModel): number => 3600 + 6 * classes.length;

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
export function memberTrials(summary: RunSummary, trial: Trial): Trial[] {
  return isEnsemble(trial.params) ? trial.params.model.members.map((id) => findTrial(summary, id)) : [trial];
}

function refuseOutside(summary: RunSummary, trial: Trial): void {
  const outside = memberTrials(summary, trial).find(({ kind }) => kind === 'outside');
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
  const ensemble = unstoredRuns.get(summary)?.ensemble ?? readAttachment(dir, 'ensemble');
  if (!ensemble)
    throw new DamagedError(dir, 'ensemble.json is missing. Run the experiment again, or choose another --trial.');
  return ensemble;
}

/** What the trial can be expected to score, as its run found. */
function scoreOf(summary: RunSummary, trial: Trial): StoredModel['origin']['scored'] {
  const { metric, correctedScore } = summary;
  const on = trial.test ? 'test' : 'cv';
  if (correctedScore && trial.id === summary.best) return { metric, on, ...correctedScore };
  const score = trial.test?.[metric] ?? trial.cv?.[metric]?.mean;
  const interval = trial.status === 'completed' ? trial.testInterval : null;
  return typeof score === 'number' ? { metric, on, score, interval } : undefined;
}

export function refitTrial(run: ReopenedRun, trial: Trial, partition: Partition, warn: Warn): StoredModel {
  const { summary, experiment, dataset } = run;
  const ensemble = trial.kind === 'ensemble' ? ensembleOf(summary) : null;
  const members = memberTrials(summary, trial).map(({ params }) => params as TrialParams);
  const { text, label, id, columns: all, hash: dataHash } = dataset.summary;
  const sizes = { rows: rowsWith(partition, TRAINING).length, allRows: dataset.labels.length };
  const made = { textsweep: packageVersion(), dataHash, scored: scoreOf(summary, trial) };
  const { seed, metric } = experiment;
  try {
    const fitted = refit(members, { data: dataset, partition, seed, metric, warn, encoders: summary.encoders });
    return {
      kind: 'textsweep model',
      formatVersion: modelFormatFor(fitted),
      origin: { run: summary.id, trial: trial.id, params: trial.params, ...sizes, ...made },
      columns: { text, label, id, all },
      labelOptions: labelOptionsOf(run),
      classes: dataset.classes,
      ...lossesOf(dataset),
      ...fitted,
      combiner: ensemble?.combiner ?? null,
    };
  } catch (error) {
    throw new RunError(`Trial ${trial.id} could not be fitted: ${messageOf(error)}`);
  }
}

interface Refitted {
  readonly run: ReopenedRun;
  readonly trial: Trial;
  readonly model: StoredModel;
}

/** Reads a run's data again, and fits one of its trials. */
async function refitRun(summary: RunSummary, choice: ModelChoice, messages: Messages): Promise<Refitted> {
  const { warn } = messages;
  const trial = chooseTrial(summary, choice.trial);
  const members = memberTrials(summary, trial);
  const { numerics } = summary.provenance.versions;
  if (
    members.some(({ params }) => hasChangedSince(numerics, params as TrialParams, Object.values(summary.data.classes)))
  ) {
    warn(`Run ${summary.id} was made with other numerics, so this model may differ slightly from the one it scored.`);
  }
  const run = await withRunEmbeddings(await reopenRun(summary, choice), members, choice, messages);
  const partition = choice.allRows ? new Uint8Array(run.dataset.labels.length).fill(TRAINING) : run.split.training;
  return { run, trial, model: refitTrial(run, trial, partition, warn) };
}

/** The model is of use without a confidence, so data that cannot be cut into folds is only a warning. */
export async function withConfidence(
  { run, trial, model }: Refitted,
  choice: ModelChoice,
  messages: Messages,
): Promise<StoredModel> {
  try {
    return { ...model, ...(await confidenceOf(run, model, memberTrials(run.summary, trial), choice, messages)) };
  } catch (error) {
    messages.warn(`No confidence could be fitted: ${messageOf(error)}`);
    return model;
  }
}

/** A confidence takes the run's folds, so it is fitted only if it is wanted. */
export async function modelFromRun(
  summary: RunSummary,
  choice: ModelChoice & { readonly confidence?: boolean },
  messages: Messages,
): Promise<StoredModel> {
  const refitted = await refitRun(summary, choice, messages);
  if (choice.confidence) return withConfidence(refitted, choice, messages);
  const { run, trial, model } = refitted;
  const heldOut = summary.dir === '' ? undefined : readPredictions(summary.dir, trial.id);
  return heldOut ? { ...model, profile: profileOf(run, heldOut) } : model;
}

/** Within `maxSize`, and with what that costs if it had to shrink. */
async function finished(
  refitted: Refitted,
  choice: ExportOptions,
  messages: Messages,
): Promise<{ model: StoredModel; cost?: ShrinkingCost }> {
  const { run, trial, model } = refitted;
  const { maxSize = Number.POSITIVE_INFINITY } = choice;
  const hasProfile = maxSize >= 10 * profileBytes(model);
  const lacking = hasProfile ? {} : { profile: undefined };
  if (!hasProfile) messages.note('So small a file has no room for a profile of its rows, and cannot warn of drift.');
  const room = maxSize - CONFIDENCE_BYTES - (hasProfile ? profileBytes(model) : 0);
  if (choice.maxSize === undefined || sizeOf(model) <= room)
    return { model: { ...(await withConfidence(refitted, choice, messages)), ...lacking } };
  const shrunk = shrink(model, room);
  messages.status('Shrinking the model of each fold too, to measure the cost.');
  const { cost, ...fromFolds } = shrinkOnFolds(run, (fold) => refitTrial(run, trial, fold, () => {}), room);
  return { model: { ...shrunk, ...fromFolds, ...lacking }, cost };
}

export interface ExportOptions extends ModelChoice {
  /** In bytes. A larger model is pruned and quantised. */
  readonly maxSize?: number;
}

export interface ExportedModel extends MessageLists {
  readonly path: string;
  readonly run: string;
  readonly trial: string;
  /** How many it was fitted to. */
  readonly rows: number;
  readonly bytes: number;
  /** Only if it was shrunk. */
  readonly cost?: ShrinkingCost;
}

export async function exportRun(run: RunSummary | string, path: string, choice: ExportOptions): Promise<ExportedModel> {
  const messages = new Messages(choice);
  checkModelName(path);
  const summary = runOf(run, choice.results);
  refuseToOverwrite(path, [summary.data.path]);
  const { model, cost } = await finished(await refitRun(summary, choice, messages), choice, messages);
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
    ...(cost && { cost }),
    ...messages.lists(),
  };
}
