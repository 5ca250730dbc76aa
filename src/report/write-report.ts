import { dirname } from 'node:path';
import type { Comparison } from '../analysis/comparison.js';
import type { RunDetails } from '../analysis/details/details.js';
import { withoutSourceText } from '../analysis/details/private.js';
import { privateRun } from '../analysis/private.js';
import type { RunSummary } from '../analysis/run/summary.js';
import type { SuiteSummary } from '../analysis/suite-summary.js';
import { shortId } from '../experiment/identity.js';
import { reportOptions } from '../experiment/report-options.js';
import { readAttachment, readBench, writeAttachment } from '../store/attachments.js';
import { withClassNames } from '../store/class-names.js';
import { readPredictions } from '../store/predictions.js';
import { readExperiment, setReport } from '../store/runs.js';
import { writeSuite } from '../store/suite.js';
import { messageOf } from '../support/errors.js';
import type { Warn } from '../support/messages.js';
import { comparisonPage } from './comparison-page.js';
import { type ImageOptions, reportPath, writeIndex, writePage } from './files.js';
import { reportLinks } from './index-page.js';
import type { Page } from './page/document.js';
import { runPage } from './run-page.js';
import { suitePage } from './suite-page.js';

export interface PageOptions extends ImageOptions {
  readonly reports: string;
  readonly results: string;
  readonly warn: Warn;
}

interface WriteOptions extends PageOptions {
  /** New details, to store with the run. Without them, the stored ones are used. */
  readonly details?: RunDetails;
  /** Why the data could not be read for the details. It may quote the data. */
  readonly missing?: string;
  /** false leaves source text off the page, whatever the run stored. */
  readonly sourceText?: boolean;
}

export function storedDetails(run: RunSummary): RunDetails | undefined {
  return readAttachment(run.dir, 'details');
}

function attempter(problems: string[]) {
  return <T>(what: string, action: () => T): T | undefined => {
    try {
      return action();
    } catch (error) {
      problems.push(`${what}: ${messageOf(error)}`);
      return undefined;
    }
  };
}

/** Whether a run's pages may quote its data. Where that cannot be told, they may not. */
export function allowsSourceText(
  details: RunDetails | undefined,
  experiment: { report?: unknown } | undefined,
): boolean {
  return (details ?? reportOptions.safeParse(experiment?.report).data)?.sourceText === true;
}

/** A run's page, from what is stored. A damaged part is left out, and named in `gaps`. */
export function storedRunPage(
  run: RunSummary,
  options: Omit<WriteOptions, 'reports' | 'results'>,
): { page: Page; gaps: string[] } {
  const { details: fresh, sourceText = true, warn } = options;
  const gaps: string[] = [];
  const attempt = attempter(gaps);
  const details = fresh ?? (options.missing ? undefined : attempt('The stored details', () => storedDetails(run)));
  const isUnexplained = !details && gaps.length === 0 && run.best !== null;
  const predictions = [...new Set([...run.finalists, run.best ?? []].flat())].flatMap(
    (trial) => attempt('Curves', () => readPredictions(run.dir, trial)) ?? [],
  );
  const experiment = attempt('The experiment', () => readExperiment(run.dir));
  const quotes = sourceText && allowsSourceText(details, experiment);
  if (isUnexplained) {
    const reason = options.missing ? "they need the run's data." : 'they were not stored with the run.';
    gaps.unshift(
      [`Terms, mistakes and most charts of the data: ${reason}`, quotes && options.missing].filter(Boolean).join(' '),
    );
    if (options.missing && !quotes) warn(options.missing);
  }
  const page = runPage({
    run: withClassNames(quotes ? run : privateRun(run)),
    experiment,
    sourceText: quotes,
    bench: readBench(run.dir, (problem) => gaps.push(`The costs of the models: ${problem}`)),
    details: details && !sourceText ? withoutSourceText(details) : details,
    predictions: new Map(predictions.map((stored) => [stored.trial, stored])),
    gaps,
  });
  return { page, gaps };
}

/** Writes a run's page, its charts and the index, and returns the page's path. */
export async function writeReport(run: RunSummary, options: WriteOptions): Promise<string> {
  const { reports, results, details, warn } = options;
  const unsaved: string[] = [];
  const attempt = attempter(unsaved);
  if (details) attempt("The report's details were not stored", () => writeAttachment(run.dir, 'details', details));
  const { page, gaps } = storedRunPage(run, options);
  const path = reportPath(reports, run.id);
  await writePage(path, page, options);
  attempt("The report's path was not stored", () => setReport(run, path));
  writeIndex(reports, results, warn);
  for (const gap of gaps) warn(`Missing from the report. ${gap}`);
  unsaved.forEach(warn);
  return path;
}

export async function writeComparison(
  runs: readonly RunSummary[],
  comparison: Comparison,
  options: PageOptions,
): Promise<string> {
  const path = reportPath(options.reports, `compare-${shortId(runs.map(({ id }) => id))}`);
  await writePage(path, comparisonPage(runs, comparison, reportLinks(dirname(path))), options);
  writeIndex(options.reports, options.results, options.warn);
  return path;
}

export async function writeSuiteReport(suite: SuiteSummary, options: PageOptions): Promise<string> {
  const path = reportPath(options.reports, suite.id);
  await writePage(path, suitePage(suite, reportLinks(dirname(path))), options);
  if (suite.status !== 'running') writeSuite({ ...suite, report: path });
  writeIndex(options.reports, options.results, options.warn);
  return path;
}
