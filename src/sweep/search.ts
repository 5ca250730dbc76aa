// A search only decides which trial is scored on which fold. What a fold is, and how it is scored, is the caller's.

import type { Search } from '../experiment/experiment.js';
import type { PlannedTrial } from '../experiment/plan.js';
import { bestFirst } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import { goalOf } from '../models/common-options.js';

export interface Proposal {
  readonly trial: PlannedTrial;
  readonly fold: number;
}

/** null where the metric does not apply. */
export type FoldScore = number | null | 'failed';

export interface SearchProblem {
  readonly trials: readonly PlannedTrial[];
  readonly folds: number;
  readonly search: Search;
  readonly metric: Metric;
  score(proposals: readonly Proposal[]): Promise<FoldScore[]>;
  /** Called with the trials that halving drops. */
  eliminate?(trials: readonly PlannedTrial[]): void;
}

/** How many folds the remaining trials have been scored on after each round. Halving doubles it: 1, 2, 4, all. */
function roundEnds(search: Search, folds: number): number[] {
  const ends: number[] = [];
  if (search.method === 'halving') for (let end = 1; end < folds; end *= 2) ends.push(end);
  return [...ends, folds];
}

/** Halving never leaves fewer than this, so that its winner has rivals to be measured against. */
const MIN_SURVIVORS = 3;

function survivorCount(search: Search, trials: number): number {
  return search.method === 'halving'
    ? Math.min(trials, Math.max(MIN_SURVIVORS, Math.round(trials / search.factor)))
    : trials;
}

/** The first trial of each entry of `models`, in the order given. */
export function leadersOf(ranked: readonly PlannedTrial[]): PlannedTrial[] {
  const led = new Set<string>();
  return ranked.filter(({ entries, params }) => {
    const before = led.size;
    for (const entry of entries) led.add(JSON.stringify([entry, goalOf(params.model)]));
    return led.size > before;
  });
}

/** How many fits a search makes if none fails. */
export function countFits(search: Search, trials: readonly PlannedTrial[], folds: number): number {
  const leaders = leadersOf(trials).length;
  let [remaining, start, fits] = [trials.length, 0, 0];
  for (const end of roundEnds(search, folds)) {
    fits += remaining * (end - start);
    [remaining, start] = [Math.max(leaders, survivorCount(search, remaining)), end];
  }
  return fits;
}

function meanScore(foldScores: readonly FoldScore[]): number | null {
  const scores = foldScores.filter((result) => typeof result === 'number');
  return scores.length > 0 ? scores.reduce((sum, score) => sum + score) / scores.length : null;
}

/**
 * Returns the trials that were scored on every fold, best first.
 *
 * Halving (Jamieson and Talwalkar, 2016) spends folds here, and not training rows: fewer rows would favour the more
 * regularised trials, whereas these fits are the grid's own. Each entry's leader goes on, so every model has a finalist.
 */
export async function runSearch({
  trials,
  folds,
  search,
  metric,
  score,
  eliminate,
}: SearchProblem): Promise<PlannedTrial[]> {
  const foldScores = new Map(trials.map((trial) => [trial, [] as FoldScore[]]));
  const foldScoresOf = (trial: PlannedTrial): FoldScore[] => foldScores.get(trial) as FoldScore[];
  let remaining = trials;
  let ranked: PlannedTrial[] = [];
  let start = 0;
  for (const end of roundEnds(search, folds)) {
    const round = Array.from({ length: end - start }, (_, offset) => start + offset);
    const proposals = remaining.flatMap((trial) => round.map((fold) => ({ trial, fold })));
    for (const [index, result] of (await score(proposals)).entries()) foldScoresOf(proposals[index].trial).push(result);
    ranked = remaining
      .filter((trial) => !foldScoresOf(trial).includes('failed'))
      .map((trial) => ({ trial, mean: meanScore(foldScoresOf(trial)) }))
      .sort((a, b) => bestFirst(metric, a.mean, b.mean))
      .map(({ trial }) => trial);
    if (end === folds) break;

    // Folds that the metric could not score, such as AUC on one class, are no ground to drop a trial.
    const isScored = ranked.some((trial) => meanScore(foldScoresOf(trial)) !== null);
    const survivors = new Set(isScored ? leadersOf(ranked) : ranked);
    for (const trial of ranked) if (survivors.size < survivorCount(search, ranked.length)) survivors.add(trial);
    eliminate?.(ranked.filter((trial) => !survivors.has(trial)));
    remaining = remaining.filter((trial) => survivors.has(trial));
    start = end;
  }
  return ranked;
}
