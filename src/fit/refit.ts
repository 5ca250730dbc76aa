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
import { canonicalJson } from '../support/hash.js';
import type { Warn } from '../support/messages.js';
import { targetOf } from '../targets/kinds.js';
import { stopwordsOf } from '../text/stopwords.js';
import { fitAlike } from './fit-alike.js';
import { type FitContext, type Fold, prepareFold } from './fold.js';
import { tuneOnInnerFolds } from './inner-folds.js';

export interface RefitSetting {
  readonly data: LabelledRows;
  readonly partition: Partition;
  readonly seed: number;
  readonly metric: Metric;
  readonly warn: Warn;
  readonly encoders?: readonly EncoderRecord[];
}

function storedFeatures({ blocks, features }: FitContext, { vocabulary, encoders, choice }: Fold): StoredFeatures {
  const { columnOf, idf, ...sizes } = vocabulary;
  const terms = blocks.map((block, index) => tabulateTerms(block, columnOf[index], sizes.columns));
  const stopwords = features.stopwords === 'none' ? [] : [...stopwordsOf(features.stopwords)];
  return { options: features, stopwords, terms, ...sizes, idf: idf?.slice() ?? null, encoders, choice };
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
      const blocks = countBlocks(blockPlans(options), data.texts);
      const context = { data, target: targetOf(data), blocks, features: options, seed };
      const tuned = tuneOnInnerFolds(context, partition, requests, metric);
      const fold = prepareFold(context, partition);
      fitAlike(context, fold, requests, { matrices: [], keepsModels: true }, (fitted, places) => {
        for (const at of places) {
          [...sideWarnings(fold.encoders), ...fitted.warnings, ...tuned[at].warnings].forEach(warn);
          if (!fitted.converged) warn(`${own[at].model.type} stopped at maxIter before it converged.`);
          const decision = { ...fitted.decision(own[at].model), ...tuned[at].tuning };
          members[trials.indexOf(own[at])] = { features: index, model: fitted.copy(), decision };
        }
      });
      const encoder = encoders.find((record) => record.key === embeddingsOf(data, options)?.key);
      if (!encoder) return storedFeatures(context, fold);
      const { spec, hash, revision, dimensions } = encoder;
      return {
        ...storedFeatures(context, fold),
        embedding: { spec, hash, ...(revision && { revision }), dimensions, weight: options.embeddingWeight },
      };
    }),
  );
  return { features, members };
}
