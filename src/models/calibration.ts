// Platt scaling (Platt 1999; Lin, Lin and Weng 2007): P(class) = sigmoid(slope * margin + shift).
// Past two classes each has its own sigmoid against the rest, and the probabilities are scaled to sum to 1.

import { marksAbsence } from '../predict/decisions/absent-classes.js';
import type { Calibration } from '../predict/decisions/calibration.js';
import { bounded, softplus } from '../predict/decisions/calibration.js';
import { MIN_ROWS_TO_TUNE } from './label-thresholds.js';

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

/** A sigmoid for each label, given the rows that have it. A rare label takes the median of the others'. */
export function fitLabelCalibration(
  columns: readonly Float32Array[],
  members: readonly (readonly number[])[],
): Calibration {
  const fit = (label: number): Calibration[number] => {
    const targets = new Int32Array(columns[label].length);
    for (const row of members[label]) targets[row] = 1;
    return fitCalibration(columns[label], targets)[0];
  };
  const fitted = members.map(({ length }, label) => (length >= MIN_ROWS_TO_TUNE ? fit(label) : undefined));
  const common = fitted.filter((own) => own !== undefined);
  const median = (part: 'slope' | 'shift'): number =>
    common.map((own) => own[part]).sort((a, b) => a - b)[common.length >> 1];
  const usual = common.length > 0 ? { slope: median('slope'), shift: median('shift') } : undefined;
  return fitted.map((own, label) => own ?? usual ?? fit(label));
}
