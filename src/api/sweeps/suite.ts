import { resolve } from 'node:path';
import type { RunSummary } from '../../analysis/run/summary.js';
import { type SuitePart, suiteTables } from '../../analysis/suite.js';
import { SUITE_FORMAT_VERSION, type SuiteRun, type SuiteSummary } from '../../analysis/suite-summary.js';
import { refuseCode } from '../../execution/outside/outside.js';
import { expandSuite, isSuite } from '../../experiment/suite.js';
import { updatingIndexes } from '../../report/files.js';
import { writeSuiteReport } from '../../report/write-report.js';
import { claim } from '../../store/liveness.js';
import { reserve } from '../../store/run-writer.js';
import { writeSuite } from '../../store/suite.js';
import { InputError, messageOf } from '../../support/errors.js';
import { reasonOf } from '../../support/files.js';
import { type Listeners, Messages, safe, say } from '../../support/messages.js';
import { counted } from '../../support/wording.js';
import { type ExperimentRequest, prepare, sourceOf } from '../../sweep/prepare.js';
import { expectedProgress, type FitProgress, type Progress } from '../../sweep/run.js';
import { openOutside, type RunRequest, runExperiment } from './run.js';

/** A request for each data set of a suite; undefined for any other experiment. Its messages say whose they are. */
export function suiteRequests<Request extends ExperimentRequest & Listeners>(
  request: Request,
): { name: string; members: { dataset: string; request: Request }[] } | undefined {
  const given = sourceOf(request);
  if (!isSuite(given)) return undefined;
  const { name, members, set } = expandSuite(given, request.set);
  const noted = new Set<string>();
  const each = members.map(({ dataset, source }) => {
    // The data sets share one experiment, and so most notes. Each run still stores all of its own.
    const onNote = (note: string): unknown =>
      noted.size < noted.add(note).size && request.onNote?.(`${dataset}: ${note}`);
    const onWarning = (warning: string): void => request.onWarning?.(`${dataset}: ${warning}`);
    return { dataset, request: { ...request, source, set, onNote, onWarning } };
  });
  return { name, members: each };
}

/** Does the work for every data set, and throws all their faults at once. */
export async function forEachDataset<Request, T>(
  members: readonly { dataset: string; request: Request }[],
  work: (request: Request, dataset: string) => Promise<T>,
): Promise<T[]> {
  const [results, faults]: [T[], Map<string, string[]>] = [[], new Map()];
  for (const { dataset, request } of members) {
    try {
      results.push(await work(request, dataset));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(error.message, [...(faults.get(error.message) ?? []), dataset]);
    }
  }
  if (faults.size === 0) return results;
  throw new InputError(Array.from(faults, ([message, datasets]) => `${datasets.join(', ')}: ${message}`).join('\n'));
}

/** Reads the data and lets it go again, so that a suite needs no more memory than its largest run. */
async function check(request: RunRequest, dataset: string) {
  const prepared = await prepare(request, new Messages(), request.allowCode ? undefined : refuseCode);
  const outside = await openOutside(prepared, request, new Messages());
  if (!request.allowNetwork) outside.refuseNetwork();
  const { experiment, split, plan } = prepared;
  const basis = !split.test ? 'cv' : split.folds.length > 0 ? 'test' : 'rankingTest';
  const { metric, tags, note = null } = experiment;
  const run: SuiteRun = {
    dataset,
    id: null,
    status: 'waiting',
    metric,
    basis,
    rows: prepared.dataset.summary.rows,
    trials: plan.trials.length,
    report: null,
  };
  return {
    run,
    tags,
    note,
    sourceText: experiment.report.sourceText,
    planned: plan.trials,
    progress: expectedProgress(prepared, outside),
  };
}

function sumOf(all: readonly FitProgress[]): FitProgress {
  const sum = (part: keyof FitProgress): number => all.reduce((count, own) => count + own[part], 0);
  return { done: sum('done'), cached: sum('cached'), total: sum('total') };
}

