import type { Embeddings, LabelledRows } from '../data/dataset.js';
import { zeros } from '../kernels/arena.js';
import { paddedWidth, weightVectors } from '../predict/features/dense.js';
import type { EncoderSpec } from '../predict/features/encoding.js';
import type { SparseMatrix } from '../predict/features/matrix.js';
import { canonicalJson } from '../support/hash.js';
import { encoderOf, type FeatureOptions } from './options.js';

export const encoderKey = (spec: EncoderSpec): string => canonicalJson(spec);

/** Undefined for features that have no embedding. */
export function embeddingsOf(data: LabelledRows, features: FeatureOptions): Embeddings | undefined {
  const spec = encoderOf(features);
  if (!spec) return undefined;
  const found = data.embeddings?.find(({ key }) => key === encoderKey(spec));
  if (!found) throw new Error(`the data has no vectors from ${spec.model}`);
  return found;
}

/** Sets the rows' vectors beside their sparse features, in the arena. */
export function withVectors(
  matrix: SparseMatrix,
  data: LabelledRows,
  features: FeatureOptions,
  rows: Int32Array,
): SparseMatrix {
  const embeddings = embeddingsOf(data, features);
  if (!embeddings) return matrix;
  const { vectors, dimensions } = embeddings;
  const room = zeros(Float32Array, rows.length * paddedWidth(dimensions));
  return { ...matrix, dense: weightVectors(vectors, dimensions, rows, features.embeddingWeight, room) };
}
