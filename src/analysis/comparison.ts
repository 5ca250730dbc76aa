// Compares each run's best trial with the first run's.

import { hasOneClass } from '../data/summary.js';
import { direction, SCORE_NOISE } from '../metrics/direction.js';
import { Jackknife } from '../metrics/intervals.js';
import { correctedTTest, holm, type McNemar, mcNemar, SIGNIFICANCE } from '../metrics/significance.js';
import { scoresPositive } from '../metrics/table.js';
import type { Difference, Metric, Scores } from '../metrics/types.js';
import { messageOf } from '../support/errors.js';
import { counted } from '../support/wording.js';
import { type Change, changesAmong, matchEntries } from './changes.js';
import type { TrialPredictions } from './run/predictions.js';
import { bestTrial, classesOfRun, rankedTrials, rankingScore } from './run/scores.js';
import type { CompletedTrial, RunSummary } from './run/summary.js';
import { trialName, varyingOptions } from './run/trial-names.js';
import { DifferentRows, inTimeOrder, pairTestRows } from './test-rows.js';

const COMPARISON_FORMAT_VERSION = 1;
const LARGE_DIFFERENCE = 0.05;

export interface ComparedRun {
  readonly id: string;
  readonly name: string;
  /** Its best trial's id, a name made of the options that vary among the runs' trials, and its scores. */
  readonly best: string | null;
  readonly bestName: string | null;
  readonly cv: CompletedTrial['cv'];
  readonly test: Scores | null;
}

type Corrected<T> = T & { readonly holmPValue: number };

/** A later run minus the first. Each test is null where the runs cannot be paired for it. */
export interface RunDifference {
  readonly run: string;
  readonly verdict: 'better' | 'worse' | 'tied' | 'unpaired';
  readonly cv: Corrected<Difference> | null;
  readonly test: Corrected<Difference> | null;
  /** `onlyFirst` counts the test rows that only the first run got right. */
  readonly mcNemar: Corrected<McNemar> | null;
  /** Where test rows were relabelled or lost between the runs: both scores, on the later run's rows and labels. */
  readonly rescored?: { readonly first: number | null; readonly other: number | null };
  /** Trials with the same options in both runs, and how many of them score differently. */
  readonly sharedTrials: { readonly count: number; readonly changed: number };
  /** Why something was not tested, or needs care. */
  readonly notes: readonly string[];
}

/** What `compare --json` prints. */
export interface Comparison {
  readonly formatVersion: typeof COMPARISON_FORMAT_VERSION;
  readonly metric: Metric;
  readonly runs: readonly ComparedRun[];
  readonly changes: Readonly<Record<'experiment' | 'data' | 'environment', readonly Change[]>>;
  /** What each `models[i]` of the changes is; null where one model took another's place. */
  readonly modelNames?: readonly (string | null)[];
  readonly differences: readonly RunDifference[];
  /** Whether any run is really worse than the first. */
  readonly regression: boolean;
  readonly warnings: readonly string[];
}

/** Reads what is stored beside a run's summary. Either may throw. */
export interface RunReader {
  experiment(run: RunSummary): object;
  bestPredictions(run: RunSummary): TrialPredictions | undefined;
}

interface PairedTests {
  cv: Difference | null;
  test: Difference | null;
  mcNemar: McNemar | null;
  rescored?: RunDifference['rescored'];
  readonly notes: string[];
}

function howToPair(first: RunSummary, other: RunSummary): string {
  const [earlier] = inTimeOrder(first, other);
  return earlier.split.testRows > 0
    ? `To test both on the same rows, run the later experiment again with --set split.test.run=${earlier.id}`
    : 'To test both on the same rows, run the earlier experiment with --set split.test=0.2, and then the later one with --set split.test.run=latest';
}

function whyUnpaired(first: RunSummary, other: RunSummary, metric: Metric): string | undefined {
  const empty = [first, other].find((run) => !bestTrial(run));
  if (empty) return `${empty.id} has no completed trial`;
  if (hasOneClass(first.data.kind) !== hasOneClass(other.data.kind))
    return 'in only one of the runs can a row have several labels';
  const [ours, theirs] = [first, other].map((run) => classesOfRun(run).isBinary);
  if (first.data.hash !== other.data.hash && (first.split.testHash === null || other.split.testHash === null)) {
    return `the runs used different data. ${howToPair(first, other)}`;
  }
  if (scoresPositive(metric, ours) !== scoresPositive(metric, theirs))
    return `${metric} is of one class in one run, and a mean in the other`;
  if (first.data.positive !== other.data.positive && scoresPositive(metric, ours)) {
    return `the runs measure ${metric} on different positive classes`;
  }
  return undefined;
}