/** Adds each run's progress to that of the others. */
function progressOverRuns(
  expected: readonly Progress[],
  listener: RunRequest['onProgress'],
): (run: number) => (progress: Progress) => void {
  const all = [...expected];
  return (run) => (progress) => {
    all[run] = progress;
    const slow = all.flatMap((own) => own.slow ?? []);
    listener?.({ ...sumOf(all), ...(slow.length > 0 && { slow: sumOf(slow) }) });
  };
}

function outcomeOf({ id, status, report, trials }: RunSummary): Partial<SuiteRun> {
  const error = status === 'failed' && trials.find((trial) => trial.status === 'failed')?.error;
  return { id, status, report, ...(error && { error }) };
}

export interface SuiteRequest extends RunRequest {
  /** Called once every data set has passed its checks, before any fit. */
  readonly onChecked?: () => void;
}

/** Runs an experiment, or each data set of a suite. A data set that fails after the checks does not stop the others. */
export async function runExperimentOrSuite(request: SuiteRequest): Promise<RunSummary | SuiteSummary> {
  const suite = suiteRequests(request);
  if (!suite) return runExperiment(request);
  const { name, members } = suite;
  const { results = 'results', reports = 'reports', signal } = request;
  const started = performance.now();
  const messages = new Messages(request);
  const checked = await forEachDataset(members, check);
  signal?.throwIfAborted();
  request.onChecked?.();
  messages.status(`${name}: ${counted(members.length, 'data set')}`);

  const { id, time } = request.store === false ? { id: name, time: new Date() } : reserve(results, name);
  const dir = request.store === false ? '' : resolve(results, id);
  const runs = checked.map(({ run }) => run);
  const parts: SuitePart[] = checked.map(({ run, planned }) => ({ dataset: run.dataset, planned }));
  const fits = { computed: 0, cached: 0 };
  const [{ tags, note }] = checked;
  const record = (status: SuiteSummary['status'], report: string | null = null): SuiteSummary => {
    const seconds = (performance.now() - started) / 1000;
    const facts = { id, name, status, startedAt: time.toISOString(), dir, report, tags, note, seconds, fits };
    const summary: SuiteSummary = {
      formatVersion: SUITE_FORMAT_VERSION,
      ...facts,
      runs,
      ...suiteTables(parts),
      ...messages.recorded(),
      sourceText: checked.every(({ sourceText }) => sourceText),
    };
    try {
      if (dir) return writeSuite(summary);
    } catch (error) {
      messages.warn(`The suite could not be stored: ${reasonOf(error)}.`);
    }
    return summary;
  };

  const release = dir ? claim(dir) : undefined;
  const progressOf = progressOverRuns(
    checked.map((own) => own.progress),
    request.onProgress,
  );
  for (const [at, { dataset, request: own }] of members.entries()) {
    if (signal?.aborted) break;
    const mark = (runId: string | null): void => {
      runs[at] = { ...runs[at], id: runId, status: 'running' };
      record('running');
    };
    mark(null);
    messages.status(`${dataset}: data set ${at + 1} of ${members.length}`);
    try {
      const run = await runExperiment({ ...own, onProgress: progressOf(at), onPrepared: undefined, onStarted: mark });
      runs[at] = { ...runs[at], ...outcomeOf(run) };
      if (run.status === 'completed') parts[at] = { ...parts[at], run };
      for (const part of ['computed', 'cached'] as const) fits[part] += run.fits[part];
    } catch (error) {
      runs[at] = {
        ...runs[at],
        ...(signal?.aborted ? { status: 'interrupted' } : { status: 'failed', error: messageOf(error) }),
      };
    }
    if (runs[at].status === 'failed')
      messages.warn(say`The data set ${safe(dataset)} failed: ${String(runs[at].error)}`);
  }
  const status = signal?.aborted
    ? 'interrupted'
    : runs.every((run) => run.status === 'completed')
      ? 'completed'
      : 'failed';
  const summary = dir ? updatingIndexes(results, messages.warn, () => record(status)) : record(status);
  release?.();
  if (!dir || request.report === false || status === 'interrupted') return summary;
  const report = await writeSuiteReport(summary, { ...request, results, reports, warn: messages.warn }).catch(
    (error: unknown) => {
      messages.warn(`No report was written. ${messageOf(error)}`);
      return null;
    },
  );
  return record(status, report);
}
