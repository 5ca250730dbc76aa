import { InputError } from '../../support/errors.js';
import { countFlag, defineCommand, repeatedFlag, resultsFlag, runArgument, stringFlag } from '../flags/flags.js';
import { formatFlags, printAs } from '../flags/format.js';
import { PRINTING, printWarning } from '../terminal/output.js';

export const showCommand = defineCommand({
  command: 'show <run>',
  describe: "Show a run's leaderboard, its best trial, and which choices mattered",
  builder: (yargs) =>
    yargs.positional('run', runArgument).options({
      top: { ...countFlag('top', 'How many trials to rank'), defaultDescription: '10' },
      all: { type: 'boolean', describe: 'Rank every trial' },
      filter: repeatedFlag('Show only the trials that meet a filter, such as "C>=1", "cv>0.8" or linearSvc'),
      trial: stringFlag('Show one trial in full, by its id or the start of it'),
      finalists: { type: 'boolean', describe: 'Show only the best trial of each model, in several metrics' },
      method: { type: 'boolean', describe: 'Show only a paragraph that states the method' },
      ...resultsFlag,
      ...formatFlags,
    }),
  handler: async (argv) => {
    const {
      methodOf,
      filterTrials,
      findTrial,
      openSuite,
      showRun,
      finalistViews,
      methodViews,
      matchingViews,
      runViews,
      suiteViews,
      trialViews,
    } = await import('./work.js');
    const parts = (['trial', 'finalists', 'method', 'filter'] as const).filter((flag) => argv[flag]);
    if (parts.length > 1) throw new InputError(`Give --${parts[0]} or --${parts[1]}, not both.`);
    const suite = parts.length === 0 && openSuite(argv.results, argv.run);
    if (suite) {
      printAs(argv, suiteViews(suite));
      return suite.warnings.forEach(printWarning);
    }
    const run = showRun(argv.run, { ...argv, ...PRINTING });
    if (argv.trial !== undefined) return printAs(argv, trialViews(run, findTrial(run, argv.trial)));
    const top = argv.all ? Infinity : argv.top;
    if (argv.filter) printAs(argv, matchingViews(run, filterTrials(run.trials, argv.filter, run.metric, run), top));
    else if (argv.method) printAs(argv, methodViews(methodOf(run)));
    else printAs(argv, argv.finalists ? finalistViews(run) : runViews(run, top));
    for (const warning of run.warnings) printWarning(warning);
  },
});
