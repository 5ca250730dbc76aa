import type { LabelledRows } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { EncoderRecord } from '../embedding/record.js';
import type { TrialParams } from '../experiment/trial.js';
import type { CountBlock } from '../features/counts.js';
import { countBlocks } from '../features/counts.js';
import { embeddingsOf } from '../features/embeddings.js';
import { sideWarnings } from '../features/side-columns.js';
import { tabulateTerms } from '../features/term-table.js';
import { scoped } from '../kernels/arena.js';
import type { Metric } from '../metrics/types.js';
import { blockPlans } from '../predict/features/block-plan.js';
import type { StoredFeatures, StoredMember, StoredModel } from '../predict/file/format.js';
import { groupBy } from '../support/arrays.js';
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
  readonly encoders?: readonly EncoderRecord[];
}

function storedFeatures({ blocks, features }: FitContext, { vocabulary, encoders, choice }: Fold): StoredFeatures {
  const { columnOf, idf, ...sizes } = vocabulary;
  const terms = blocks.map((block, index) => tabulateTerms(block, columnOf[index], sizes.columns));
  const stopwords = features.stopwords === 'none' ? [] : [...stopwordsOf(features.stopwords)];
  return { options: features, stopwords, terms, ...sizes, idf: idf?.slice() ?? null, encoders, choice };
}

/** Trials with equal features. */
export interface RefitJob extends RefitSetting {
  readonly trials: readonly TrialParams[];
  readonly blocks: readonly CountBlock[];
}

export interface RefitPart {
  readonly features: StoredFeatures;
  readonly members: readonly Omit<StoredMember, 'features'>[];
  readonly warnings: readonly string[];
}

/** Fits by the same steps as a sweep, and keeps the models. */
export function refitFeatures({ trials, blocks, data, partition, seed, metric, encoders = [] }: RefitJob): RefitPart {
  const options = trials[0].features;
  const members = new Array<Omit<StoredMember, 'features'>>(trials.length);
  const warnings: string[] = [];
  const requests = trials.map(({ resampling, model }) => ({ resampling, model, explain: false }));
  const context = { data, target: targetOf(data), blocks, features: options, seed };
  const features = scoped(() => {
    const tuned = tuneOnInnerFolds(context, partition, requests, metric);
    const fold = prepareFold(context, partition);
    fitAlike(context, fold, requests, { matrices: [], keepsModels: true }, (fitted, places) => {
      for (const at of places) {
        warnings.push(...sideWarnings(fold.encoders), ...fitted.warnings, ...tuned[at].warnings);
        if (!fitted.converged) warnings.push(`${trials[at].model.type} stopped at maxIter before it converged.`);
        members[at] = { model: fitted.copy(), decision: { ...fitted.decision(trials[at].model), ...tuned[at].tuning } };
      }
    });
    return storedFeatures(context, fold);
  });
  const encoder = encoders.find((record) => record.key === embeddingsOf(data, options)?.key);
  if (!encoder) return { features, members, warnings };
  const { spec, hash, revision, dimensions } = encoder;
  const embedding = { spec, hash, ...(revision && { revision }), dimensions, weight: options.embeddingWeight };
  return { features: { ...features, embedding }, members, warnings };
}

/** Equal features are fitted and stored once. */
export const byFeatures = (trials: readonly TrialParams[]): TrialParams[][] => [
  ...groupBy(trials, ({ features }) => canonicalJson(features)).values(),
];

export type Refit = Pick<StoredModel, 'features' | 'members'>;

/** `parts` are in the order of `byFeatures`. */
export function joinRefits(trials: readonly TrialParams[], parts: readonly RefitPart[], warn: Warn): Refit {
  for (const { warnings } of parts) for (const warning of warnings) warn(warning);
  const groups = byFeatures(trials);
  const members = trials.map((trial) => {
    const features = groups.findIndex((group) => group.includes(trial));
    return { features, ...parts[features].members[groups[features].indexOf(trial)] };
  });
  return { features: parts.map(({ features }) => features), members };
}

/** All on this thread. */
export function refit(
  trials: readonly TrialParams[],
  { warn, ...setting }: RefitSetting & { readonly warn: Warn },
): Refit {
  const parts = byFeatures(trials).map((own) =>
    refitFeatures({ ...setting, trials: own, blocks: countBlocks(blockPlans(own[0].features), setting.data.texts) }),
  );
  return joinRefits(trials, parts, warn);
}
