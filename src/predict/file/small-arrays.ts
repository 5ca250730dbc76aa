// `export --max-size` stores a model's arrays in fewer bits, and leaves out their commonest value.

import type { StoredModel } from './format.js';

type Codes = Uint8Array | Uint16Array | Int32Array;

/** Each value is `least + step * code`. With `places`, only those have a code, and the others are `fill`. */
export interface SmallArray {
  readonly length: number;
  readonly least: number;
  readonly step: number;
  readonly codes: Codes;
  readonly places?: Codes;
  readonly fill?: number;
}

function expand<T extends Int32Array | Float32Array>(type: new (length: number) => T, stored: T | SmallArray): T {
  if (!('codes' in stored)) return stored;
  const { length, least, step, codes, places, fill = 0 } = stored;
  const values = new type(length);
  values.fill(fill);
  for (let at = 0; at < codes.length; at++) values[places ? places[at] : at] = least + step * codes[at];
  return values;
}

/** A model as a file holds it, with every array in full. */
export function withFullArrays(stored: StoredModel): StoredModel {
  return {
    ...stored,
    features: stored.features.map((set) => ({
      ...set,
      idf: set.idf && expand(Float32Array, set.idf),
      terms: set.terms.map((table) => ({
        ...table,
        spellings: expand(Int32Array, table.spellings),
        columns: expand(Int32Array, table.columns),
      })),
    })),
    members: stored.members.map(({ model, ...member }) => ({
      ...member,
      model:
        model.kind === 'linear'
          ? { ...model, weights: model.weights.map((vector) => expand(Float32Array, vector)) }
          : model,
    })),
  };
}
