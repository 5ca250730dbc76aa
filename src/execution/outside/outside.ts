// Fits and scores the outside models of a run. They always run in the run's own process tree, never on a queue.

import { join, resolve } from 'node:path';
import type { Dataset } from '../../data/dataset.js';
import { classesIn, labelValue } from '../../data/labels.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING, UNUSED } from '../../data/partition.js';
import { rowIds } from '../../data/row-ids.js';
import type { Split } from '../../data/split.js';
import type { Experiment } from '../../experiment/experiment.js';
import type { Plan } from '../../experiment/plan.js';
import type { OutsideParams } from '../../experiment/trial.js';
import { resampledRows } from '../../features/resample.js';
import type { FitResult } from '../../fit/result.js';
import { evaluate, NO_SCORES } from '../../metrics/evaluate.js';
import type { CodeModel, LlmModel, OutsideModel, OutsideRow } from '../../models/outside.js';
import { isUntrained } from '../../models/outside.js';
import { concatPredictions, type Predictions, pickPredictions } from '../../predict/decisions/predictions.js';
import { groupBy, total } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { hashOf } from '../../support/hash.js';
import type { Message } from '../../support/messages.js';
import { type Messages, messageFrom } from '../../support/messages.js';
import { packageRoot } from '../../support/package.js';
import { randomStream, shuffle } from '../../support/random.js';
import { stringAt } from '../../support/strings.js';
import { counted } from '../../support/wording.js';
import { targetOf } from '../../targets/kinds.js';
import { classFinder, readAnswers, wrongAnswers } from '../answers/answers.js';
import type { Forecast, ReplyOptions } from '../llm/llm.js';
import { Llms } from '../llm/llm.js';
import { runProgram } from './command.js';
import { callFit, withinSeconds } from './function.js';
import type { Covered } from './given.js';
import { type Joined, joinGivenPredictions } from './given.js';
import { hashScripts } from './scripts.js';

/** Raise this when the same answers would be scored otherwise: it retires the cached fits of outside models. */
const ANSWERS_VERSION = 2;

export interface OutsideSetting {
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly split: Split;
  readonly plan: Plan;
  readonly folder: string;
  readonly dataDir: string;
}

/** What is known of one entry of `models` before any fit. */
interface Entry {
  /** Of all that its fits rest on, beside its options; null if that cannot be known, so that they are not cached. */
  readonly hash: string | null;
  readonly joined?: Joined;
  /** Of an LLM that is asked about some rows: partitions that hold out just those. */
  readonly sample?: readonly Partition[];
  /** One for each of its fits that may run at once: when that place is next free. */
  readonly queues: Promise<unknown>[];
}

/** Code from an experiment file runs only if the user says so. A function that the library is handed is theirs already. */
export function refuseCode({ models }: Experiment): void {
  const model = models.find(({ type, path }) => type === 'command' || (type === 'module' && path !== undefined));
  if (!model) return;
  const code = [model.run ?? model.path].flat().join(' ');
  throw new InputError(
    `This experiment runs code on your machine: ${code}. If you trust it, add --allow-code (allowCode in the library).`,
  );
}

/** A stratified sample of the test rows, or without a test set, of the rows that the folds hold out. */
function sampleOf({ dataset, split, experiment }: OutsideSetting, size: number): Partition[] {
  const partitions = split.test ? [split.test] : split.folds.slice(0, split.foldsPerRepeat);
  const strata = targetOf(dataset).coarseStrata(dataset.labels);
  const all = partitions.flatMap((partition) => [...rowsWith(partition, HELD_OUT)]);
  const byClass = groupBy(shuffle(all, randomStream(experiment.seed, 'llm')), (row) => strata[row]);
  // A larger sample holds every smaller one, so its stored replies serve again.
  const turns = [...byClass.values()].flatMap((own) => own.map((row, at) => ({ row, turn: (at + 0.5) / own.length })));
  const left = turns.sort((a, b) => a.turn - b.turn).slice(size);
  return partitions
    .map((partition) => {
      const own = partition.slice();
      for (const { row } of left) if (own[row] === HELD_OUT) own[row] = UNUSED;
      return own;
    })
    .filter((own) => own.includes(HELD_OUT));
}

export class OutsideModels {
  private readonly ids: readonly string[];
  /** One failed fold fails its trial, so the other folds need not be waited for. */
  private readonly failures = new WeakMap<OutsideParams, FitResult>();

  private constructor(
    private readonly setting: OutsideSetting,
    private readonly entries: ReadonlyMap<number, Entry>,
    readonly llms: Llms,
  ) {
    const { dataset } = setting;
    // A document's id is its path, which names its class.
    const arePaths = dataset.summary.format === 'documents';
    this.ids =
      entries.size === 0 ? [] : arePaths ? Array.from(dataset.labels, (_, row) => String(row + 1)) : rowIds(dataset);
  }

