// The one place where fits are asked for. Searches, ensembles and learning curves only propose requests.

import { heldOutLabels } from '../analysis/run/held-out-rows.js';
import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { OutsideModels } from '../execution/outside/outside.js';
import type { Executor } from '../execution/tasks/executor.js';
import type { PlannedTrial } from '../experiment/plan.js';
import { isFitted, type TrialParams } from '../experiment/trial.js';
import type { CompletedFit, FitResult } from '../fit/result.js';
import { evaluate, NO_SCORES } from '../metrics/evaluate.js';
import { METRICS } from '../metrics/table.js';
import type { Metric } from '../metrics/types.js';
import { definitionOf, marginsKey } from '../models/registry.js';
import type { FitCache } from '../store/fit-cache.js';
import { groupBy, total } from '../support/arrays.js';
import { canonicalJson } from '../support/hash.js';
import type { Target } from '../targets/common/target.js';
import { targetOf } from '../targets/kinds.js';
import { FitKeys } from './fit-keys.js';
import type { CachedFit } from './highest-margins.js';
import { withEveryMargin, withHighestMargins } from './highest-margins.js';

export interface EvaluationRequest {
  readonly trial: PlannedTrial;
  readonly partition: Partition;
  readonly explain?: boolean;
}

/** Counts each distinct fit once, under the purpose that first asked for it. */
export interface FitCounter {
  computed: number;
  cached: number;
}

export interface EvaluatorSetting {
  readonly dataset: Dataset;
  readonly seed: number;
  readonly metric: Metric;
  readonly executor: Executor;
  /** Needed only where an outside trial is asked for. */
  readonly outside?: OutsideModels;
  readonly cache: FitCache | null;
  /** Whether this partition's fits keep only each row's highest margins. */
  readonly dropsLowMargins?: (partition: Partition) => boolean;
  readonly signal?: AbortSignal;
  /** Called when a counter has grown. */
  readonly onCount?: () => void;
  /** Results are kept at hand up to this size. Later ones are read back, or fitted again, if they are wanted twice. */
  readonly memoryBytes?: number;
}

interface Keyed extends EvaluationRequest {
  readonly key: string;
}

const MEMORY_BYTES = 128 * 2 ** 20;
/** With more, fitting a linear model to every label or class takes far longer than making the features. */
const MANY_LABELS = 50;
const BYTES_BESIDE_PREDICTIONS = 2000;

/** An explained fit has a key of its own, so that a plain one, stored by another run, cannot hide it. */
const explained = (key: string): string => `${key}+`;

/** So has one that kept only its highest margins. */
const trimmed = (key: string): string => `${key}-`;

const serves = (fit: FitResult | undefined, { explain }: EvaluationRequest): fit is FitResult =>
  fit !== undefined && (!explain || fit.status === 'failed' || fit.explanation !== undefined);

export const isSlow = ({ params }: PlannedTrial): boolean =>
  isFitted(params) && Boolean(definitionOf(params.model.type).slow);

/** Quick models share a task. Slow ones get their own, so that they spread over the workers. */
function taskOf({ trial }: EvaluationRequest, { isExclusive, count }: Target): string {
  const { id, params, entries } = trial;
  if (!isFitted(params)) return id;
  if (!isExclusive && count > MANY_LABELS) return marginsKey(params.model);
  if (isSlow(trial)) return canonicalJson([params.resampling, entries[0]]);
  // Each task would select the features again.
  const isWide = count > MANY_LABELS && params.features.select === 'none';
  return isWide && 'C' in params.model ? canonicalJson([params.model.type, params.model.C]) : '';
}

export class Evaluator {
  /** The fits of slow models, for any purpose. */
  readonly slowFits: FitCounter = { computed: 0, cached: 0 };
  private readonly keys: FitKeys;
  private readonly target: Target;
  private readonly atHand = new Map<string, CachedFit>();
  private bytesAtHand = 0;
  /** Fits under way, by their group and key. */
  private readonly running = new Map<string, Promise<FitResult>>();
  private readonly counted = new Set<string>();

  constructor(private readonly setting: EvaluatorSetting) {
    this.target = targetOf(setting.dataset);
    this.keys = new FitKeys(setting.dataset, setting.seed, setting.metric, setting.outside);
  }

  /**
   * Hands each result to `take` as soon as it is known, and returns what `take` made of them, in order.
   * A caller that needs only scores thereby never holds many predictions.
   */
  async evaluate<T>(
    requests: readonly EvaluationRequest[],
    counter: FitCounter,
    take: (fit: FitResult, index: number) => T,
  ): Promise<T[]> {
    const taken = new Array<T>(requests.length);
    const keyed = requests.map((request, index) => ({
      ...request,
      // An outside model has no terms, and its mistakes are found from its predictions.
      explain: request.explain && isFitted(request.trial.params),
      index,
      key: this.keys.fit(request.trial),
    }));
    const waits: Promise<void>[] = [];
    this.setting.signal?.throwIfAborted();
    for (const [group, members] of groupBy(keyed, ({ trial, partition }) =>
      this.keys.group(trial.params.features, partition),
    )) {
      this.obtain(group, members, counter).forEach((fit, at) => {
        const { index } = members[at];
        const hand = (result: FitResult): void => {
          taken[index] = take(result, index);
        };
        if (fit instanceof Promise) waits.push(fit.then(hand));
        else hand(fit);
      });
    }
    this.setting.onCount?.();
    await Promise.all(waits);
    return taken;
  }

