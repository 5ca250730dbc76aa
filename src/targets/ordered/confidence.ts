// A model that uses the order tells where a row lies on the scale, and little of how likely each class is there. So one
// temperature cannot make its margins true probabilities, and each class also gets a line in the row's expected place.

import { marksAbsence } from '../../predict/decisions/absent-classes.js';
import type { ConfidenceScale } from '../../predict/decisions/confidence.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { expectations } from '../../predict/decisions/rules.js';
import type { Likelihood } from '../common/likelihood.js';
import { fittedPlaces, maximise } from '../common/likelihood.js';
import { fitClassScale } from '../single-label/confidence.js';

/** The work for a row grows with the square of the classes. */
const MAX_CLASSES = 50;
/** The weight of a normal prior that holds the fit to the one temperature, which matters only for a rare class. */
const PRIOR = 0.01;

export function fitOrderedScale(labels: Int32Array, predictions: Predictions, count: number): ConfidenceScale {
  const plain = fitClassScale(labels, predictions, count);
  if (count === 2 || count > MAX_CLASSES) return plain;
  const marginsOf = (row: number): Float32Array => predictions.margins.subarray(row * count, (row + 1) * count);
  const known = [...labels.keys()].filter((row) => !marksAbsence(marginsOf(row)[labels[row]]));
  const rows = fittedPlaces(known, count * count);
  const [places] = expectations(predictions.margins, [[...new Array(count).keys()]]);
  // Each class's shift, then each class's slope, and last the margins' slope.
  const last = 2 * count;
  const start = new Float64Array(last + 1).fill(plain.slope, last);
  const gradient = new Float64Array(last + 1);
  const likelihood: Likelihood = (parameters, observe) => {
    for (const row of rows) {
      const [margins, label] = [marginsOf(row), labels[row]];
      const logits = margins.map((margin, own) =>
        marksAbsence(margin)
          ? -Infinity
          : parameters[last] * margin + parameters[count + own] * places[row] + parameters[own],
      );
      const top = Math.max(...logits);
      const sum = logits.reduce((sum, logit) => sum + Math.exp(logit - top), 0);
      gradient[last] = 0;
      for (let own = 0; own < count; own++) {
        gradient[own] = Number(own === label) - Math.exp(logits[own] - top) / sum;
        gradient[count + own] = gradient[own] * places[row];
        gradient[last] += gradient[own] * margins[own];
      }
      observe(logits[label] - top - Math.log(sum), gradient, 1);
    }
    for (let at = 0; at < start.length; at++) {
      const offset = parameters[at] - start[at];
      // As two observations that pull either way, so that the prior also gives the steps their curvature.
      for (const side of [-1, 1])
        observe(-(offset ** 2) / 2, gradient.fill(0).fill(side - offset, at, at + 1), PRIOR / 2);
    }
  };
  const { parameters } = maximise(likelihood, start);
  const byPlace = Array.from({ length: count }, (_, own) => ({
    slope: parameters[count + own],
    shift: parameters[own],
  }));
  return { slope: parameters[last], shift: 0, byPlace };
}
