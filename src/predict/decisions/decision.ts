import { NEVER } from './absent-classes.js';
import type { Calibration } from './calibration.js';
import { calibrate } from './calibration.js';
import { chooseLabels, type LabelRule } from './label-lists.js';
import { fillLogOdds } from './log-odds.js';
import { fromCumulative, fromRegression } from './order.js';
import type { Predictions } from './predictions.js';
import type { Rule } from './rules.js';
import { applyRule } from './rules.js';

/** How a model's margins become predictions of the data's classes. Plain data. */
export interface Decision {
  readonly classCount: number;
  /** The classes that had training rows. The model knows only these, numbered from 0. */
  readonly present: readonly number[];
  readonly probabilistic: boolean;
  readonly calibration: Calibration | null;
  /** The calibration reads each class's log-odds against the rest, and not its margin. From format 2. */
  readonly onLogOdds?: boolean;
  /** Tuned thresholds: added to the margins to pick the class, but not to the scores. */
  readonly offsets: readonly number[] | null;
  /** Each class is a yes-or-no problem of its own, with its own margin. From format 2. */
  readonly multiLabel?: Omit<LabelRule, 'offsets'>;
  /** From format 3. The model gives a value on this scale of the present classes; or a margin for each "more than k". */
  readonly regression?: readonly number[];
  readonly cumulative?: boolean;
  /** From format 3. It picks the class, in place of the largest margin. */
  readonly rule?: Rule;
}

/** How many margins a row has. */
export const widthFor = (classCount: number): number => (classCount === 2 ? 1 : classCount);

/** The margins of a model that knows only the classes `present`, among all the classes. */
export function forAllClasses(
  own: Float32Array,
  { classCount, present, regression, cumulative }: Decision,
): Float32Array {
  const margins = regression ? fromRegression(own, regression) : cumulative ? fromCumulative(own, present.length) : own;
  if (present.length === classCount) return margins;
  if (classCount === 2) return margins.map(() => (present[0] === 0 ? NEVER : -NEVER));
  const width = widthFor(present.length);
  const rows = margins.length / width;
  const all = new Float32Array(rows * classCount).fill(NEVER);
  for (let row = 0; row < rows; row++) {
    for (let at = 0; at < present.length; at++) {
      all[row * classCount + present[at]] = width === 1 ? (at - 0.5) * margins[row] : margins[row * width + at];
    }
  }
  return all;
}

/** The class with the largest margin; of equal ones, the first. */
function largest(margins: Float32Array, classCount: number, offsets: Float64Array): Uint16Array {
  const predicted = new Uint16Array(margins.length / widthFor(classCount));
  if (classCount === 2) {
    const threshold = offsets[0] - offsets[1];
    for (let row = 0; row < predicted.length; row++) predicted[row] = Number(margins[row] > threshold);
    return predicted;
  }
  for (let row = 0; row < predicted.length; row++) {
    let highest = Number.NEGATIVE_INFINITY;
    for (let label = 0; label < classCount; label++) {
      const margin = margins[row * classCount + label] + offsets[label];
      if (margin <= highest) continue;
      highest = margin;
      predicted[row] = label;
    }
  }
  return predicted;
}

/** What a calibration is fitted to, and applied to. */
export function calibrationInput(
  margins: Float32Array,
  { classCount, onLogOdds }: Pick<Decision, 'classCount' | 'onLogOdds'>,
): Float32Array {
  if (!onLogOdds) return margins;
  const logOdds = margins.slice();
  fillLogOdds(margins, classCount, logOdds);
  return logOdds;
}

/** Each label's margins, as log-odds if there is a calibration. */
export function calibratedByLabel(
  calibration: Calibration | null,
  columns: readonly Float32Array[],
): readonly Float32Array[] {
  return calibration ? columns.map((column, label) => calibrate([calibration[label]], column)) : columns;
}

/** For multi-label data, from each label's margins. `chooseLabels` tells which are kept. */
export function decideLabels(
  { calibration, offsets, probabilistic, multiLabel }: Decision,
  columns: readonly Float32Array[],
  kept = columns.length,
  alsoKept?: (row: number) => readonly number[],
): Predictions {
  const rule = { atLeastOne: false, topK: null, ...multiLabel, offsets };
  return {
    ...chooseLabels(calibratedByLabel(calibration, columns), rule, kept, alsoKept),
    probabilistic: probabilistic || calibration !== null,
  };
}

export function decide(decision: Decision, modelMargins: Float32Array): Predictions {
  const { classCount } = decision;
  if (decision.multiLabel) {
    const column = (_: unknown, label: number): Float32Array =>
      new Float32Array(modelMargins.length / classCount).map((_, row) => modelMargins[row * classCount + label]);
    return decideLabels(decision, Array.from({ length: classCount }, column));
  }
  return decideClasses(decision, forAllClasses(modelMargins, decision));
}

/** From a margin for every class. */
export function decideClasses(decision: Omit<Decision, 'present'>, plain: Float32Array): Predictions {
  const { classCount, calibration, offsets, rule } = decision;
  const margins = calibration ? calibrate(calibration, calibrationInput(plain, decision)) : plain;
  return {
    predicted: rule
      ? applyRule(rule, margins, classCount)
      : largest(margins, classCount, offsets ? Float64Array.from(offsets) : new Float64Array(classCount)),
    margins,
    probabilistic: decision.probabilistic || calibration !== null,
  };
}
