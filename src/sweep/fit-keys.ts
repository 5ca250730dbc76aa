import type { Dataset } from '../data/dataset.js';
import type { Partition } from '../data/partition.js';
import type { OutsideModels } from '../execution/outside/outside.js';
import { canonicalFeatures, canonicalResampling, modelIdentity, outsideIdentity } from '../experiment/identity.js';
import type { PlannedTrial } from '../experiment/plan.js';
import { isFitted } from '../experiment/trial.js';
import { embeddingsOf } from '../features/embeddings.js';
import type { FeatureOptions } from '../features/options.js';
import { NUMERICS_VERSION } from '../fit/task.js';
import type { Metric } from '../metrics/types.js';
import { followsMetric, needsInnerFolds } from '../models/registry.js';
import { hashOf } from '../support/hash.js';
import type { Strings } from '../support/strings.js';

/** 128 bits. */
const KEY_LENGTH = 32;

function remembered<Key extends object>(compute: (key: Key) => string): (key: Key) => string {
  const known = new WeakMap<Key, string>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as string;
  };
}

export const partitionHash: (partition: Partition) => string = remembered((partition) => hashOf(partition));

export const columnHash: (values: Strings) => string = remembered(({ bytes, offsets }) =>
  hashOf(offsets, bytes.subarray(offsets[0], offsets[offsets.length - 1])),
);

/** Names a fit by all that its result depends on, and by nothing else. */
export class FitKeys {
  private readonly ofFeatures: (features: FeatureOptions) => string;
  private readonly ofOutside: string;
  /** Within its group. */
  readonly fit: (trial: PlannedTrial) => string;

  constructor(dataset: Dataset, seed: number, metric: Metric, outside?: OutsideModels) {
    const { classes, scale, costs } = dataset;
    const losses = scale || costs ? [[classes, scale ?? null, costs ?? null]] : [];
    this.ofOutside = hashOf(
      NUMERICS_VERSION,
      dataset.summary.hash,
      dataset.positive,
      seed,
      dataset.testOnly,
      ...losses,
    );
    this.ofFeatures = remembered((features) => {
      const used = features.columns.map(({ column }) =>
        dataset.columns.filter(({ name }) => name === String(column)).map(({ values }) => columnHash(values)),
      );
      const dictionaries = features.tokenizer === 'segment' ? process.versions.icu : null;
      const embeddings = embeddingsOf(dataset, features);
      const options = canonicalFeatures(features);
      return hashOf(NUMERICS_VERSION, dataset.summary.hash, dataset.positive, seed, options, [
        used,
        dictionaries,
        dataset.testOnly,
        ...(embeddings ? [embeddings.hash] : []),
        ...losses,
      ]);
    });
    const { groups } = dataset;
    this.fit = remembered(({ id, params, entries }) => {
      if (!isFitted(params)) {
        const model = { ...outsideIdentity(params.model), name: undefined };
        return hashOf([canonicalResampling(params.resampling), model, outside?.hashOf(entries[0]) ?? id]).slice(
          0,
          KEY_LENGTH,
        );
      }
      const { resampling, model } = params;
      const tunedFor = followsMetric(model) ? metric : null;
      const innerGroups = groups && needsInnerFolds(model) ? columnHash(groups) : null;
      return hashOf([canonicalResampling(resampling), modelIdentity(model), tunedFor, innerGroups]).slice(
        0,
        KEY_LENGTH,
      );
    });
  }

  /** Shared by the fits that have the same features and rows. */
  group(features: FeatureOptions | null, partition: Partition): string {
    return (
      (features ? this.ofFeatures(features) : this.ofOutside).slice(0, KEY_LENGTH) +
      partitionHash(partition).slice(0, KEY_LENGTH)
    );
  }
}
