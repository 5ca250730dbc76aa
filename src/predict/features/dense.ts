// The plain form of the work on dense rows, which the kernels must match to the bit.
import type { DenseRows } from './matrix.js';

/** Each row's dot product with each of `others`, row by row. */
export type DenseProducts = (rows: DenseRows, others: DenseRows) => Float32Array;

export const paddedWidth = (dimensions: number): number => Math.ceil(dimensions / 4) * 4;

export const denseCount = ({ values, width }: DenseRows): number => values.length / width;

export function denseSlice({ values, width }: DenseRows, from: number, to: number): DenseRows {
  return { width, values: values.subarray(from * width, to * width) };
}

/** The features of some rows: their vectors, times a weight. `values` is room for them, and must be all zeros. */
export function weightVectors(
  vectors: Float32Array,
  dimensions: number,
  rows: Int32Array,
  weight: number,
  values: Float32Array = new Float32Array(rows.length * paddedWidth(dimensions)),
): DenseRows {
  const width = paddedWidth(dimensions);
  for (let index = 0; index < rows.length; index++) {
    const [from, to] = [rows[index] * dimensions, index * width];
    for (let at = 0; at < dimensions; at++) values[to + at] = weight * vectors[from + at];
  }
  return { width, values };
}

/** The dense columns' part of each weight vector. */
export function denseWeights(weights: readonly Float32Array[], width: number): DenseRows {
  const values = new Float32Array(weights.length * width);
  for (const [index, vector] of weights.entries()) values.set(vector.subarray(vector.length - width), index * width);
  return { width, values };
}

const { fround } = Math;

function dot(left: Float32Array, from: number, right: Float32Array, start: number, width: number): number {
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let i = from, j = start; i < from + width; i += 4, j += 4) {
    a = fround(a + fround(left[i] * right[j]));
    b = fround(b + fround(left[i + 1] * right[j + 1]));
    c = fround(c + fround(left[i + 2] * right[j + 2]));
    d = fround(d + fround(left[i + 3] * right[j + 3]));
  }
  return fround(a + c) + fround(b + d);
}

export const plainProducts: DenseProducts = (rows, others) => {
  const { width } = rows;
  const count = denseCount(others);
  const products = new Float32Array(denseCount(rows) * count);
  for (let at = 0; at < products.length; at++) {
    products[at] = dot(rows.values, Math.floor(at / count) * width, others.values, (at % count) * width, width);
  }
  return products;
};
