import { findTrial } from '../api/results.js';
import { openSuite, showRun } from '../api/runs.js';
import { countFlag, defineCommand, resultsFlag, runArgument, stringFlag } from './flags.js';
import { formatFlags, printAs } from './format.js';
import { PRINTING, printWarning } from './output.js';
import { runViews } from './views/run.js';
import { suiteViews } from './views/suite.js';
import { trialViews } from './views/trial.js';

export const showCommand = defineCommand({
  command: 'show <run>',
  describe: "Show a run's leaderboard, its best trial, and which choices mattered",
  builder: (yargs) =>
    yargs.positional('run', runArgument).options({
      top: { ...countFlag('top', 'How many trials to rank'), defaultDescription: '10' },
      all: { type: 'boolean', describe: 'Rank every trial' },
      trial: stringFlag('Show one trial in full, by its id or the start of it'),
      ...resultsFlag,
      ...formatFlags,
    }),
  handler: async (argv) => {
    const suite = openSuite(argv.results, argv.run);
    if (suite && argv.trial === undefined) {
      printAs(argv, suiteViews(suite));
      return suite.warnings.forEach(printWarning);
    }
    const run = showRun(argv.run, { ...argv, ...PRINTING });
    if (argv.trial !== undefined) return printAs(argv, trialViews(run, findTrial(run, argv.trial)));
    printAs(argv, runViews(run, argv.all ? Infinity : argv.top));
    for (const warning of run.warnings) printWarning(warning);
  },
});
