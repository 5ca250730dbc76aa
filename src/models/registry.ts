import * as z from 'zod';
import { canonicalJson } from '../support/hash.js';
import type { Conventions } from '../support/options.js';
import { bernoulliNaiveBayes } from './bernoulli-naive-bayes.js';
import { type CommonOptions, commonOptions, fixedThresholdOf, isTuned } from './common-options.js';
import { complementNaiveBayes } from './complement-naive-bayes.js';
import { decisionTree } from './decision-tree.js';
import { gradientBoosting } from './gradient-boosting.js';
import { linearSvc } from './linear-svc.js';
import { logisticRegression } from './logistic-regression.js';
import { majority } from './majority.js';
import type { ModelDefinition } from './model.js';
import { naiveBayes } from './naive-bayes.js';
import { nbsvm } from './nbsvm.js';
import { nearestNeighbours } from './nearest-neighbours.js';
import { randomForest } from './random-forest.js';
import { ridge } from './ridge.js';

const MODELS = {
  naiveBayes,
  complementNaiveBayes,
  bernoulliNaiveBayes,
  logisticRegression,
  linearSvc,
  nbsvm,
  ridge,
  nearestNeighbours,
  decisionTree,
  randomForest,
  gradientBoosting,
  majority,
};

export type ModelType = keyof typeof MODELS;
export const MODEL_TYPES = Object.keys(MODELS) as ModelType[];

/** A model with every option filled in. */
export type ModelOptions = { readonly type: ModelType } & CommonOptions & Readonly<Record<string, unknown>>;

export function definitionOf(type: ModelType): ModelDefinition<Record<string, unknown>> {
  return MODELS[type] as unknown as ModelDefinition<Record<string, unknown>>;
}

/** Every option of a model but `type`. */
export function optionsOf(type: ModelType): z.ZodObject {
  return z.strictObject({ ...definitionOf(type).options.shape, ...commonOptions.shape });
}

export function resolveModel(
  written: { readonly type: ModelType } & Readonly<Record<string, unknown>>,
  conventions: Conventions,
): ModelOptions {
  const {
    type,
    classWeight = 'none',
    threshold = 'default',
    calibrate = false,
    atLeastOne = false,
    topK = 'none',
    ordinal = false,
    ...own
  } = written;
  const common = { classWeight, threshold, calibrate, atLeastOne, topK, ordinal };
  return { type, ...definitionOf(type).resolve(own, conventions), ...common } as ModelOptions;
}

/** Bayes margins grow with a text's length, so past two classes one class's margin says little without the others'. */
export function calibratesLogOdds({ type, calibrate }: ModelOptions, classCount: number): boolean {
  return calibrate && classCount > 2 && /naiveBayes$/i.test(type);
}

/** Equal for models that have the same margins. */
export const marginsKey = (model: ModelOptions): string =>
  canonicalJson({ ...model, threshold: 0, calibrate: 0, atLeastOne: 0, topK: 0 });

/** Whether its decisions depend on the experiment's metric. */
export const followsMetric = (model: ModelOptions): boolean =>
  isTuned(model) || definitionOf(model.type).regresses === true;

/** `isTunable`: whether a threshold can change the metric. */
export const needsInnerFolds = (model: ModelOptions, isTunable = true): boolean =>
  model.calibrate ||
  fixedThresholdOf(model) !== undefined ||
  (isTuned(model) ? isTunable : false) ||
  definitionOf(model.type).regresses === true;
