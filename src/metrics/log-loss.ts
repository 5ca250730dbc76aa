import { kernels } from '../kernels/kernels.js';
import { MAX_LOSS } from './margin-influences.js';

const STEPS_PER_UNIT = 32;
const LAST_STEP = 40 * STEPS_PER_UNIT;

/** The cubic Taylor series of ln(1 + exp(-x)) at each step, good to 1e-8; zero at the last. */
function tabulate(): Float64Array {
  const table = new Float64Array(4 * (LAST_STEP + 1));
  const h = 1 / STEPS_PER_UNIT;
  for (let step = 0; step < LAST_STEP; step++) {
    const odds = Math.exp(-step * h);
    const p = odds / (1 + odds);
    table[4 * step] = Math.log1p(odds);
    table[4 * step + 1] = -p * h;
    table[4 * step + 2] = (p * (1 - p) * h * h) / 2;
    table[4 * step + 3] = (-p * (1 - p) * (1 - 2 * p) * h * h * h) / 6;
  }
  return table;
}

const SERIES = tabulate();

/**
 * The mean of ln(1 + exp(-z)) = max(-z, 0) + ln(1 + exp(-|z|)), with z the log-odds of each row's true class.
 * A table takes the place of exp and log, which would cost more than all the other metrics together.
 */
export function logLoss(labels: Int32Array, logOdds: Float32Array, classCount: number): number {
  const table = { series: SERIES, stepsPerUnit: STEPS_PER_UNIT, lastStep: LAST_STEP, largest: MAX_LOSS };
  return kernels.totalLogLoss({ rows: labels.length, labels, logOdds, classes: classCount, ...table }) / labels.length;
}
