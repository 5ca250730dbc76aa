import type * as z from 'zod';
import { isBetter } from '../metrics/direction.js';
import { checkedAs, figure, flag, list, number, object, text, texts, word } from '../support/schema.js';
import { fitCounts, metric, privateWarnings, publishedFigure, type RunSummary, recordFacts } from './run/summary.js';

export const SUITE_FORMAT_VERSION = 1;

const suiteRun = object({
  dataset: text,
  /** Null if it failed, or the suite was stopped, before it was stored. */
  id: text.nullable(),
  status: word<RunSummary['status'] | 'waiting'>(),
  error: text.optional(),
  metric,
  /** Where its scores are from: a test set that picked no trial, or the rows that ranked them. */
  basis: word<'test' | 'cv' | 'rankingTest'>(),
  rows: number,
  trials: number,
  report: text.nullable(),
});
export type SuiteRun = z.infer<typeof suiteRun>;

const suiteModel = object({
  model: text,
  trials: list(text.nullable()),
  scores: list(figure.nullable()),
  /** Over the data sets that completed. Null if it lacks a score on one; the mean also if their metrics differ. */
  meanScore: figure.nullable(),
  meanRank: figure.nullable(),
});
/** An entry under `models`, tuned on each data set. The lists follow `runs`. */
export type SuiteModel = z.infer<typeof suiteModel>;

const suitePair = object({
  model: text,
  other: text,
  wins: number,
  ties: number,
  losses: number,
  /** Of Wilcoxon's signed-rank test. */
  pValue: number,
  holmPValue: number,
  /** Friedman's test, where there is one, and the corrected p-value are both below 0.05. */
  differs: flag,
});
/** `model` has the better mean rank. */
export type SuitePair = z.infer<typeof suitePair>;

const suiteChoice = object({
  option: text,
  model: text.nullable(),
  value: text,
  against: text,
  /** How many data sets swept it, and on how many it did better and worse. */
  datasets: number,
  better: number,
  worse: number,
  /** Positive where it helped. */
  leastGain: figure,
  mostGain: figure,
});
/** One value of a swept option against its first, from trials that differ in that alone. */
export type SuiteChoice = z.infer<typeof suiteChoice>;

const suiteTables = object({
  models: list(suiteModel),
  friedman: object({ statistic: figure, pValue: figure }).nullable(),
  pairs: list(suitePair),
  choices: list(suiteChoice),
  published: list(object({ ...publishedFigure.unwrap().shape, dataset: text })),
});
export type SuiteTables = z.infer<typeof suiteTables>;

export const suiteSummary = object({
  formatVersion: checkedAs<typeof SUITE_FORMAT_VERSION>(number),
  ...recordFacts,
  /** failed: some data set failed. */
  status: word<RunSummary['status']>(),
  seconds: number,
  fits: fitCounts,
  runs: list(suiteRun, 1),
  ...suiteTables.unwrap().shape,
  notes: texts,
  warnings: texts,
  privateWarnings,
  /** Whether every experiment lets its report quote the data. Older suites do not say, and so do not. */
  sourceText: flag.optional(),
});
/** What `run --json` and `show --json` print for a suite. */
export interface SuiteSummary extends z.infer<typeof suiteSummary> {}

/** A data set of a suite that has ended waits for nothing. */
export const stateIn = (suite: SuiteSummary, { status }: Pick<SuiteRun, 'status'>): string =>
  status === 'waiting' && suite.status !== 'running' ? 'not started' : status;

/** Whether no model scores better on one data set. */
export function isBestOn({ runs, models }: SuiteSummary, { scores }: SuiteModel, at: number): boolean {
  return scores[at] !== null && !models.some((other) => isBetter(runs[at].metric, other.scores[at], scores[at]));
}
