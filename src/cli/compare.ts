import type { Metric } from '../api/results.js';
import { METRICS } from '../api/results.js';
import { compareRuns, openRun } from '../api/runs.js';
import { InputError, RunError } from '../support/errors.js';
import { defineCommand, resultsFlag, runArgument, stringFlag } from './flags.js';
import { formatFlags, printAs } from './format.js';
import { printWarning } from './output.js';
import { comparisonViews } from './views/comparison.js';

export const compareCommand = defineCommand({
  command: 'compare <first> <others..>',
  describe: 'Compare runs with the first: what changed, and whether the difference is real',
  builder: (yargs) =>
    yargs
      .positional('first', runArgument)
      .positional('others', { ...runArgument, array: true, default: undefined, describe: 'Runs to compare with it' })
      .options({
        metric: { ...stringFlag('The metric to compare'), choices: METRICS, defaultDescription: "the first run's" },
        'fail-on-regression': {
          type: 'boolean',
          describe: 'Exit with 1 if a run is really worse than the first, and with 2 if that cannot be tested',
        },
        ...resultsFlag,
        ...formatFlags,
      }),
  handler: async (argv) => {
    const runs = [argv.first, ...(argv.others ?? [])].map((reference) => openRun(argv.results, reference));
    const comparison = compareRuns(runs, argv.metric as Metric | undefined);
    printAs(argv, comparisonViews(comparison));
    for (const warning of comparison.warnings) printWarning(warning);
    if (!argv.failOnRegression) return;
    const worse = comparison.differences.find(({ verdict }) => verdict === 'worse');
    if (worse) throw new RunError(`Regression: ${worse.run} has a worse ${comparison.metric} than ${runs[0].id}.`);
    const unpaired = comparison.differences.find(({ verdict }) => verdict === 'unpaired');
    if (unpaired) throw new InputError(`Cannot test ${unpaired.run} for a regression. ${unpaired.notes.join(' ')}`);
  },
});
