// Makes a linear model smaller: it drops the weights that matter least, and the terms left with none, and keeps a byte of the rest.

import type { TermTable } from '../predict/features/terms.js';
import type { StoredFeatures, StoredMember, StoredModel } from '../predict/file/format.js';
import type { SmallArray } from '../predict/file/small-arrays.js';
import type { LinearModel } from '../predict/scoring/margins.js';
import { InputError } from '../support/errors.js';
import { packInParts } from '../support/pack.js';
import { formatCount } from '../support/wording.js';

const LEVELS = 127;
/** The search ends within this share of the largest size that fits. */
const PRECISION = 0.01;

type LinearMember = StoredMember & { readonly model: LinearModel };

function placesWhere(length: number, holds: (place: number) => boolean): Int32Array {
  const places = new Int32Array(length);
  let count = 0;
  for (let place = 0; place < length; place++) if (holds(place)) places[count++] = place;
  return places.slice(0, count);
}

function narrowest(values: Int32Array): SmallArray['codes'] {
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  return most < 2 ** 8 ? new Uint8Array(values) : most < 2 ** 16 ? new Uint16Array(values) : values;
}

/** Whole, or without the values that are `fill`, whichever is smaller. The type is that of the array it stands for. */
function small<T extends Int32Array | Float32Array>(values: T, least: number, step: number, fill: number): T {
  const codeOf = (value: number): number => Math.round((value - least) / step);
  const all = new Int32Array(values.length).map((_, at) => codeOf(values[at]));
  const whole: SmallArray = { length: values.length, least, step, codes: narrowest(all) };
  const listed = placesWhere(all.length, (at) => all[at] !== codeOf(fill));
  const [places, codes] = [listed, listed.map((at) => all[at])].map(narrowest);
  return (places.byteLength + codes.byteLength < whole.codes.byteLength
    ? { ...whole, places, codes, fill }
    : whole) as unknown as T;
}

function inBytes(values: Float32Array): Float32Array {
  const step = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) / LEVELS || 1;
  return small(values, -LEVELS * step, step, 0);
}

/** The terms that are kept, by their new columns, with just their words. */
function keptTerms({ words, spellings, columns }: TermTable, placeOf: Int32Array): TermTable {
  const moved = columns.map((column) => (column < 0 ? -1 : placeOf[column]));
  if (words.length === 0) return { words, spellings, columns: small(moved, -1, 1, -1) };
  const length = spellings.length / columns.length;
  const terms = placesWhere(moved.length, (term) => moved[term] >= 0);
  const numbers = new Map<number, number>();
  const spelt = new Int32Array(terms.length * length).map((_, at) => {
    const word = spellings[terms[Math.floor(at / length)] * length + (at % length)];
    return numbers.get(word) ?? numbers.set(word, numbers.size).size - 1;
  });
  return {
    words: Array.from(numbers.keys(), (word) => words[word]),
    spellings: small(spelt, 0, 1, 0),
    columns: small(
      terms.map((term) => moved[term]),
      -1,
      1,
      -1,
    ),
  };
}

/**
 * About how much a unit of each column's weight moves the margins: the root of the share of rows that have the term,
 * times its value there. Without IDF, the columns' order by frequency stands in, by Zipf's law.
 */
function reachOf({ idf, columns, sharedColumns }: StoredFeatures): Float32Array {
  return new Float32Array(columns).map((_, column) =>
    idf ? idf[column] * Math.exp(-idf[column] / 2) : 1 / Math.sqrt(Math.min(column, sharedColumns) + 1),
  );
}

/** One feature set and its members, without the weights whose effect is under `least`. Side columns and vectors stay. */
function prune(set: StoredFeatures, members: readonly LinearMember[], reach: Float32Array, least: number) {
  const { choice, columns, sharedColumns, firstSideColumn } = set;
  const chosen = choice ?? new Int32Array(columns).map((_, column) => column);
  const isSide = (column: number): boolean => column >= firstSideColumn && column < sharedColumns;
  const weightAt = (vector: Float32Array, column: number): number => {
    const weight = chosen[column] < 0 ? 0 : vector[chosen[column]];
    return isSide(column) || Math.abs(weight) * reach[column] >= least ? weight : 0;
  };
  const vectors = members.flatMap(({ model }) => model.weights);
  const kept = placesWhere(
    columns,
    (column) => isSide(column) || vectors.some((vector) => weightAt(vector, column) !== 0),
  );
  const placeOf = new Int32Array(columns).fill(-1);
  for (let place = 0; place < kept.length; place++) placeOf[kept[place]] = place;
  const before = (end: number): number => kept.filter((column) => column < end).length;
  const sparseLength = chosen.reduce((count, place) => count + Number(place >= 0), 0);
  const shrunk = (vector: Float32Array): Float32Array => {
    const weights = new Float32Array(kept.length + vector.length - sparseLength);
    for (let place = 0; place < kept.length; place++) weights[place] = weightAt(vector, kept[place]);
    weights.set(vector.subarray(sparseLength), kept.length);
    return inBytes(weights);
  };
  const { idf } = set;
  const features: StoredFeatures = {
    ...set,
    ...{
      columns: kept.length,
      sharedColumns: before(sharedColumns),
      firstSideColumn: before(firstSideColumn),
      choice: null,
    },
    terms: set.terms.map((table) => keptTerms(table, placeOf)),
    idf: idf && inBytes(new Float32Array(kept.length).map((_, place) => idf[kept[place]])),
  };
  return {
    features,
    members: members.map((member) => ({
      ...member,
      model: { ...member.model, weights: member.model.weights.map(shrunk) },
    })),
  };
}

export const sizeOf = (model: StoredModel): number => packInParts(model).reduce((sum, part) => sum + part.length, 0);

/** The fullest model whose file is no larger, as that file holds it: `withFullArrays` opens it. */
export function shrink(model: StoredModel, maxBytes: number): StoredModel {
  if (model.members.some((member) => member.model.kind !== 'linear')) {
    throw new InputError(
      '--max-size shrinks Bayes and linear models. Choose one with --trial, or fit smaller trees or fewer rows.',
    );
  }
  const reaches = model.features.map(reachOf);
  const pruned = (least: number): StoredModel => {
    const members = [...model.members];
    const features = model.features.map((set, index) => {
      const own = model.members.filter((member) => member.features === index) as LinearMember[];
      const found = prune(set, own, reaches[index], least);
      for (const [at, member] of own.entries()) members[model.members.indexOf(member)] = found.members[at];
      return found.features;
    });
    return { ...model, features, members };
  };
  let best = pruned(Number.POSITIVE_INFINITY);
  if (sizeOf(best) > maxBytes) {
    throw new InputError(
      `--max-size is too small: with no term at all, this model takes ${formatCount(sizeOf(best))} bytes.`,
    );
  }
  // Logs of the least effect. It comes from above, since a large model takes longer to try.
  let [tooLow, fits, size] = [-30, 10, sizeOf(best)];
  while (fits - tooLow > 1e-3 && size < (1 - PRECISION) * maxBytes) {
    const middle = Math.max((tooLow + fits) / 2, Math.min(fits, 0) - 2);
    const tried = pruned(Math.exp(middle));
    const triedSize = sizeOf(tried);
    if (triedSize > maxBytes) tooLow = middle;
    else [best, fits, size] = [tried, middle, triedSize];
  }
  return best;
}