  /** Each fit of one group: from memory, from the cache, from a task under way, or from a new task. */
  private obtain(group: string, requests: readonly Keyed[], counter: FitCounter): (FitResult | Promise<FitResult>)[] {
    let stored: Map<string, FitResult> | undefined;
    const found = requests.map((request) => {
      const name = `${group}/${request.key}`;
      const known = this.atHand.get(name);
      if (serves(known, request)) return withEveryMargin(known, this.target.count);
      const running = request.explain ? undefined : this.running.get(name);
      if (running) return running;
      stored ??= this.setting.cache?.read(group) ?? new Map<string, FitResult>();
      const keys = [explained(request.key), request.key];
      const wanted = this.isTrimmed(request) ? [...keys.map(trimmed), ...keys] : keys;
      const cached = wanted.map((key) => stored?.get(key)).find((fit) => serves(fit, request));
      if (!serves(cached, request)) return undefined;
      const fit = this.kept(this.withEveryMetric(cached, request.partition), request);
      if (this.record(name, fit, request)) this.count('cached', request, counter);
      return withEveryMargin(fit, this.target.count);
    });

    const missing = requests.filter((_, at) => found[at] === undefined);
    const started = new Map<string, Promise<FitResult>>();
    const distinct = [...groupBy(missing, ({ key }) => key).values()].map(
      (same) => same.find(({ explain }) => explain) ?? same[0],
    );
    for (const members of groupBy(distinct, (request) => taskOf(request, this.target)).values()) {
      const results = this.compute(group, members, counter);
      for (const [at, { key }] of members.entries())
        started.set(
          key,
          results.then((fits) => fits[at]),
        );
    }
    for (const [key, fit] of started) this.running.set(`${group}/${key}`, fit);
    return found.map((fit, at) => fit ?? (started.get(requests[at].key) as Promise<FitResult>));
  }

  /** A fit that was cached before a metric existed is scored anew, bar its training rows, whose predictions are gone. */
  private withEveryMetric(fit: CachedFit, partition: Partition): CachedFit {
    if (fit.status === 'failed' || METRICS.every((metric) => metric in fit.heldOut.scores)) return fit;
    const { predictions } = withEveryMargin(fit, this.target.count) as CompletedFit;
    const { scores } = evaluate(heldOutLabels(this.setting.dataset.labels, partition), predictions, this.target);
    return {
      ...fit,
      heldOut: { ...fit.heldOut, scores: { ...scores, ...fit.heldOut.scores } },
      training: { ...NO_SCORES, ...fit.training },
    };
  }

  private isTrimmed({ trial, partition }: EvaluationRequest): boolean {
    return isFitted(trial.params) && this.setting.dropsLowMargins?.(partition) === true;
  }

  /** What is kept of a fit. It is the same whether the fit is new or cached, so that the cache changes no number. */
  private kept(fit: CachedFit, request: EvaluationRequest): CachedFit {
    if (fit.status === 'failed' || fit.highest || !this.isTrimmed(request)) return fit;
    return withHighestMargins(fit, heldOutLabels(this.setting.dataset.labels, request.partition), this.target.count);
  }

  /** The requests are one task of ours, or one fit of an outside model. */
  private async fit(requests: readonly Keyed[]): Promise<FitResult[]> {
    const { executor, outside, seed, metric, signal } = this.setting;
    const [{ trial, partition }] = requests;
    if (!isFitted(trial.params)) {
      if (!outside) throw new Error('there is nothing to run an outside model');
      return [await outside.fit(trial.params, trial.entries[0], partition, signal)];
    }
    const fits = requests.map(({ trial: { params }, explain = false }) => {
      const { resampling, model } = params as TrialParams;
      return { resampling, model, explain };
    });
    return executor.run({ features: trial.params.features, partition, seed, metric, fits });
  }

  private async compute(group: string, requests: readonly Keyed[], counter: FitCounter): Promise<FitResult[]> {
    const { cache, outside, onCount } = this.setting;
    const results = (await this.fit(requests)).map((fit, at) => this.kept(fit, requests[at]));
    const [{ trial }] = requests;
    const canBeCached = isFitted(trial.params) || outside?.hashOf(trial.entries[0]);

    const completed = new Map<string, FitResult>();
    for (const [at, request] of requests.entries()) {
      const name = `${group}/${request.key}`;
      this.running.delete(name);
      if (this.record(name, results[at], request)) this.count('computed', request, counter);
      // A failure is not stored: it may have been for want of memory.
      const key = request.explain ? explained(request.key) : request.key;
      if (results[at].status === 'completed') completed.set(results[at].highest ? trimmed(key) : key, results[at]);
    }
    if (canBeCached) cache?.write(group, completed);
    onCount?.();
    return results.map((fit) => withEveryMargin(fit, this.target.count));
  }

  private count(source: keyof FitCounter, { trial }: EvaluationRequest, counter: FitCounter): void {
    counter[source]++;
    if (isSlow(trial)) this.slowFits[source]++;
  }

  /** True the first time that a fit, or its explanation, is met. */
  private record(name: string, fit: CachedFit, { explain }: EvaluationRequest): boolean {
    const arrays =
      fit.status === 'completed'
        ? [fit.predictions.margins, fit.predictions.predicted, ...Object.values(fit.highest ?? {})]
        : [];
    const bytes = BYTES_BESIDE_PREDICTIONS + total(arrays.map(({ byteLength }) => byteLength));
    if (this.bytesAtHand + bytes <= (this.setting.memoryBytes ?? MEMORY_BYTES)) {
      this.atHand.set(name, fit);
      this.bytesAtHand += bytes;
    }
    const before = this.counted.size;
    this.counted.add(name);
    if (explain) this.counted.add(explained(name));
    return this.counted.size > before;
  }
}
