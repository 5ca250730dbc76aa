import { type Random, randomStream, shuffle } from '../support/random.js';
import type { TrainingSet } from './matrix.js';
import { RESAMPLING_DEFAULTS, type Resampling } from './options.js';
import { smote } from './smote.js';

function rowsByClass({ labels, classCount }: Pick<TrainingSet, 'labels' | 'classCount'>): Int32Array[] {
  const sizes = new Int32Array(classCount);
  for (let row = 0; row < labels.length; row++) sizes[labels[row]]++;
  const byClass = Array.from(sizes, (size) => new Int32Array(size));
  for (let row = labels.length - 1; row >= 0; row--) byClass[labels[row]][--sizes[labels[row]]] = row;
  return byClass;
}

function drawn(rows: Int32Array, count: number, random: Random): Int32Array {
  const draws = new Int32Array(Math.max(0, count));
  for (let index = 0; index < draws.length; index++) draws[index] = rows[Math.floor(random() * rows.length)];
  return draws;
}

function addTo(weights: Float32Array, rows: Int32Array, amount: number): void {
  for (let index = 0; index < rows.length; index++) weights[rows[index]] += amount;
}

/** Evens out the classes of rows that each have weight 1. Copies are whole-number weights; only SMOTE adds rows. */
export function resample(training: TrainingSet, resampling: Resampling, seed: number): TrainingSet {
  if (resampling === 'none') return training;
  const written = typeof resampling === 'string' ? { type: resampling } : resampling;
  const { type, ratio, neighbours } = { ...RESAMPLING_DEFAULTS, ...written };
  const random = randomStream(seed, 'resample', type);
  const byClass = rowsByClass(training);
  const sizes = byClass.map((rows) => rows.length);
  const weights = training.weights.slice();

  if (type === 'undersample') {
    const most = Math.round(Math.min(...sizes) / ratio);
    for (const rows of byClass) addTo(weights, shuffle(rows, random).subarray(most), -1);
    return { ...training, weights };
  }
  const least = Math.round(Math.max(...sizes) * ratio);
  const parents = byClass.map((rows) => drawn(rows, least - rows.length, random));
  if (type === 'smote') return smote(training, byClass, parents, neighbours, random);
  for (const rows of parents) addTo(weights, rows, 1);
  return { ...training, weights };
}

/** The same draw as `resample` makes, as rows that are repeated or left out. Not for SMOTE, which needs features. */
export function resampledRows(
  rows: Int32Array,
  allLabels: Int32Array,
  resampling: Resampling,
  seed: number,
): Int32Array {
  if (resampling === 'none') return rows;
  const present = [...new Set(rows.map((row) => allLabels[row]))].sort((a, b) => a - b);
  const labels = rows.map((row) => present.indexOf(allLabels[row]));
  const unweighted = { labels, classCount: present.length, weights: new Float32Array(rows.length).fill(1) };
  const { weights } = resample(unweighted as TrainingSet, resampling, seed);
  return Int32Array.from([...rows].flatMap((row, index) => new Array<number>(weights[index]).fill(row)));
}
