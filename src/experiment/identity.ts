// What names a trial. A name must not change when textsweep gains an option, or no stored run would match its rerun.

import {
  encoderOf,
  type FeatureOptions,
  hasTerms,
  RESAMPLING_DEFAULTS,
  type Resampling,
  resolveFeatures,
} from '../features/options.js';
import type { OutsideModel } from '../models/outside.js';
import { MODEL_TYPES, type ModelOptions, resolveModel } from '../models/registry.js';
import { lengthRange } from '../predict/features/block-plan.js';
import { groupBy } from '../support/arrays.js';
import { canonicalJson, hashOf } from '../support/hash.js';
import { isFitted, type OutsideParams, type TrialParams } from './trial.js';

const names = (list: string): ReadonlySet<string> => new Set(list.split(' '));

const COMMON = 'type classWeight threshold calibrate';
const LINEAR = `${COMMON} C regParam elasticNetParam standardization fitIntercept maxIter tol`;
const TREE = `${COMMON} maxDepth maxBins minInstancesPerNode minInfoGain`;

// Stored format 1 hashed these options even at their defaults, so they always count. Never add to these lists.
const FORMAT_1_FEATURES = names(
  'weighting ngrams charNgrams stripHtml stripUrls lowercase replace tokenizer tokenPattern stopwords extraStopwords ' +
    'stem minDf maxDf maxFeatures hashing hashPerLength sublinearTf idf norm columns select',
);
const FORMAT_1_MODELS: Readonly<Record<string, ReadonlySet<string>>> = {
  naiveBayes: names(`${COMMON} smoothing smoothPrior`),
  complementNaiveBayes: names(`${COMMON} smoothing`),
  bernoulliNaiveBayes: names(`${COMMON} smoothing smoothPrior`),
  logisticRegression: names(LINEAR),
  linearSvc: names(`${LINEAR} loss penalizeIntercept`),
  nbsvm: names(`${COMMON} base C smoothing beta maxIter tol`),
  decisionTree: names(`${TREE} impurity`),
  randomForest: names(`${TREE} impurity numTrees featureSubsetStrategy subsamplingRate bootstrap`),
  gradientBoosting: names(`${TREE} maxIter stepSize leaves featureSubsetStrategy subsamplingRate`),
  majority: names(COMMON),
};

// A later option's default is what textsweep did before it had that option, under either convention.
const withFeatureDefaults = (stored: Partial<FeatureOptions>): FeatureOptions => resolveFeatures(stored, 'sklearn');
const withModelDefaults = (stored: ModelOptions): ModelOptions => resolveModel(stored, 'sklearn');

/** Stored params, with the options that were added since. */
export function withDefaults({ features, resampling, model }: TrialParams): TrialParams {
  // A later textsweep may have stored a model that this one lacks.
  const isKnown = MODEL_TYPES.includes(model.type);
  return { features: withFeatureDefaults(features), resampling, model: isKnown ? withModelDefaults(model) : model };
}

/** Leaves out each later option that is at its default. */
function significant<Options extends object>(
  options: Options,
  always: ReadonlySet<string>,
  fill: (some: Options) => Options,
): object {
  const entries = Object.entries(options);
  const defaultOf = (name: string): unknown =>
    fill(Object.fromEntries(entries.filter(([other]) => other !== name)) as Options)[name as keyof Options];
  return Object.fromEntries(
    entries.filter(([name, value]) => always.has(name) || canonicalJson(value) !== canonicalJson(defaultOf(name))),
  );
}

const featureIdentity = (features: FeatureOptions): object =>
  significant(features, FORMAT_1_FEATURES, withFeatureDefaults);

export const modelIdentity = (model: ModelOptions): object =>
  significant(model, FORMAT_1_MODELS[model.type] ?? names('type'), withModelDefaults);

/** Without what only governs how it is run. */
export const outsideIdentity = (model: OutsideModel): object => ({ ...model, timeout: undefined, parallel: undefined });

export const shortId = (value: unknown): string => hashOf(value).slice(0, 10);

/** An id follows the spelling: `stem: true` and `stem: porter` are two trials, which share their fits. */
export function trialId(params: TrialParams | OutsideParams): string {
  if (!isFitted(params)) return shortId({ resampling: params.resampling, model: outsideIdentity(params.model) });
  const { features, resampling, model } = params;
  return shortId({ features: featureIdentity(features), resampling, model: modelIdentity(model) });
}

function canonicalLengths(written: number | string): number | string {
  if (written === 'none') return written;
  const [shortest, longest] = lengthRange(written);
  return shortest === longest ? shortest : `${shortest}-${longest}`;
}

/** Equal for all spellings of one feature set. */
export function canonicalFeatures(given: FeatureOptions): object {
  const encoder = encoderOf(given);
  const { embeddingWeight, columns, select } = given;
  // With no terms, the options for terms have no effect.
  const features =
    encoder && !hasTerms(given)
      ? withFeatureDefaults({ ngrams: 'none', embedding: encoder, embeddingWeight, columns, select })
      : given;
  const { stem, minDf, maxDf, weighting, hashing } = features;
  return featureIdentity({
    ...features,
    embedding: encoder ?? 'none',
    ngrams: canonicalLengths(features.ngrams),
    charNgrams: canonicalLengths(features.charNgrams),
    stem: stem === true ? 'porter' : stem || 'none',
    extraStopwords: [...new Set(features.extraStopwords)].sort(),
    // Only a hash bucket can be in no row.
    minDf: minDf === 0 && hashing === 'none' ? 1 : minDf,
    maxDf: maxDf === 1 ? 'none' : maxDf,
    // These two have no effect without counts, and without hashing.
    sublinearTf: features.sublinearTf && weighting !== 'binary',
    hashPerLength: features.hashPerLength && hashing !== 'none',
  });
}

/** Equal for all spellings of one resampling. */
export function canonicalResampling(resampling: Resampling): Resampling {
  if (typeof resampling === 'string') return resampling;
  const { type, ratio, neighbours } = { ...RESAMPLING_DEFAULTS, ...resampling };
  const isDefault =
    ratio === RESAMPLING_DEFAULTS.ratio && (type !== 'smote' || neighbours === RESAMPLING_DEFAULTS.neighbours);
  return isDefault ? type : { type, ratio, ...(type === 'smote' && { neighbours }) };
}

/** The first trial of each pipeline. The others only spell its options differently, and need no fits of their own. */
export function distinctPipelines<Trial extends { readonly params: TrialParams | OutsideParams }>(
  trials: readonly Trial[],
): Trial[] {
  const pipelineOf = ({ params: { features, resampling, model } }: Trial): string =>
    canonicalJson([features && canonicalFeatures(features), canonicalResampling(resampling), model]);
  return [...groupBy(trials, pipelineOf).values()].map(([first]) => first);
}
