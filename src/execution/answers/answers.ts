// What an outside model says of some rows, as our predictions.

import type { Labelling } from '../../data/dataset.js';
import { membersOf } from '../../data/labels.js';
import { labelKey } from '../../io/labels/keys.js';
import type { Predictions } from '../../predict/decisions/predictions.js';
import { highest, total } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { isMapping } from '../../support/mapping.js';
import { counted, listed, quoted } from '../../support/wording.js';
import type { Target } from '../../targets/common/target.js';
import { targetOf } from '../../targets/kinds.js';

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

/** Throws InputError if there is no such class. */
export function classNamed(written: unknown, what: string, find: ClassFinder, classes: readonly string[]): number {
  const label = find(written);
  if (label !== undefined) return label;
  throw new InputError(`${what} ${quoted(String(written))}, which is no class. The classes are ${listed(classes)}.`);
}

/**
 * What stands for a row's reply that is no class, so that it counts as wrong: the commonest class that is not the row's
 * own. Where a row can have several, it is none, unless that would be right.
 */
export function wrongAnswers({ labels, ...data }: Labelling): (row: number) => number[] {
  const target = targetOf(data);
  const sizes = membersOf(labels, target).map(({ length }) => length);
  const commonest = highest([...sizes.keys()], (label) => sizes[label], 2);
  return (row) => {
    const truth = target.classesIn(labels[row]);
    return !target.isExclusive && truth.length > 0 ? [] : [commonest[Number(truth[0] === commonest[0])]];
  };
}

export const isProbability = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value <= MAX_PROBABILITY;

/**
 * Fills in one row's unknown probabilities, which are NaN. Where a row has one class, they share what the others leave:
 * a class that a model did not score is not one that it ruled out.
 */
export function shareRemainder(chances: Float64Array, isExclusive: boolean): void {
  const known = chances.filter((chance) => !Number.isNaN(chance));
  const each = isExclusive ? Math.max(0, 1 - total([...known])) / (chances.length - known.length) : 0;
  chances.set(chances.map((chance) => (Number.isNaN(chance) ? each : chance)));
}

/** Throws unless there is a `{ label, scores? }` for each row. */
export function readAnswers(answers: unknown, rows: number, classes: readonly string[], target: Target): Predictions {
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
    if (!target.isExclusive && !Array.isArray(answer.label))
      return refuse('has no list of labels, as in {"label": ["a", "b"]}');
    given.push(
      (target.isExclusive ? [answer.label] : (answer.label as unknown[])).map((label) =>
        classOf(label, 'has the label'),
      ),
    );
    if (!chances) continue;
    const { scores } = answer;
    if (!isMapping(scores)) return refuse('has no scores that map classes to probabilities, and others have');
    const own = chances.subarray(row * classes.length, (row + 1) * classes.length).fill(Number.NaN);
    for (const [name, score] of Object.entries(scores)) {
      own[classOf(name, 'has a score for')] = isProbability(score)
        ? score
        : refuse(`has the score ${quoted(String(score))}, which is no probability`);
    }
    shareRemainder(own, target.isExclusive);
  }
  return target.fromAnswers(given, chances);
}
