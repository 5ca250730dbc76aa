import type { LabelledRows } from '../data/dataset.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../data/partition.js';
import type { CountBlock } from '../features/counts.js';
import { withVectors } from '../features/embeddings.js';
import type { TrainingSet } from '../features/matrix.js';
import { type FeatureOptions, hasTerms, type Selection } from '../features/options.js';
import { chiSquared, chooseBest } from '../features/selection.js';
import { cellReader, fitSideEncoder } from '../features/side-columns.js';
import { fitVocabulary } from '../features/vocabulary.js';
import { weightRows } from '../features/weighting.js';
import type { ColumnChoice, SparseMatrix } from '../predict/features/matrix.js';
import { keepColumns } from '../predict/features/matrix.js';
import type { SideEncoder } from '../predict/features/side-columns.js';
import { sideFeatureNames, sideReaders } from '../predict/features/side-columns.js';
import type { Vocabulary } from '../predict/features/weighting.js';
import type { Target } from '../targets/common/target.js';
import { eliminateColumns } from './elimination.js';

/** What every fit of one feature set starts from. */
export interface FitContext {
  readonly data: LabelledRows;
  readonly target: Target;
  readonly blocks: readonly CountBlock[];
  readonly features: FeatureOptions;
  readonly seed: number;
}

/** Features fitted to a partition's training rows, and applied to its held-out rows. It lives in the arena. */
export interface Fold {
  readonly trainingRows: Int32Array;
  readonly heldOutRows: Int32Array;
  readonly vocabulary: Vocabulary;
  readonly encoders: readonly SideEncoder[];
  readonly choice: ColumnChoice | null;
  /** The classes that the models know. `training` numbers just these. */
  readonly present: readonly number[];
  readonly training: TrainingSet;
  readonly heldOut: SparseMatrix;
}

export function labelsOf(data: LabelledRows, rows: Int32Array): Int32Array {
  const labels = new Int32Array(rows.length);
  for (let index = 0; index < rows.length; index++) labels[index] = data.labels[rows[index]];
  return labels;
}

function select(training: TrainingSet, { method, keep }: Selection, seed: number): ColumnChoice | null {
  const { columns } = training.matrix;
  const count = Math.max(1, Math.round(keep < 1 ? keep * columns : keep));
  if (count >= columns || training.classCount < 2) return null;
  return method === 'chi2' ? chooseBest(chiSquared(training), count) : eliminateColumns(training, count, seed);
}

export function prepareFold({ data, target, blocks, features, seed }: FitContext, partition: Partition): Fold {
  const trainingRows = rowsWith(partition, TRAINING);
  const heldOutRows = rowsWith(partition, HELD_OUT);
  const encoders = features.columns.map((column) => fitSideEncoder(column, data, trainingRows));
  const vocabulary = fitVocabulary(blocks, trainingRows, sideFeatureNames(encoders).length, features);
  if (vocabulary.columns === 0 && (hasTerms(features) || features.embedding === 'none')) {
    throw new Error('No term is left in the training rows. Check tokenizer, tokenPattern, replace, minDf and maxDf.');
  }
  const side = sideReaders(encoders)(cellReader(data));
  const labels = labelsOf(data, trainingRows);
  const present = target.renumber(labels);
  const all: TrainingSet = {
    matrix: weightRows(blocks, side, trainingRows, vocabulary, features),
    labels,
    classCount: present.length,
    weights: new Float32Array(labels.length).fill(1),
  };
  const choice = features.select === 'none' ? null : select(all, features.select, seed);
  const finish = (matrix: SparseMatrix, rows: Int32Array): SparseMatrix =>
    withVectors(choice ? keepColumns(matrix, choice) : matrix, data, features, rows);
  const heldOut = finish(weightRows(blocks, side, heldOutRows, vocabulary, features), heldOutRows);
  return {
    trainingRows,
    heldOutRows,
    vocabulary,
    encoders,
    choice,
    present,
    training: { ...all, matrix: finish(all.matrix, trainingRows) },
    heldOut,
  };
}
