import { type RunRequest, runAndReport } from '../api/run.js';
import type { RunSummary } from '../store/run.js';
import { RunError } from '../support/errors.js';
import { printable } from '../support/escape.js';
import type { Prepared } from '../sweep/prepare.js';
import { EXIT_CODES, print, printJson, printNote, printWarning } from './output.js';
import { progressDisplay } from './progress.js';
import { counted } from './views/numbers.js';

/** A terminal and npm may each pass on one Ctrl-C, so a second signal ends the process only after this long. */
const PATIENCE_MS = 1000;

function describeStart({ experiment, dataset, split, plan }: Prepared): string {
  const scoring = [split.folds.length > 0 && counted(split.folds.length, 'fold'), split.test && 'a test set'];
  const data = `${counted(dataset.summary.rows, 'row')} in ${dataset.classes.length} classes`;
  return `${experiment.name}: ${counted(plan.trials.length, 'trial')} on ${data}, with ${scoring.filter(Boolean).join(' and ')}`;
}

/** Runs with progress, notes and warnings on stderr. Ctrl-C stops the fitting; before that, it ends the process. */
export async function watchRun(request: RunRequest): Promise<RunSummary> {
  const interruption = new AbortController();
  const display = progressDisplay(process.stderr);
  const warned = new Set<string>();
  const warnOnce = (warnings: readonly string[]): void => {
    for (const warning of warnings) if (!warned.has(warning)) printWarning(warning);
    for (const warning of warnings) warned.add(warning);
  };
  let patienceEnds = 0;
  for (const [signal, code] of Object.entries(EXIT_CODES)) {
    process.on(signal, () => {
      if (performance.now() > patienceEnds) process.exit(code);
      patienceEnds = Math.min(patienceEnds, performance.now() + PATIENCE_MS);
      process.exitCode = code;
      interruption.abort();
    });
  }

  const summary = await runAndReport({
    ...request,
    commandArguments: process.argv.slice(2),
    signal: interruption.signal,
    onProgress: display.update,
    onNote(message) {
      display.clear();
      printNote(message);
    },
    onPrepared(prepared) {
      const { dataset, split, plan } = prepared;
      patienceEnds = Infinity;
      for (const note of [...dataset.notes, ...split.notes, ...plan.notes]) printNote(note);
      warnOnce([...dataset.warnings, ...split.warnings]);
      printNote(describeStart(prepared));
    },
  }).finally(display.clear);
  warnOnce(summary.warnings);
  if (summary.status === 'interrupted') {
    printNote(
      `Interrupted. What was finished is stored${request.cache ? ', and the same command goes on from there' : ''}.`,
    );
  }
  if (request.report && summary.report === null) process.exitCode ||= 1;
  return summary;
}

/** Throws, once all is printed, if the run failed. */
export async function printRun(summary: RunSummary, asJson: boolean): Promise<void> {
  if (asJson) printJson(summary);
  else {
    const { formatLeaderboard } = await import('./views/leaderboard.js');
    print(formatLeaderboard(summary));
    print(`\nResults: ${printable(summary.dir)}`);
    if (summary.report) print(`Report:  ${printable(summary.report)}`);
  }
  if (summary.status === 'failed') {
    const error = summary.trials.find((trial) => trial.status === 'failed')?.error;
    throw new RunError(`Every trial failed. The first: ${error}`);
  }
}
