import { InputError } from '../support/errors.js';
import { combine } from './decisions/combine.js';
import { decide } from './decisions/decision.js';
import type { Predictions } from './decisions/predictions.js';
import { blockPlans } from './features/block-plan.js';
import { weightVectors } from './features/dense.js';
import type { Embed } from './features/encoding.js';
import type { SparseMatrix } from './features/matrix.js';
import { keepColumns } from './features/matrix.js';
import type { SideEncoder } from './features/side-columns.js';
import { sideReaders } from './features/side-columns.js';
import { termCounter } from './features/terms.js';
import { weightRowsPlainly } from './features/weighting.js';
import type { StoredFeatures, StoredModel } from './file/format.js';
import { marginsOfOne } from './scoring/margins.js';
import { filterTokens, type Numbering, plainNumbering } from './text/numbered.js';
import type { Lexicon, WordFilter } from './text/word-filter.js';
import { KEEP_EVERY_WORD, wordFilter } from './text/word-filter.js';

export interface NewRows {
  readonly texts: readonly string[];
  /** A side column's cell. A number is plain, or empty if it is missing. */
  cellAt(column: string, row: number): string;
}

/** Stemming is slow, and words repeat. The cache is emptied now and then, for a model that lives long. */
function cached(filter: WordFilter): WordFilter {
  const known = new Map<string, string | null>();
  return (word) => {
    if (known.size > 2 ** 17) known.clear();
    if (!known.has(word)) known.set(word, filter(word));
    return known.get(word) as string | null;
  };
}

/** The transform marks, in `isKnown`, each row whose text gave a feature. */
function transformer(
  features: StoredFeatures,
  lexicon: Lexicon,
  embed: Embed,
  numbering: Numbering,
): (rows: NewRows, isKnown: Uint8Array) => SparseMatrix {
  const { options, stopwords, terms, encoders, choice, embedding } = features;
  const stopwordsOf = (language: string): Set<string> => new Set(stopwords ?? lexicon.uncorrectedStopwordsOf(language));
  const plans = blockPlans(options);
  if (plans.length !== terms.length) throw new InputError('The model is damaged. Export it again.');
  const counters = [...new Set(plans.map(({ text }) => text))].map((setting) => {
    const finalForm = wordFilter(setting.filter, { ...lexicon, stopwordsOf });
    const [read, filter] = [numbering(setting.tokenizer), cached(finalForm)];
    const isOwn = (_: unknown, block: number): boolean => plans[block].text === setting;
    const count = termCounter(plans.filter(isOwn), terms.filter(isOwn));
    return (texts: readonly string[]) =>
      count(finalForm === KEEP_EVERY_WORD ? read(texts) : filterTokens(read(texts), filter));
  });
  const vocabulary = { ...features, columnOf: terms.map(({ columns }) => columns) };
  const sideReadersFor = sideReaders(encoders);
  return ({ texts, cellAt }, isKnown) => {
    const blocks = counters.flatMap((count) => count(texts));
    texts.forEach((text, row) => {
      const hasTerm = blocks.some(({ rowStarts, terms: own }, block) =>
        own.subarray(rowStarts[row], rowStarts[row + 1]).some((term) => terms[block].columns[term] >= 0),
      );
      if (hasTerm || (embedding && text.trim() !== '')) isKnown[row] = 1;
    });
    const matrix = weightRowsPlainly(blocks, sideReadersFor(cellAt), texts.length, vocabulary, options);
    const sparse = choice ? keepColumns(matrix, choice) : matrix;
    if (!embedding) return sparse;
    const rows = Int32Array.from(texts.keys());
    return { ...sparse, dense: weightVectors(embed(texts, embedding), embedding.dimensions, rows, embedding.weight) };
  };
}

const withoutEncoder: Embed = (_, { spec }) => {
  throw new InputError(`This model needs the encoder ${spec.model}.`);
};

export type Predictor = (rows: NewRows) => Predictions & { readonly isKnown: Uint8Array };

/** Applies a model to batches of rows, by the steps that a sweep applies to held-out rows. */
export function predictor(
  { features, members, combiner }: StoredModel,
  lexicon: Lexicon,
  embed: Embed = withoutEncoder,
  numbering: Numbering = plainNumbering,
): Predictor {
  const transforms = features.map((set) => transformer(set, lexicon, embed, numbering));
  return (rows) => {
    const isKnown = new Uint8Array(rows.texts.length);
    const matrices = transforms.map((transform) => transform(rows, isKnown));
    const predictions = members.map((member) =>
      decide(member.decision, marginsOfOne(member.model, matrices[member.features])),
    );
    return { ...(combiner ? combine(combiner, predictions) : predictions[0]), isKnown };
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
