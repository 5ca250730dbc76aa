import type { TrainingSet } from '../features/matrix.js';

const results = new WeakMap<TrainingSet, Map<string, unknown>>();

/** Does a piece of work once for all the models that are fitted to the same training set. */
export function once<T>(training: TrainingSet, key: string, work: () => T): T {
  const known = results.get(training) ?? new Map<string, unknown>();
  results.set(training, known);
  if (!known.has(key)) known.set(key, work());
  return known.get(key) as T;
}
