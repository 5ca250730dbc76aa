import { METRICS } from '../../api/choices.js';
import type { Metric } from '../../api/stored/results.js';
import { InputError, RunError } from '../../support/errors.js';
import { defineCommand, numberFlag, resultsFlag, runArgument, stringFlag } from '../flags/flags.js';
import { formatFlags, printAs } from '../flags/format.js';
import { printWarning } from '../terminal/output.js';

export const compareCommand = defineCommand({
  command: 'compare <first> [others..]',
  describe: 'Compare runs: what changed, and whether the difference is real',
  builder: (yargs) =>
    yargs
      .positional('first', runArgument)
      .positional('others', {
        ...runArgument,
        demandOption: false,
        array: true,
        describe: 'Runs to compare with it',
      })
      .options({
        metric: { ...stringFlag('The metric to compare'), choices: METRICS, defaultDescription: "the first run's" },
        'fail-on-regression': {
          type: 'boolean',
          describe: 'Exit with 1 if a run is really worse than the first, and with 2 if that cannot be tested',
        },
        'max-drop': numberFlag('max-drop', 'Exit with 1 if a run trails the first by more than this, proven or not', 0),
        'fail-under': numberFlag('fail-under', 'Exit with 1 if a later run, or the only one, scores worse than this'),
        ...resultsFlag,
        ...formatFlags,
      }),
  handler: async (argv) => {
    const { checkGate, compareSummaries, openSummary, comparisonViews } = await import('./work.js');
    const runs = [argv.first, ...(argv.others ?? [])].map((reference) => openSummary(argv.results, reference));
    if (runs.length < 2 && (argv.failUnder === undefined || argv.maxDrop !== undefined || argv.failOnRegression)) {
      throw new InputError('compare needs two runs or more. Only --fail-under can judge one run alone.');
    }
    const comparison = compareSummaries(runs, argv.metric as Metric | undefined);
    printAs(
      argv,
      comparisonViews(
        comparison,
        runs.map(({ note }) => note),
      ),
    );
    for (const warning of comparison.warnings) printWarning(warning);
    const { failures, untested } = checkGate(runs, comparison, argv);
    if (failures.length > 0) throw new RunError([...failures, ...untested].join('\n'));
    if (untested.length > 0) throw new InputError(untested.join('\n'));
  },
});
