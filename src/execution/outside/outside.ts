// Fits and scores the outside models of a run. They always run in the run's own process tree, never on a queue.

import { join, resolve } from 'node:path';
import type { Dataset } from '../../data/dataset.js';
import { classesIn, labelValue } from '../../data/labels.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../../data/partition.js';
import { rowIds } from '../../data/row-ids.js';
import type { Split } from '../../data/split.js';
import type { Experiment } from '../../experiment/experiment.js';
import type { OutsideParams } from '../../experiment/trial.js';
import { resampledRows } from '../../features/resample.js';
import type { FitResult } from '../../fit/result.js';
import { evaluate, NO_SCORES } from '../../metrics/evaluate.js';
import type { CodeModel, OutsideModel, OutsideRow } from '../../models/outside.js';
import { type Predictions, pickPredictions } from '../../predict/decisions/predictions.js';
import { InputError } from '../../support/errors.js';
import { hashOf } from '../../support/hash.js';
import { type Messages, messageFrom } from '../../support/messages.js';
import { packageRoot } from '../../support/package.js';
import { stringAt } from '../../support/strings.js';
import { targetOf } from '../../targets/kinds.js';
import { classFinder, readAnswers } from './answers.js';
import { runProgram } from './command.js';
import { callFit, withinSeconds } from './function.js';
import { type Joined, joinGivenPredictions } from './given.js';
import { hashScripts } from './scripts.js';

/** Raise this when the same answers would be scored otherwise: it retires the cached fits of outside models. */
const ANSWERS_VERSION = 2;

export interface OutsideSetting {
  readonly experiment: Experiment;
  readonly dataset: Dataset;
  readonly split: Split;
  readonly folder: string;
  readonly dataDir: string;
}

/** What is known of one entry of `models` before any fit. */
interface Entry {
  /** Of all that its fits rest on, beside its options; null if that cannot be known, so that they are not cached. */
  readonly hash: string | null;
  readonly joined?: Joined;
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

export class OutsideModels {
  private readonly ids: readonly string[];
  /** One failed fold fails its trial, so the other folds need not be waited for. */
  private readonly failures = new WeakMap<OutsideParams, FitResult>();

  private constructor(
    private readonly setting: OutsideSetting,
    private readonly entries: ReadonlyMap<number, Entry>,
  ) {
    const { dataset } = setting;
    // A document's id is its path, which names its class.
    const arePaths = dataset.summary.format === 'documents';
    this.ids =
      entries.size === 0 ? [] : arePaths ? Array.from(dataset.labels, (_, row) => String(row + 1)) : rowIds(dataset);
  }

  /** Reads their files, and runs no code. Throws InputError for what is wrong with them. */
  static async open(setting: OutsideSetting, messages: Messages): Promise<OutsideModels> {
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
    const outside = new OutsideModels(setting, entries);
    const idsHash = hashOf(outside.ids);
    for (const [index, entry] of entries)
      if (entry.hash) entries.set(index, { ...entry, hash: hashOf(entry.hash, idsHash, ANSWERS_VERSION) });
    return outside;
  }

  hashOf(entry: number): string | null {
    return this.entries.get(entry)?.hash ?? null;
  }

  isTestOnly(entry: number): boolean {
    return this.entries.get(entry)?.joined?.isTestOnly ?? false;
  }

  /** A failure of the model is a failed fit, and never a rejection. */
  fit(params: OutsideParams, entry: number, partition: Partition, signal?: AbortSignal): Promise<FitResult> {
    const { queues } = this.entries.get(entry) as Entry;
    const fitted = (queues.shift() ?? Promise.resolve()).then(async () => {
      const fit = this.failures.get(params) ?? (await this.fitNow(params, entry, partition, signal));
      if (fit.status === 'failed' && this.setting.split.folds.includes(partition)) this.failures.set(params, fit);
      return fit;
    });
    if (params.model.type !== 'predictions') queues.push(fitted.catch(() => {}));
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
