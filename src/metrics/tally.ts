import type { ConfusionCell, Outcome, Tally } from './types.js';

export interface ClassMetrics {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** Rows of this class. */
  readonly rows: number;
  /** Rows given this class. */
  readonly predicted: number;
}

/** 0/0 is 0, as in scikit-learn. */
export const share = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

export function emptyTally(classCount: number, keepsCells = false): Tally {
  const [rows, predicted, right] = [0, 1, 2].map(() => new Float64Array(classCount));
  const sums = { texts: 0, exact: 0, rightTops: 0, own: 0, given: 0, hits: 0, f1s: 0 };
  return { rows, predicted, right, ...sums, ...(keepsCells && { cells: new Map() }) };
}

/** Adds to the sums over rows, for a row with so many classes of its own, given, and both. */
export function addMatch(tally: Tally, own: number, given: number, right: number, weight: number): void {
  if (right === own && right === given) tally.exact += weight;
  tally.own += weight * own;
  tally.given += weight * given;
  tally.hits += weight * right;
  tally.f1s += weight * share(2 * right, own + given);
}

/** A negative weight takes rows away. */
export function addOutcome(tally: Tally, { truth, given, top }: Outcome, weight: number): void {
  let right = 0;
  for (const label of truth) tally.rows[label] += weight;
  for (let at = 0; at < given.length; at++) {
    tally.predicted[given[at]] += weight;
    if (!truth.includes(given[at])) continue;
    tally.right[given[at]] += weight;
    right++;
  }
  tally.texts += weight;
  if (truth.includes(top)) tally.rightTops += weight;
  addMatch(tally, truth.length, given.length, right, weight);
  const cell = truth[0] * tally.rows.length + top;
  tally.cells?.set(cell, (tally.cells.get(cell) ?? 0) + weight);
}

export const cellOutcome = (label: number, given: number): Outcome => ({ truth: [label], given: [given], top: given });

export const isExact = ({ truth, given }: Outcome): boolean =>
  given.length === truth.length && Array.from(given).every((label) => truth.includes(label));

export function tallyOf(cells: Iterable<ConfusionCell>, classCount: number): Tally {
  const tally = emptyTally(classCount, true);
  for (const [label, given, rows] of cells) addOutcome(tally, cellOutcome(label, given), rows);
  return tally;
}

/** For each of some classes: a row of it that is right, one taken for the largest class, and the reverse. */
export function likelyOutcomes({ rows }: Tally, isWanted: (label: number) => boolean): Outcome[] {
  const [largest, second] = [...rows.keys()].sort((a, b) => rows[b] - rows[a]);
  return [...rows.keys()].filter(isWanted).flatMap((label) => {
    const rival = label === largest ? second : largest;
    return [cellOutcome(label, label), cellOutcome(label, rival), cellOutcome(rival, label)];
  });
}

export const precisionOf = ({ right, predicted }: Tally, label: number): number =>
  share(right[label], predicted[label]);
export const recallOf = ({ right, rows }: Tally, label: number): number => share(right[label], rows[label]);
export const f1Of = ({ right, rows, predicted }: Tally, label: number): number =>
  share(2 * right[label], rows[label] + predicted[label]);

export function sumOverClasses(tally: Tally, term: (label: number) => number): number {
  let sum = 0;
  for (let label = 0; label < tally.rows.length; label++) sum += term(label);
  return sum;
}

/** How many classes have rows, were given to rows, and either. */
export const classesWithRows = (tally: Tally): number =>
  sumOverClasses(tally, (label) => Number(tally.rows[label] > 0));
export const classesGiven = (tally: Tally): number =>
  sumOverClasses(tally, (label) => Number(tally.predicted[label] > 0));
export const classesSeen = (tally: Tally): number =>
  sumOverClasses(tally, (label) => Number(tally.rows[label] + tally.predicted[label] > 0));

export const scoreClasses = (tally: Tally): ClassMetrics[] =>
  Array.from(tally.rows, (rows, label) => ({
    precision: precisionOf(tally, label),
    recall: recallOf(tally, label),
    f1: f1Of(tally, label),
    rows,
    predicted: tally.predicted[label],
  }));
