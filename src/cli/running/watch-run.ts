import type { PreparedRun, RunSummary, SuiteSummary } from '../../api/stored/results.js';
import { wordsFor } from '../../api/stored/results.js';
import type { SuiteRequest } from '../../api/sweeps/suite.js';
import { RunError } from '../../support/errors.js';
import { printable } from '../../support/escape.js';
import type { Warn } from '../../support/messages.js';
import { counted } from '../../support/wording.js';
import { print, printJson, printNote, printWarning } from '../terminal/output.js';
import { progressDisplay } from '../terminal/progress.js';
import { stderr } from '../terminal/streams.js';
import { formatLeaderboard } from '../views/leaderboard.js';
import { suiteViews } from '../views/suite.js';
import { formatText, terminalWidth } from '../views/table.js';
import { onInterrupt } from './supervisor.js';

function describeStart({ experiment, dataset, split, plan }: PreparedRun): string {
  const scoring = [split.folds.length > 0 && counted(split.folds.length, 'fold'), split.test && 'a test set'];
  const { preposition, plural } = wordsFor(dataset.summary);
  const data = `${counted(dataset.summary.rows, 'row')} ${preposition} ${dataset.classes.length} ${plural}`;
  return `${experiment.name}: ${counted(plan.trials.length, 'trial')} on ${data}, with ${scoring.filter(Boolean).join(' and ')}`;
}

/** Runs with progress, notes and warnings on stderr. Ctrl-C stops the fitting; before that, it ends the process. */
export async function watchRun<Summary extends RunSummary | SuiteSummary>(
  start: (watching: Partial<SuiteRequest>) => Promise<Summary>,
  request: { readonly cache: boolean; readonly report: boolean },
): Promise<Summary> {
  const interruption = new AbortController();
  const display = progressDisplay(stderr);
  const aboveProgress = (printLine: Warn) => (message: string) => {
    display.clear();
    printLine(message);
  };

  let isAsking = false;
  const summary = await start({
    commandArguments: process.argv.slice(2),
    signal: interruption.signal,
    // Replies are far slower than fits, so while some are awaited the bar is theirs.
    onProgress: (progress) => isAsking || display.update(progress),
    onAsking(progress) {
      isAsking = progress.done < progress.total;
      display.update(progress);
    },
    onEmbedding: display.update,
    onNote: aboveProgress(printNote),
    onWarning: aboveProgress(printWarning),
    onChecked: () => onInterrupt(() => interruption.abort()),
    onPrepared(prepared) {
      onInterrupt(() => interruption.abort());
      printNote(describeStart(prepared));
    },
  })
    .finally(display.clear)
    .catch((error: unknown) => {
      if (error !== interruption.signal.reason) throw error;
      throw new RunError(
        `Interrupted before any fit.${request.cache ? ' The texts that were embedded are cached.' : ''}`,
      );
    });
  if (summary.status === 'interrupted') {
    printNote(
      `Interrupted. What was finished is stored${request.cache ? ', and the same command goes on from there' : ''}.`,
    );
  }
  if (request.report && summary.report === null) process.exitCode ||= 1;
  return summary;
}

/** Throws, once all is printed, if the run failed. */
export function printRun(summary: RunSummary | SuiteSummary, asJson: boolean): void {
  if (asJson) printJson(summary);
  else {
    print('runs' in summary ? formatText(suiteViews(summary).blocks(terminalWidth())) : formatLeaderboard(summary));
    print(`\nResults: ${printable(summary.dir)}`);
    if (summary.report) print(`Report:  ${printable(summary.report)}`);
  }
  if (summary.status === 'failed' && 'runs' in summary) {
    const failed = summary.runs.filter(({ status }) => status === 'failed').map(({ dataset }) => dataset);
    throw new RunError(`${counted(failed.length, 'data set')} failed: ${failed.join(', ')}.`);
  }
  if (summary.status === 'failed' && 'trials' in summary) {
    const error = summary.trials.find((trial) => trial.status === 'failed')?.error;
    throw new RunError(`Every trial failed. The first: ${error}`);
  }
}
