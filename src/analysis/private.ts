// The summaries that private pages are made from. docs/architecture.md says how to add to them.

import { privateText } from '../support/messages.js';
import { counted } from '../support/wording.js';
import type { RunSummary } from './run/summary.js';
import type { SuiteSummary } from './suite-summary.js';

function shownWarnings({ id, warnings, privateWarnings = [] }: RunSummary | SuiteSummary): string[] {
  const shown = privateWarnings.filter((warning) => warning !== null);
  const missing = warnings.length - shown.length;
  const rest = `This page leaves out ${counted(missing, 'warning')} that may quote the data. See textsweep show ${id}.`;
  return [...new Set(shown), ...(missing > 0 ? [rest] : [])];
}

/** Names every field, so that a new one does not compile until it is said here what a private page may have of it. */
type EveryField<T> = { [Key in keyof T & string]: T[Key] };

const RECORD_FIELDS = [
  ...(['formatVersion', 'id', 'name', 'status', 'startedAt', 'dir', 'report', 'tags', 'note'] as const),
  ...(['seconds', 'fits', 'published', 'privateWarnings'] as const),
] as const;

const picked = <T, Key extends keyof T>(record: T, keys: readonly Key[]): EveryField<Pick<T, Key>> =>
  Object.fromEntries(keys.map((key) => [key, record[key]])) as unknown as EveryField<Pick<T, Key>>;

export function privateRun(run: RunSummary): EveryField<RunSummary> {
  const trials = run.trials.map((trial) =>
    trial.status === 'failed' ? { ...trial, error: trial.privateError ?? privateText(trial.error) } : trial,
  );
  return {
    ...picked(run, [...RECORD_FIELDS, 'metric', 'rankedBy', 'best', 'finalists', 'data', 'classes', 'split', 'refits']),
    ...picked(run, ['baseline', 'labelBlind', 'correctedScore', 'encoders', 'provenance', 'effects', 'learningCurves']),
    checks: run.checks?.map((check) => ({ ...check, message: check.privateMessage ?? check.message })),
    slices: run.slices?.map(({ groups, ...slicing }) => ({
      ...slicing,
      groups: slicing.isBuiltIn ? groups : groups.map((group, at) => ({ ...group, value: `value ${at + 1}` })),
    })),
    ...{ trials, notes: [], warnings: shownWarnings(run), dataWarnings: [] },
  };
}

export function privateSuite(suite: SuiteSummary): EveryField<SuiteSummary> {
  return {
    ...picked(suite, [...RECORD_FIELDS, 'models', 'friedman', 'pairs', 'choices']),
    ...{
      runs: suite.runs.map(({ error: _, ...run }) => run),
      notes: [],
      warnings: shownWarnings(suite),
      sourceText: false,
    },
  };
}
