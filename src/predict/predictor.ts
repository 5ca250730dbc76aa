import { blockCounter } from '../features/counts.js';
import type { SparseMatrix } from '../features/matrix.js';
import { keepColumns } from '../features/selection.js';
import { type NamedColumns, type SideEncoder, sideReaders } from '../features/side-columns.js';
import { termFinder } from '../features/term-table.js';
import type { Predictions } from '../metrics/types.js';
import { combine } from '../models/ensemble.js';
import { marginsOfOne } from '../models/margins.js';
import type { StoredFeatures, StoredModel } from '../store/model-file.js';
import { countOf, type Strings } from '../support/strings.js';
import { blockPlans } from './block-plan.js';
import { decide } from './decision.js';
import { weightRowsPlainly } from './weighting.js';

export interface NewRows {
  readonly texts: Strings;
  readonly columns: NamedColumns;
}

function transformer(features: StoredFeatures): (rows: NewRows) => SparseMatrix {
  const { options, terms, encoders, choice } = features;
  const count = blockCounter(blockPlans(options));
  const finders = terms.map(termFinder);
  const readersFor = sideReaders(encoders);
  return ({ texts, columns }) => {
    const blocks = count(texts);
    const vocabulary = { ...features, columnOf: blocks.map((block, index) => finders[index](block)) };
    const matrix = weightRowsPlainly(blocks, readersFor(columns), countOf(texts), vocabulary, options);
    return choice ? keepColumns(matrix, choice) : matrix;
  };
}

/** Applies a model to batches of rows, by the steps that a sweep applies to held-out rows. */
export function predictor({ features, members, combiner }: StoredModel): (rows: NewRows) => Predictions {
  const transforms = features.map(transformer);
  return (rows) => {
    const matrices = transforms.map((transform) => transform(rows));
    const answers = members.map((member) =>
      decide(member.decision, marginsOfOne(member.model, matrices[member.features])),
    );
    return combiner ? combine(combiner, answers) : answers[0];
  };
}

/** The columns that a model reads beside the text. */
export function sideColumnsOf({ features }: StoredModel): { column: string; numeric: boolean }[] {
  const encoders = features.flatMap((set): readonly SideEncoder[] => set.encoders);
  return [...new Set(encoders.map(({ name }) => name))].map((column) => ({
    column,
    numeric: encoders.some(({ name, encoding }) => name === column && encoding === 'numeric'),
  }));
}
