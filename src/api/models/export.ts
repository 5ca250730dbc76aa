import { findTrial, rankedTrials } from '../../analysis/run/scores.js';
import type { RunSummary, Trial } from '../../analysis/run/summary.js';
import { fittingRows } from '../../data/dataset.js';
import { lossesOf } from '../../data/losses.js';
import { type Partition, rowsWith, TRAINING } from '../../data/partition.js';
import { familyOf, isEnsemble, type TrialParams } from '../../experiment/trial.js';
import type { Refit, RefitPart, RefitSetting } from '../../fit/refit.js';
import { byFeatures, joinRefits, refit } from '../../fit/refit.js';
import { shrink, sizeOf } from '../../fit/shrink.js';
import { hasChangedSince } from '../../fit/task.js';
import type { StoredEnsemble } from '../../models/ensemble.js';
import { blockPlans } from '../../predict/features/block-plan.js';
import type { StoredModel } from '../../predict/file/format.js';
import { modelFormatFor } from '../../predict/file/format.js';
import { readAttachment } from '../../store/attachments.js';
import { refuseToOverwrite, writeChunks } from '../../store/output-file.js';
import { checkModelName } from '../../store/output-names.js';
import { readPredictions } from '../../store/predictions.js';
import { total } from '../../support/arrays.js';
import { InputError, messageOf, RunError } from '../../support/errors.js';
import { DamagedError } from '../../support/files.js';
import type { Listeners, MessageLists, Warn } from '../../support/messages.js';
import { Messages } from '../../support/messages.js';
import { packInParts } from '../../support/pack.js';
import { packageVersion } from '../../support/package.js';
import type { SharedThreads } from '../stored/evaluating.js';
import { withThreads } from '../stored/evaluating.js';
import { type ReopenedRun, type ReopenOptions, reopenRun, withRunEmbeddings } from '../stored/reopen.js';
import { runOf } from '../stored/runs.js';
import { unstoredRuns } from '../stored/unstored.js';
import type { FitCounting } from './finishing.js';
import { confidenceOf, fitCounting, profileOf, type ShrinkingCost, shrinkOnFolds } from './finishing.js';
import { labelOptionsOf } from './label-options.js';

/** What a confidence scale adds to a file, at most. */
const CONFIDENCE_BYTES = 200;
/** And a profile of its rows. Under ten times this, the room is better spent on weights. */
const profileBytes = ({ classes }: StoredModel): number => 3600 + 6 * classes.length;
/** One fit to less text than this is over before threads would have started. */
const FEW_BYTES = 1 << 20;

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

const memberParams = (summary: RunSummary, trial: Trial): TrialParams[] =>
  memberTrials(summary, trial).map(({ params }) => params as TrialParams);

const combinerOf = (summary: RunSummary, trial: Trial): StoredModel['combiner'] =>
  trial.kind === 'ensemble' ? ensembleOf(summary).combiner : null;

function settingOf(
  { summary, experiment: { seed, metric }, dataset }: ReopenedRun,
  partition: Partition,
): RefitSetting {
  return { data: fittingRows(dataset), partition, seed, metric, encoders: summary.encoders };
}

function failedFit(trial: Trial, error: unknown): never {
  throw new RunError(`Trial ${trial.id} could not be fitted: ${messageOf(error)}`);
}

function storedModel(run: ReopenedRun, trial: Trial, partition: Partition, fitted: Refit): StoredModel {
  const { summary, dataset } = run;
  const { text, label, id, columns: all, hash: dataHash } = dataset.summary;
  const sizes = { rows: rowsWith(partition, TRAINING).length, allRows: dataset.labels.length };
  const made = { textsweep: packageVersion(), dataHash, scored: scoreOf(summary, trial) };
  return {
    kind: 'textsweep model',
    formatVersion: modelFormatFor(fitted),
    origin: { run: summary.id, trial: trial.id, params: trial.params, ...sizes, ...made },
    columns: { text, label, id, all },
    labelOptions: labelOptionsOf(run),
    classes: dataset.classes,
    ...lossesOf(dataset),
    ...fitted,
    combiner: combinerOf(summary, trial),
  };
}

/** On this thread. */
export function refitTrial(run: ReopenedRun, trial: Trial, partition: Partition, warn: Warn): StoredModel {
  let fitted: Refit;
  try {
    fitted = refit(memberParams(run.summary, trial), { ...settingOf(run, partition), warn });
  } catch (error) {
    failedFit(trial, error);
  }
  return storedModel(run, trial, partition, fitted);
}