function pairOnTestSet(
  first: RunSummary,
  other: RunSummary,
  metric: Metric,
  read: RunReader,
  tests: PairedTests,
): void {
  const [ours, theirs] = [first, other].map((run) => {
    const stored = read.bestPredictions(run);
    if (stored?.source !== 'test') throw new DifferentRows('a run has no test predictions');
    return { run, stored };
  });
  const { rows, predictions, relabelled, lost } = pairTestRows(ours, theirs);
  const jackknife = new Jackknife(rows, metric);
  tests.test = jackknife.difference(predictions[1], predictions[0]);
  tests.mcNemar = mcNemar(rows, ...predictions);
  if (relabelled + lost > 0)
    tests.rescored = { first: jackknife.score(predictions[0]), other: jackknife.score(predictions[1]) };
  if (relabelled > 0)
    tests.notes.push(
      `The labels of ${counted(relabelled, 'test row')} changed, so both runs are scored on the later labels.`,
    );
  if (lost > 0) tests.notes.push(`The later run lacks ${counted(lost, 'test row')}, so both are scored on the others.`);
}

function pair(first: RunSummary, other: RunSummary, metric: Metric, read: RunReader): PairedTests {
  const tests: PairedTests = { cv: null, test: null, mcNemar: null, notes: [] };
  const reason = whyUnpaired(first, other, metric);
  if (reason) return { ...tests, notes: [`Not paired: ${reason}.`] };
  const { foldsHash, testHash, heldOutRatio, trainingRows } = first.split;
  if (first.data.hash !== other.data.hash) tests.notes.push('The folds are not paired: the runs used different data.');
  else if (foldsHash !== other.split.foldsHash)
    tests.notes.push('The folds are not paired: the runs used different folds.');
  else if (heldOutRatio !== null) {
    const [ours, theirs] = [first, other].map((run) => bestTrial(run)?.cv?.[metric]?.folds ?? []);
    tests.cv = correctedTTest(theirs, ours, heldOutRatio, (trainingRows * heldOutRatio) / (1 + heldOutRatio));
  }
  if (testHash !== null || other.split.testHash !== null) {
    try {
      pairOnTestSet(first, other, metric, read, tests);
    } catch (error) {
      const advice = error instanceof DifferentRows && !tests.cv ? ` ${howToPair(first, other)}.` : '';
      tests.notes.push(`The test sets are not paired: ${messageOf(error)}.${advice}`);
    }
  }
  if (!tests.cv && !tests.test && tests.notes.length === 0) {
    tests.notes.push(`Not paired: ${metric} does not apply to both best trials.`);
  }
  return tests;
}

/** Holm's correction over the tests that were made. */
function corrected<T extends { pValue: number }>(tests: readonly (T | null)[]): (Corrected<T> | null)[] {
  const adjusted = holm(tests.flatMap((test) => test?.pValue ?? []));
  let next = 0;
  return tests.map((test) => test && { ...test, holmPValue: adjusted[next++] });
}

/** The test set speaks first: it had no part in choosing either trial. */
function verdictOf(tests: readonly (Corrected<Difference> | null)[], metric: Metric): RunDifference['verdict'] {
  const real = tests.find((test) => test && test.holmPValue < SIGNIFICANCE);
  if (real) return direction(metric) * real.difference > 0 ? 'better' : 'worse';
  return tests.some(Boolean) ? 'tied' : 'unpaired';
}

/** Where a line of evidence, read alone, would seem to contradict the verdict. */
function cautionsOn({ verdict, cv, test, mcNemar }: Omit<RunDifference, 'notes'>, metric: Metric): string[] {
  const tests = [cv, test].filter((own) => own !== null);
  const isReal = ({ holmPValue }: Corrected<object>): boolean => holmPValue < SIGNIFICANCE;
  const isTied = verdict === 'tied';
  return [
    isTied &&
      tests.some(({ pValue }) => pValue < SIGNIFICANCE) &&
      'An interval leaves out 0, but with more than one test that happens by chance too often to count: its p allows for that.',
    isTied &&
      mcNemar &&
      isReal(mcNemar) &&
      `McNemar's test finds a real change in the count of errors, but the verdict is on ${metric}.`,
    isTied &&
      tests.some(({ difference }) => Math.abs(difference) >= LARGE_DIFFERENCE) &&
      'There are too few rows to prove even a difference this large. That does not show the runs to be equal.',
    cv &&
      test &&
      tests.every(isReal) &&
      cv.difference * test.difference < 0 &&
      'The folds say the opposite. The test set decides, as it picked neither trial.',
  ].filter((caution) => typeof caution === 'string');
}

