import { marksAbsence } from './absent-classes.js';

export type Calibration = readonly { readonly slope: number; readonly shift: number }[];

/** Margins are cut off here, so that a few extreme rows cannot swamp a fit. */
const MAX_MARGIN = 1e4;

export const bounded = (margin: number): number => Math.max(-MAX_MARGIN, Math.min(MAX_MARGIN, margin));
export const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** Log-odds for two classes; otherwise log-probabilities, plus a constant. */
export function calibrate(calibration: Calibration, margins: Float32Array): Float32Array {
  return margins.map((margin, index) => {
    if (marksAbsence(margin)) return margin;
    const { slope, shift } = calibration[index % calibration.length];
    const logOdds = slope * bounded(margin) + shift;
    return calibration.length === 1 ? logOdds : -softplus(-logOdds);
  });
}
