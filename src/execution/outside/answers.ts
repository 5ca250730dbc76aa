// What an outside model says of some rows, as our predictions.

import { labelKey } from '../../io/labels/keys.js';
import { widthFor } from '../../predict/decisions/decision.js';
import { listRows, marginsKept } from '../../predict/decisions/label-lists.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { highest } from '../../support/arrays.js';
import { isMapping } from '../../support/mapping.js';
import { counted, listed, quoted } from '../../support/wording.js';

/** Keeps the logarithm of a probability of 0 finite. */
const MIN_PROBABILITY = 1e-300;
/** Some tools add a little to every probability. */
const MAX_PROBABILITY = 1.01;

export type ClassFinder = (written: unknown) => number | undefined;

/** By its exact name, else as a label in the data would be matched. `renames` are the data's. */
export function classFinder(classes: readonly string[], renames: Readonly<Record<string, unknown>> = {}): ClassFinder {
  const exact = new Map(classes.map((name, label) => [name, label]));
  const loose = new Map(classes.map((name, label) => [labelKey(name), label]));
  for (const [from, to] of Object.entries(renames)) {
    const label = to === null ? undefined : loose.get(labelKey(String(to)));
    if (label !== undefined && !loose.has(labelKey(from))) loose.set(labelKey(from), label);
  }
  return (written) =>
    typeof written === 'object' || written === undefined
      ? undefined
      : (exact.get(String(written)) ?? loose.get(labelKey(String(written))));
}

export const isProbability = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= MAX_PROBABILITY;

/** `chances` has a probability for each row and class; without them, the predictions are bare labels. */
export function predictionsFrom(predicted: Uint16Array, chances: Float64Array | null, classCount: number): Predictions {
  const margins = new Float32Array(predicted.length * widthFor(classCount));
  const scoreOf = (row: number, label: number): number =>
    chances ? Math.log(Math.max(MIN_PROBABILITY, chances[row * classCount + label])) : Number(predicted[row] === label);
  for (let row = 0; row < predicted.length; row++) {
    if (classCount === 2) margins[row] = scoreOf(row, 1) - scoreOf(row, 0);
    else for (let label = 0; label < classCount; label++) margins[row * classCount + label] = scoreOf(row, label);
  }
  return { predicted, margins, probabilistic: chances !== null, ...(!chances && { isBare: true }) };
}

/** The same for multi-label data, where each row was given a list. */
export function listedFrom(
  given: readonly (readonly number[])[],
  chances: Float64Array | null,
  classCount: number,
): Predictions {
  const logOdds = (chance: number): number =>
    Math.log(Math.max(MIN_PROBABILITY, chance)) - Math.log(Math.max(MIN_PROBABILITY, 1 - chance));
  const everyLabel = [...new Array(classCount).keys()];
  const listed = listRows(given.length, (row) => {
    const marginOf = (label: number): number => (chances ? logOdds(chances[row * classCount + label]) : 1);
    const own = [...new Set(given[row])].sort((a, b) => marginOf(b) - marginOf(a));
    const highestFirst = chances ? highest(everyLabel, marginOf, marginsKept(classCount)) : [];
    const labels = [...new Set([...own, ...highestFirst])];
    return { top: highestFirst[0] ?? own[0] ?? 0, labels, margins: labels.map(marginOf), given: own.length };
  });
  return { ...listed, probabilistic: chances !== null, ...(!chances && { isBare: true }) };
}

/** Throws unless there is a `{ label, scores? }` for each row. */
export function readAnswers(
  answers: unknown,
  rows: number,
  classes: readonly string[],
  isMultiLabel = false,
): Predictions {
  if (!Array.isArray(answers)) throw new Error('it gave no list of predictions');
  if (answers.length !== rows)
    throw new Error(`it gave ${counted(answers.length, 'prediction')} for ${counted(rows, 'row')}`);
  const find = classFinder(classes);
  const given: number[][] = [];
  const chances = answers.some((answer) => answer?.scores) ? new Float64Array(rows * classes.length) : null;
  for (const [row, answer] of (answers as ({ label?: unknown; scores?: unknown } | null)[]).entries()) {
    const refuse = (problem: string): never => {
      throw new Error(`its prediction ${row + 1} ${problem}`);
    };
    const classOf = (written: unknown, what: string): number =>
      find(written) ??
      refuse(`${what} ${quoted(String(written))}, which is no class. The classes are ${listed(classes, 6)}`);
    if (answer?.label === undefined) return refuse('has no label. Each must be as in {"label": "spam"}');
    if (isMultiLabel && !Array.isArray(answer.label))
      return refuse('has no list of labels, as in {"label": ["a", "b"]}');
    given.push(
      (isMultiLabel ? (answer.label as unknown[]) : [answer.label]).map((label) => classOf(label, 'has the label')),
    );
    if (!chances) continue;
    const { scores } = answer;
    if (!isMapping(scores)) return refuse('has no scores that map classes to probabilities, and others have');
    for (const [name, score] of Object.entries(scores)) {
      chances[row * classes.length + classOf(name, 'has a score for')] = isProbability(score)
        ? score
        : refuse(`has the score ${quoted(String(score))}, which is no probability`);
    }
  }
  return isMultiLabel
    ? listedFrom(given, chances, classes.length)
    : predictionsFrom(Uint16Array.from(given.flat()), chances, classes.length);
}