function sharedTrials(first: RunSummary, other: RunSummary, metric: Metric): RunDifference['sharedTrials'] {
  const before = new Map(rankedTrials(first.trials).map((trial) => [trial.id, rankingScore(trial, metric) ?? 0]));
  const shifts = rankedTrials(other.trials).flatMap((trial) => {
    const score = before.get(trial.id);
    return score === undefined ? [] : Math.abs((rankingScore(trial, metric) ?? 0) - score);
  });
  return { count: shifts.length, changed: shifts.filter((shift) => shift > SCORE_NOISE).length };
}

function experimentsOf(runs: readonly RunSummary[], read: RunReader, warnings: string[]): object[] {
  try {
    return runs.map(read.experiment);
  } catch (error) {
    warnings.push(`The experiments are not compared: ${messageOf(error)}`);
    return [];
  }
}

function runWarnings(run: RunSummary, metric: Metric): string[] {
  const warnings = run.status === 'completed' ? [] : [`${run.id} did not complete: its status is ${run.status}.`];
  return run.metric === metric ? warnings : [...warnings, `${run.id} picked its best trial by ${run.metric}.`];
}

/** The difference that the verdict rests on; for a tie, the test set's if there is one. */
export function decidingTest({ test, cv }: Pick<RunDifference, 'test' | 'cv'>): RunDifference['cv'] {
  return [test, cv].find((own) => own && own.holmPValue < SIGNIFICANCE) ?? test ?? cv;
}

/** Whether the two runs' stored scores are on other rows or labels, and so must not be read against each other. */
export const hasOwnRows = ({ verdict, rescored }: RunDifference): boolean => verdict === 'unpaired' || !!rescored;
export const OWN_ROWS =
  "The table's CV and test scores are on each run's own rows and labels, so a gap between them shows nothing.";

/** A change's path as `--set` takes it, with a model's name in place of its number. */
export const settingName = ({ path }: Change, { modelNames = [] }: Comparison): string =>
  path.replace(/^models\[(\d+)\]/, (whole, place) => (modelNames[place] ? `models.${modelNames[place]}` : whole));

export function comparisonOf(runs: readonly RunSummary[], metric: Metric, read: RunReader): Comparison {
  const [first, ...others] = runs;
  const pairs = others.map((other) => pair(first, other, metric, read));
  const scoreTests = corrected(pairs.flatMap(({ cv, test }) => [cv, test]));
  const rowTests = corrected(pairs.map((tests) => tests.mcNemar));
  const differences = others.map((other, index): RunDifference => {
    const [cv, test] = scoreTests.slice(2 * index);
    const found = {
      run: other.id,
      verdict: verdictOf([test, cv], metric),
      cv,
      test,
      mcNemar: rowTests[index],
      ...(pairs[index].rescored && { rescored: pairs[index].rescored }),
      sharedTrials: sharedTrials(first, other, metric),
    };
    return { ...found, notes: [...pairs[index].notes, ...cautionsOn(found, metric)] };
  });
  const warnings = runs.flatMap((run) => runWarnings(run, metric));
  const varying = varyingOptions(runs.flatMap((run) => run.trials));
  const { experiments, modelNames } = matchEntries(experimentsOf(runs, read, warnings));
  return {
    formatVersion: COMPARISON_FORMAT_VERSION,
    metric,
    runs: runs.map((run) => {
      const best = bestTrial(run);
      const bestName = best ? trialName(best, varying) : null;
      return { id: run.id, name: run.name, best: run.best, bestName, cv: best?.cv ?? null, test: best?.test ?? null };
    }),
    changes: {
      experiment: changesAmong(experiments),
      data: changesAmong(runs.map(({ data, split: { heldOutRatio: _, ...split } }) => ({ ...data, ...split }))),
      environment: changesAmong(runs.map(({ provenance: { git, versions, machine } }) => ({ git, versions, machine }))),
    },
    modelNames,
    differences,
    regression: differences.some(({ verdict }) => verdict === 'worse'),
    warnings,
  };
}
