import type { LabelledRows } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { EncoderRecord } from '../embedding/record.js';
import type { TrialParams } from '../experiment/trial.js';
import { countBlocks } from '../features/counts.js';
import { embeddingsOf } from '../features/embeddings.js';
import type { FeatureOptions } from '../features/options.js';
import { sideWarnings } from '../features/side-columns.js';
import { tabulateTerms } from '../features/term-table.js';
import { scoped } from '../kernels/arena.js';
import type { Metric } from '../metrics/types.js';
import { blockPlans } from '../predict/features/block-plan.js';
import type { StoredFeatures, StoredMember, StoredModel } from '../predict/file/format.js';
import type { FittedModel } from '../predict/scoring/margins.js';
import { canonicalJson } from '../support/hash.js';
import type { Warn } from '../support/messages.js';
import { stopwordsOf } from '../text/stopwords.js';
import { fitTogether } from './fit-models.js';
import { type FitContext, type Fold, prepareFold } from './fold.js';
import { tunedDecision, tuneOnInnerFolds } from './inner-folds.js';
import { labelDecisions, refitLabels } from './label-models.js';
import type { FitRequest } from './task.js';

export interface RefitSetting {
  readonly data: LabelledRows;
  readonly partition: Partition;
  readonly seed: number;
  readonly metric: Metric;
  readonly warn: Warn;
  readonly encoders?: readonly EncoderRecord[];
}

function copyOutOfArena(model: FittedModel): FittedModel {
  if (model.kind === 'neighbours') {
    const { dense } = model.index;
    return { ...model, index: { ...model.index, dense: dense && { ...dense, values: dense.values.slice() } } };
  }
  return model.kind === 'linear' ? { ...model, weights: model.weights.map((vector) => vector.slice()) } : model;
}

function storedFeatures({ blocks, features }: FitContext, { vocabulary, encoders, choice }: Fold): StoredFeatures {
  const { columnOf, idf, ...sizes } = vocabulary;
  const terms = blocks.map((block, index) => tabulateTerms(block, columnOf[index], sizes.columns));
  const stopwords = features.stopwords === 'none' ? [] : [...stopwordsOf(features.stopwords)];
  return { options: features, stopwords, terms, ...sizes, idf: idf?.slice() ?? null, encoders, choice };
}

interface Refits {
  readonly fold: Fold;
  readonly fits: readonly (Omit<StoredMember, 'features'> & { converged: boolean; warnings: readonly string[] })[];
}

function refitClasses(
  context: FitContext,
  partition: Partition,
  requests: readonly FitRequest[],
  metric: Metric,
): Refits {
  const tunings = tuneOnInnerFolds(context, partition, requests, metric);
  const fold = prepareFold(context, partition);
  const fits = fitTogether(context, fold, requests).map(({ request, model, decision, convergence, warnings = [] }) => ({
    model: copyOutOfArena(model),
    decision: tunedDecision(decision, tunings.get(request)),
    converged: convergence?.converged ?? true,
    warnings: [...warnings, ...(tunings.get(request)?.warnings ?? [])],
  }));
  return { fold, fits };
}

function refitSets(context: FitContext, partition: Partition, requests: readonly FitRequest[], metric: Metric): Refits {
  const fold = prepareFold(context, partition);
  const fits = requests.map(({ model: options }) => {
    const [{ decision, warnings }] = labelDecisions(context, partition, [options], metric);
    const { model, converged, probabilistic } = refitLabels(context, fold, options);
    return { model, decision: { ...decision, probabilistic }, converged, warnings };
  });
  return { fold, fits };
}

/** Fits trials on this thread by the same steps as a sweep, and keeps the models. Equal features are stored once. */
export function refit(
  trials: readonly TrialParams[],
  { data, partition, seed, metric, warn, encoders = [] }: RefitSetting,
): Pick<StoredModel, 'features' | 'members'> {
  const distinct = new Map<string, FeatureOptions>(trials.map(({ features }) => [canonicalJson(features), features]));
  const members = new Array<StoredMember>(trials.length);
  const features = [...distinct].map(([key, options], index) =>
    scoped(() => {
      const own = trials.filter((trial) => canonicalJson(trial.features) === key);
      const requests = own.map(({ resampling, model }) => ({ resampling, model, explain: false }));
      const context = { data, blocks: countBlocks(blockPlans(options), data.texts), features: options, seed };
      const { fold, fits } = (data.labelSets ? refitSets : refitClasses)(context, partition, requests, metric);
      fits.forEach(({ model, decision, converged, warnings }, at) => {
        [...sideWarnings(fold.encoders), ...warnings].forEach(warn);
        if (!converged) warn(`${own[at].model.type} stopped at maxIter before it converged.`);
        members[trials.indexOf(own[at])] = { features: index, model, decision };
      });
      const encoder = encoders.find((record) => record.key === embeddingsOf(data, options)?.key);
      if (!encoder) return storedFeatures(context, fold);
      const { spec, hash, dimensions } = encoder;
      return {
        ...storedFeatures(context, fold),
        embedding: { spec, hash, dimensions, weight: options.embeddingWeight },
      };
    }),
  );
  return { features, members };
}