async function refitOnThreads(
  members: readonly TrialParams[],
  setting: RefitSetting,
  { pool, corpus }: SharedThreads,
  counting: FitCounting,
): Promise<RefitPart[]> {
  const groups = byFeatures(members);
  const onFit = counting(groups.length);
  const fit = (trials: TrialParams[]): Promise<RefitPart> =>
    corpus.withBlocks(blockPlans(trials[0].features), 0, (blocks) =>
      pool.run('refitFeatures', { ...setting, trials, blocks }, 0),
    );
  return Promise.all(groups.map((trials) => fit(trials).finally(onFit)));
}

interface Refitted {
  readonly run: ReopenedRun;
  readonly trial: Trial;
  readonly model: StoredModel;
}

/** Reads a run's data again, and fits one of its trials. A confidence takes the folds, so it is fitted only if it is wanted. */
async function refitRun(
  summary: RunSummary,
  choice: ModelChoice & { readonly confidence?: boolean },
  messages: Messages,
): Promise<Refitted> {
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
  if (!choice.confidence && run.dataset.texts.bytes.length < FEW_BYTES)
    return { run, trial, model: refitTrial(run, trial, partition, warn) };
  return withThreads(run, async (threads) => {
    const [params, counting] = [memberParams(summary, trial), fitCounting(messages)];
    const fitting = refitOnThreads(params, settingOf(run, partition), threads, counting);
    const [parts, finishing] = await Promise.allSettled([
      fitting,
      choice.confidence && fromFolds(run, trial, { ...choice, threads, counting }, messages),
    ]);
    if (parts.status === 'rejected') failedFit(trial, parts.reason);
    const model = storedModel(run, trial, partition, joinRefits(params, parts.value, warn));
    return { run, trial, model: { ...model, ...orWarning(finishing, warn) } };
  });
}

async function fromFolds(
  run: ReopenedRun,
  trial: Trial,
  options: Parameters<typeof confidenceOf>[3],
  messages: Messages,
): Promise<Partial<StoredModel>> {
  const { summary } = run;
  return confidenceOf(run, { combiner: combinerOf(summary, trial) }, memberTrials(summary, trial), options, messages);
}

/** The model is of use without a confidence, so data that cannot be cut into folds is only a warning. */
function orWarning(
  outcome: PromiseSettledResult<Partial<StoredModel> | false | undefined>,
  warn: Warn,
): Partial<StoredModel> {
  if (outcome.status === 'rejected') warn(`No confidence could be fitted: ${messageOf(outcome.reason)}`);
  return (outcome.status === 'fulfilled' && outcome.value) || {};
}

export async function withConfidence(
  { run, trial, model }: Refitted,
  choice: ModelChoice,
  messages: Messages,
): Promise<StoredModel> {
  const [outcome] = await Promise.allSettled([
    fromFolds(run, trial, { ...choice, counting: fitCounting(messages) }, messages),
  ]);
  return { ...model, ...orWarning(outcome, messages.warn) };
}

export async function modelFromRun(
  summary: RunSummary,
  choice: ModelChoice & { readonly confidence?: boolean },
  messages: Messages,
): Promise<StoredModel> {
  const { run, trial, model } = await refitRun(summary, choice, messages);
  if (choice.confidence) return model;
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
  if (sizeOf(model) <= room) return { model: { ...(await withConfidence(refitted, choice, messages)), ...lacking } };
  const shrunk = shrink(model, room);
  messages.status('Shrinking the model of each fold too, to measure the cost.');
  const { cost, ...ofFolds } = shrinkOnFolds(
    run,
    (fold) => refitTrial(run, trial, fold, () => {}),
    room,
    fitCounting(messages),
  );
  return { model: { ...shrunk, ...ofFolds, ...lacking }, cost };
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
  const isWhole = choice.maxSize === undefined;
  const refitted = await refitRun(summary, { ...choice, confidence: isWhole }, messages);
  const { model, cost } = isWhole ? { ...refitted, cost: undefined } : await finished(refitted, choice, messages);
  for (const { embedding } of model.features) {
    if (embedding) messages.note(`The model file names its encoder, ${embedding.spec.model}, and needs it to predict.`);
  }
  const packed = packInParts(model);
  await writeChunks(path, packed);
  return {
    path,
    run: summary.id,
    trial: model.origin.trial,
    rows: model.origin.rows,
    bytes: total(packed.map(({ length }) => length)),
    ...(cost && { cost }),
    ...messages.lists(),
  };
}
