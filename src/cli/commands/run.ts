import { printable } from '../../support/escape.js';
import { columnFlags, defineCommand, embedFlag, runningFlags, setFlag, sliceFlag } from '../flags/flags.js';
import { PRINTING, print, printJson } from '../terminal/output.js';

export const runCommand = defineCommand({
  command: 'run <file>',
  describe: 'Run an experiment, or a default sweep on a data file',
  builder: (yargs) =>
    yargs
      .positional('file', { type: 'string', demandOption: true, describe: 'An experiment (YAML or JSON), or data' })
      .options({
        ...columnFlags,
        ...setFlag,
        ...sliceFlag,
        ...embedFlag,
        'dry-run': { type: 'boolean', default: false, describe: 'List the trials and count the fits, but run nothing' },
        ...runningFlags,
        cache: { type: 'boolean', default: true, describe: 'Reuse and keep fits and vectors; --no-cache does neither' },
        'source-text': {
          type: 'boolean',
          default: true,
          describe: 'Quote the data in the report; --no-source-text leaves it out',
        },
      })
      .example('$0 run reviews.csv --label stars', 'Try the default sweep')
      .example('$0 run sweep.yaml --set split.folds=3', 'Run an experiment with one change'),
  handler: async (argv) => {
    const { dryRun, forEachDataset, runExperimentOrSuite, suiteRequests, printRun, watchRun, formatDryRun } =
      await import('./work.js');
    const set = [...(argv.set ?? []), ...(argv.sourceText ? [] : ['report.sourceText=false'])];
    const request = { ...argv, input: argv.file, set, tags: argv.tag };
    const suite = argv.dryRun && suiteRequests({ ...request, ...PRINTING });
    if (suite) {
      const runs = await forEachDataset(suite.members, async (own, dataset) => ({ dataset, ...(await dryRun(own)) }));
      return argv.json
        ? printJson({ runs })
        : print(runs.map((run) => `${printable(run.dataset)}\n${formatDryRun(run)}`).join('\n'));
    }
    if (argv.dryRun) {
      const planned = await dryRun({ ...request, ...PRINTING });
      return argv.json ? printJson(planned) : print(formatDryRun(planned));
    }
    printRun(await watchRun((watching) => runExperimentOrSuite({ ...request, ...watching }), argv), argv.json);
  },
});
