import { isBetter } from '../metrics/direction.js';
import type { Metric } from '../metrics/types.js';
import type { FitCounts, PublishedFigure, RunSummary } from './run/summary.js';

export const SUITE_FORMAT_VERSION = 1;

export interface SuiteRun {
  readonly dataset: string;
  /** Null if it failed, or the suite was stopped, before it was stored. */
  readonly id: string | null;
  readonly status: RunSummary['status'] | 'waiting';
  readonly error?: string;
  readonly metric: Metric;
  /** Where its scores are from: a test set that picked no trial, or the rows that ranked them. */
  readonly basis: 'test' | 'cv' | 'rankingTest';
  readonly rows: number;
  readonly trials: number;
  readonly report: string | null;
}

/** An entry under `models`, tuned on each data set. The lists follow `runs`. */
export interface SuiteModel {
  readonly model: string;
  readonly trials: readonly (string | null)[];
  readonly scores: readonly (number | null)[];
  /** Over the data sets that completed. Null if it lacks a score on one; the mean also if their metrics differ. */
  readonly meanScore: number | null;
  readonly meanRank: number | null;
}

/** `model` has the better mean rank. */
export interface SuitePair {
  readonly model: string;
  readonly other: string;
  readonly wins: number;
  readonly ties: number;
  readonly losses: number;
  /** Of Wilcoxon's signed-rank test. */
  readonly pValue: number;
  readonly holmPValue: number;
  /** Friedman's test, where there is one, and the corrected p-value are both below 0.05. */
  readonly differs: boolean;
}

/** One value of a swept option against its first, from trials that differ in that alone. */
export interface SuiteChoice {
  readonly option: string;
  readonly model: string | null;
  readonly value: string;
  readonly against: string;
  /** How many data sets swept it, and on how many it did better and worse. */
  readonly datasets: number;
  readonly better: number;
  readonly worse: number;
  /** Positive where it helped. */
  readonly leastGain: number;
  readonly mostGain: number;
}

export interface SuiteTables {
  readonly models: readonly SuiteModel[];
  readonly friedman: { readonly statistic: number; readonly pValue: number } | null;
  readonly pairs: readonly SuitePair[];
  readonly choices: readonly SuiteChoice[];
  readonly published: readonly (PublishedFigure & { readonly dataset: string })[];
}

/** What `run --json` and `show --json` print for a suite. */
export interface SuiteSummary extends SuiteTables {
  readonly formatVersion: typeof SUITE_FORMAT_VERSION;
  readonly id: string;
  readonly name: string;
  /** failed: some data set failed. */
  readonly status: RunSummary['status'];
  readonly startedAt: string;
  readonly dir: string;
  readonly report: string | null;
  readonly tags: readonly string[];
  readonly note: string | null;
  readonly seconds: number;
  readonly fits: FitCounts;
  readonly runs: readonly SuiteRun[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Whether no model scores better on one data set. */
export function isBestOn({ runs, models }: SuiteSummary, { scores }: SuiteModel, at: number): boolean {
  return scores[at] !== null && !models.some((other) => isBetter(runs[at].metric, other.scores[at], scores[at]));
}
