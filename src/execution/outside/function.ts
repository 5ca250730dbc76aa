import type { Classifier, OutsideRow, Training } from '../../models/outside.js';
import { within } from '../../support/time-limit.js';

/** Fits a user's function and has it predict. Throws if it does not keep to its contract. */
export async function callFit(
  fit: unknown,
  training: Training<unknown>,
  rows: readonly OutsideRow[],
): Promise<readonly unknown[]> {
  if (typeof fit !== 'function') throw new Error('it exports no function named fit');
  const classifier: Partial<Classifier> | undefined = await fit(training);
  if (typeof classifier?.predict !== 'function')
    throw new Error('fit must give an object with a function named predict');
  const answers = await classifier.predict(rows);
  if (!Array.isArray(answers)) throw new Error('predict must give an array, with a prediction for each row');
  return answers;
}

/** A function in this process cannot be ended, only no longer waited for. */
export function withinSeconds<T>(work: Promise<T>, seconds: number | undefined): Promise<T> {
  return seconds === undefined ? work : within(1000 * seconds, work, `it passed its timeout of ${seconds} s`);
}
