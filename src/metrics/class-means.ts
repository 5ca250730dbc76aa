// Scores that are a mean over the classes, and what their intervals must allow for.

import { total } from '../support/arrays.js';
import { classesGiven, classesSeen, share, sumOverClasses } from './tally.js';
import type { Classes, Interval, Tally } from './types.js';

type ClassScore = (tally: Tally, label: number) => number;

/** Over the classes that have rows or predictions, as in scikit-learn. */
export const macroMean =
  (scoreOf: ClassScore, countOf = classesSeen) =>
  (tally: Tally): number =>
    share(
      sumOverClasses(tally, (label) => scoreOf(tally, label)),
      countOf(tally),
    );

export const weightedMean =
  (scoreOf: ClassScore) =>
  (tally: Tally): number =>
    share(
      sumOverClasses(tally, (label) => scoreOf(tally, label) * tally.rows[label]),
      tally.own,
    );

/** F1 is 2J / (1 + J), where J is the share right among a class's m rows and predictions. Few of them bias it down. */
export function f1Bias({ rows, predicted, right }: Tally, label: number): number {
  const m = rows[label] + predicted[label] - right[label];
  const j = (right[label] + 0.5) / (m + 1);
  return rows[label] === 0 ? 0 : (2 * j * (1 - j)) / ((1 + j) ** 3 * m);
}

/**
 * Widens the interval of a mean over `averaged` classes by what the rows cannot tell: each class that was not
 * `judged` may score anything from `floor` to 1. A class that the model cannot give scores 0, unless `isRanked`.
 */
export const overAllClasses =
  (
    averaged: (tally: Tally) => number,
    judged: (tally: Tally) => number,
    { floor = 0, isRanked = false, bias = (() => 0) as ClassScore } = {},
  ) =>
  ([low, high]: Interval, tally: Tally, { count, testOnly = [] }: Classes): Interval => {
    const unjudged = count - judged(tally);
    const biases = sumOverClasses(tally, (label) => bias(tally, label));
    const never = isRanked ? 0 : testOnly.filter((label) => tally.predicted[label] === 0).length;
    // Precision judges only the classes that were given, so the impossible ones are among its unjudged.
    const most = high * averaged(tally) + biases + unjudged - (judged === classesGiven ? never : 0);
    return [(low * averaged(tally) + floor * unjudged) / count, Math.min(most, count - never) / count];
  };

/** Weighted F1 is the sum of 2 p^2 q / (p + q), for shares p and guesses q. It peaks where q = c p^1.5 - p, or 0. */
export function weightedF1Guesses(shares: readonly number[]): number[] {
  for (let guessed = shares.filter((share) => share > 0).sort((a, b) => b - a); ; guessed = guessed.slice(0, -1)) {
    const c = (1 + total(guessed)) / total(guessed.map((share) => share ** 1.5));
    if (c * Math.sqrt(guessed[guessed.length - 1]) >= 1) return shares.map((p) => Math.max(0, c * p ** 1.5 - p));
  }
}