  /** Reads their files, runs no code and sends nothing. Throws InputError for what is wrong with them. */
  static async open(setting: OutsideSetting, messages: Messages, replies: ReplyOptions): Promise<OutsideModels> {
    const { experiment, dataset, split, folder, dataDir } = setting;
    const findClass = classFinder(dataset.classes, experiment.data.labels);
    const entries = new Map<number, Entry>();
    for (const [index, written] of experiment.models.entries()) {
      const model = written as OutsideModel;
      if (model.type === 'predictions') {
        const joined = await joinGivenPredictions(model, {
          dataset,
          split,
          folders: [folder, dataDir],
          findClass,
          messages,
        });
        entries.set(index, { hash: null, joined, queues: [] });
      } else if (model.type === 'llm') {
        // Its replies are stored, so its fits need not be.
        entries.set(index, { hash: null, queues: [], ...(model.rows && { sample: sampleOf(setting, model.rows) }) });
      } else if (model.type === 'command' || model.type === 'module') {
        if (written.fit !== undefined && typeof written.fit !== 'function') {
          throw new InputError(
            `The model ${model.name} was a function, which is not stored. Run the program that passed it.`,
          );
        }
        const queues = Array.from({ length: model.parallel ?? 1 }, () => Promise.resolve());
        entries.set(index, { hash: written.fit ? null : await hashScripts(model, folder), queues });
      }
    }
    const llms = new Llms({ dataset, folder, seed: experiment.seed }, replies, messages);
    const outside = new OutsideModels(setting, entries, llms);
    for (const { params } of setting.plan.trials) if (params.model.type === 'llm') llms.open(params.model);
    const partial = experiment.models.filter((_, entry) => outside.coverageOf(entry) === 'some');
    if (partial.length > 0 && experiment.models.every((_, entry) => outside.coverageOf(entry) !== 'all')) {
      throw new InputError(
        `${partial[0].name} covers only some rows, so it needs a model to be compared with. Add one under models, such as linearSvc.`,
      );
    }
    const idsHash = hashOf(outside.ids);
    for (const [index, entry] of entries)
      if (entry.hash) entries.set(index, { ...entry, hash: hashOf(entry.hash, idsHash, ANSWERS_VERSION) });
    return outside;
  }

  hashOf(entry: number): string | null {
    return this.entries.get(entry)?.hash ?? null;
  }

  coverageOf(entry: number): Covered {
    const own = this.entries.get(entry);
    return own?.sample ? 'some' : (own?.joined?.coverage ?? 'all');
  }

  /** What each `llm` trial would send, at most: only the best of an entry's trials goes on to the test rows. */
  forecasts(): (Forecast & { readonly trial: string })[] {
    const { split, plan } = this.setting;
    return plan.trials.flatMap(({ id, entries, params: { model } }) => {
      const partitions = this.entries.get(entries[0])?.sample ?? [...split.folds, ...(split.test ? [split.test] : [])];
      return model.type === 'llm' ? { trial: id, ...this.llms.forecast(model, partitions) } : [];
    });
  }

  /** Texts leave the machine only if the user says so. */
  refuseNetwork(): void {
    const byServer = groupBy(this.forecasts(), ({ url, keyVariable }) => `${url} ${keyVariable}`);
    const uses = Array.from(byServer.values(), (same) => {
      const [{ url, keyVariable }] = same;
      const key = process.env[keyVariable] ? `the key in ${keyVariable}` : `no key, as ${keyVariable} is not set`;
      const texts = counted(total(same.map(({ requests }) => requests)), 'text');
      return `${same.length > 1 ? 'up to ' : ''}${texts} to ${new URL(url).host}, with ${key}`;
    });
    if (uses.length === 0) return;
    const models = this.setting.plan.trials.flatMap(({ params: { model } }) => (model.type === 'llm' ? model : []));
    const also = [
      ...new Set(models.flatMap(({ examples, prompt = [] }) => [examples ? 'labelled examples' : [], prompt].flat())),
    ];
    throw new InputError(
      `This experiment sends ${uses.join('; and ')}.${also.length > 0 ? ` With them go ${also.join(', ')}.` : ''} --dry-run estimates the cost. To go on, add --allow-network (allowNetwork in the library).`,
    );
  }

