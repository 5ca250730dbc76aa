// A model that uses the order has no intercept for each class, so one temperature cannot make its margins true
// probabilities. This also fits a shift for each class (Alexandari, Kundaje and Shrikumar 2020).

import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import type { Likelihood } from '../common/likelihood.js';
import { fittedPlaces, maximise } from '../common/likelihood.js';
import { fitClassScale } from '../single-label/confidence.js';

/** The work for a row grows with the square of the classes. */
const MAX_CLASSES = 50;
/** As many rows of each class, with nothing known of them, keep a rare class's shift finite. */
const PRIOR_ROWS = 0.5;

export function fitOrderedScale(labels: Int32Array, predictions: Predictions, count: number): ConfidenceScale {
  const plain = fitClassScale(labels, predictions, count);
  if (count === 2 || count > MAX_CLASSES) return plain;
  const marginsOf = (row: number): Float32Array => predictions.margins.subarray(row * count, (row + 1) * count);
  const known = [...labels.keys()].filter((row) => !marksAbsence(marginsOf(row)[labels[row]]));
  const rows = fittedPlaces(known, count * count);
  // The slope comes last.
  const gradient = new Float64Array(count + 1);
  const likelihood: Likelihood = (parameters, observe) => {
    const add = (margins: Float32Array, label: number, times: number): void => {
      let top = -Infinity;
      for (let own = 0; own < count; own++) {
        gradient[own] = marksAbsence(margins[own]) ? -Infinity : parameters[count] * margins[own] + parameters[own];
        top = Math.max(top, gradient[own]);
      }
      const lead = gradient[label] - top;
      let [sum, mean] = [0, 0];
      for (let own = 0; own < count; own++) {
        gradient[own] = Math.exp(gradient[own] - top);
        sum += gradient[own];
        mean += gradient[own] * margins[own];
      }
      for (let own = 0; own < count; own++) gradient[own] = Number(own === label) - gradient[own] / sum;
      gradient[count] = margins[label] - mean / sum;
      observe(lead - Math.log(sum), gradient, times);
    };
    for (const row of rows) add(marginsOf(row), labels[row], 1);
    for (let label = 0; label < count; label++) add(new Float32Array(count), label, PRIOR_ROWS);
  };
  const { parameters } = maximise(likelihood, new Float64Array(count + 1).fill(plain.slope, count));
  return { slope: parameters[count], shift: 0, shifts: [...parameters.subarray(0, count)] };
}
