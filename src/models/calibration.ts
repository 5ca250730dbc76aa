// Platt scaling (Platt 1999; Lin, Lin and Weng 2007): P(class) = sigmoid(slope * margin + shift).
// Past two classes each has its own sigmoid against the rest, and the probabilities are scaled to sum to 1.

import { marksAbsence } from '../predict/decisions/absent-classes.js';
import type { Calibration } from '../predict/decisions/calibration.js';
import { bounded, softplus } from '../predict/decisions/calibration.js';
import type { Predictions } from '../predict/decisions/predictions.js';

/** Newton's method with backtracking, towards targets that stop short of 0 and 1. */
function fitSigmoid(margins: Float64Array, isMember: (row: number) => boolean): Calibration[number] {
  const members = margins.filter((_, row) => isMember(row)).length;
  const others = margins.length - members;
  const targets = margins.map((_, row) => (isMember(row) ? (members + 1) / (members + 2) : 1 / (others + 2)));
  const lossAt = (slope: number, shift: number): number =>
    margins.reduce(
      (sum, margin, row) => sum + softplus(slope * margin + shift) - targets[row] * (slope * margin + shift),
      0,
    );

  let slope = 0;
  let shift = Math.log((members + 1) / (others + 1));
  let loss = lossAt(slope, shift);
  for (let iteration = 0; iteration < 100; iteration++) {
    // The gradient g and Hessian h, in the slope a and the shift b.
    let [ga, gb, haa, hab, hbb] = [0, 0, 1e-9, 0, 1e-9];
    margins.forEach((margin, row) => {
      const p = 1 / (1 + Math.exp(-slope * margin - shift));
      ga += (p - targets[row]) * margin;
      gb += p - targets[row];
      haa += p * (1 - p) * margin * margin;
      hab += p * (1 - p) * margin;
      hbb += p * (1 - p);
    });
    const determinant = haa * hbb - hab * hab;
    const [da, db] = [(hab * gb - hbb * ga) / determinant, (hab * ga - haa * gb) / determinant];
    if (!(-(ga * da + gb * db) > 1e-10 * loss)) break;
    let step = 1;
    let next = lossAt(slope + da, shift + db);
    while (next >= loss && step > 1e-10) {
      step /= 2;
      next = lossAt(slope + step * da, shift + step * db);
    }
    if (next >= loss) break;
    [slope, shift, loss] = [slope + step * da, shift + step * db, next];
  }
  return { slope, shift };
}

/** `margins` must come from models that were not fitted to these rows. */
export function fitCalibration(margins: Float32Array, labels: Int32Array): Calibration {
  const width = margins.length / labels.length;
  return Array.from({ length: width }, (_, output) => {
    const rows = [...labels.keys()].filter((row) => !marksAbsence(margins[row * width + output]));
    return fitSigmoid(
      Float64Array.from(rows, (row) => bounded(margins[row * width + output])),
      (index) => labels[rows[index]] === (width === 1 ? 1 : output),
    );
  });
}

/** An even sample of rows with about this many margins settles one or two numbers. */
const MAX_MARGINS = 300_000;

export function evenSample({ predicted, margins }: Predictions): number[] {
  const stride = Math.ceil(margins.length / MAX_MARGINS);
  return [...predicted.keys()].filter((row) => row % stride === 0);
}