  /** For a model that answers for only some rows: those rows, and its answers. */
  async ownAnswers(
    { model }: OutsideParams,
    entry: number,
    signal?: AbortSignal,
  ): Promise<Joined['own'] | { readonly error: Message }> {
    const { joined, sample } = this.entries.get(entry) as Entry;
    if (!sample || model.type !== 'llm') return joined?.own;
    const asked = await Promise.allSettled(sample.map((partition) => this.ask(model, partition, signal)));
    signal?.throwIfAborted();
    const failure = asked.find((part) => part.status === 'rejected');
    if (failure) return { error: messageFrom(failure.reason) };
    const parts = asked.flatMap((part) => (part.status === 'fulfilled' ? [part.value] : []));
    const rows = Int32Array.from(sample.flatMap((partition) => [...rowsWith(partition, HELD_OUT)]));
    return { rows, predictions: concatPredictions(parts) };
  }

  private async ask(model: LlmModel, partition: Partition, signal?: AbortSignal): Promise<Predictions> {
    const { dataset } = this.setting;
    const answers = await this.llms.answer(model, partition, signal);
    const [rows, wrongFor] = [rowsWith(partition, HELD_OUT), wrongAnswers(dataset)];
    const valid = answers.filter(({ labels }) => labels);
    const unknown = dataset.classes.map(() => 1 / dataset.classes.length);
    return targetOf(dataset).fromAnswers(
      answers.map(({ labels }, at) => labels ?? wrongFor(rows[at])),
      valid.length > 0 && valid.every(({ chances }) => chances)
        ? Float64Array.from(answers.flatMap(({ labels, chances }) => (labels && chances) ?? unknown))
        : null,
    );
  }

  /** A failure of the model is a failed fit, and never a rejection. */
  fit(params: OutsideParams, entry: number, partition: Partition, signal?: AbortSignal): Promise<FitResult> {
    const { queues } = this.entries.get(entry) as Entry;
    const fitted = (queues.shift() ?? Promise.resolve()).then(async () => {
      const fit = this.failures.get(params) ?? (await this.fitNow(params, entry, partition, signal));
      if (fit.status === 'failed' && this.setting.split.folds.includes(partition)) this.failures.set(params, fit);
      return fit;
    });
    if (!isUntrained(params.model)) queues.push(fitted.catch(() => {}));
    return fitted;
  }

  private async fitNow(
    { model, resampling }: OutsideParams,
    entry: number,
    partition: Partition,
    signal?: AbortSignal,
  ): Promise<FitResult> {
    signal?.throwIfAborted();
    const { dataset, experiment } = this.setting;
    const start = performance.now();
    const heldOut = rowsWith(partition, HELD_OUT);
    const training = resampledRows(rowsWith(partition, TRAINING), dataset.labels, resampling, experiment.seed);
    const classSizes = dataset.classes.map(() => 0);
    for (const row of training) for (const label of classesIn(dataset, dataset.labels[row])) classSizes[label]++;
    try {
      const { joined } = this.entries.get(entry) as Entry;
      const predictions = joined
        ? pickPredictions(joined.predictions, heldOut)
        : model.type === 'llm'
          ? await this.ask(model, partition, signal)
          : await this.call(model as CodeModel, entry, training, heldOut, signal);
      const seconds = joined ? 0 : (performance.now() - start) / 1000;
      const scored = evaluate(
        heldOut.map((row) => dataset.labels[row]),
        predictions,
        targetOf(dataset),
      );
      const unknown = { training: NO_SCORES, features: 0, converged: true, iterations: null, warnings: [] };
      return { status: 'completed', heldOut: scored, predictions, classSizes, seconds, ...unknown };
    } catch (error) {
      signal?.throwIfAborted();
      return { status: 'failed', error: messageFrom(error) };
    }
  }

  private async call(
    model: CodeModel,
    entry: number,
    trainingRows: Int32Array,
    heldOut: Int32Array,
    signal?: AbortSignal,
  ): Promise<Predictions> {
    const { dataset, experiment, folder } = this.setting;
    const { classes } = dataset;
    const rowOf = (row: number): OutsideRow => ({ id: this.ids[row], text: stringAt(dataset.texts, row) });
    const labels = Array.from(trainingRows, (row) => labelValue(dataset, dataset.labels[row]));
    const trained = new Set(labels.flat());
    const training = {
      rows: Array.from(trainingRows, rowOf),
      labels,
      classes: classes.filter((name) => trained.has(name)),
      options: structuredClone(model.options ?? {}),
      seed: experiment.seed,
    };
    const rows = Array.from(heldOut, rowOf);
    const read = (answers: unknown): Predictions => readAnswers(answers, heldOut.length, classes, targetOf(dataset));
    const { fit } = experiment.models[entry];
    if (fit) return read(await withinSeconds(callFit(fit, training, rows), model.timeout));
    const run =
      model.type === 'command'
        ? (model.run ?? []).map(String)
        : [process.execPath, join(packageRoot, 'dist/module-host.js'), resolve(folder, model.path ?? '')];
    return runProgram({ run, folder, timeout: model.timeout, signal }, training, rows, read);
  }
}
