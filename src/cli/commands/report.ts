import { printable } from '../../support/escape.js';
import {
  defineCommand,
  imageFlags,
  jsonFlag,
  reportsFlag,
  resultsFlag,
  runArgument,
  storedDataDirFlag,
  workersFlag,
} from '../flags/flags.js';
import { PRINTING, print, printJson } from '../terminal/output.js';

export const reportCommand = defineCommand({
  command: 'report <run> [others..]',
  describe: "Write a stored run's report, or one page that compares runs",
  builder: (yargs) =>
    yargs
      .positional('run', runArgument)
      .positional('others', { type: 'string', array: true, describe: 'Runs to compare with it' })
      .options({
        ...imageFlags,
        'source-text': {
          type: 'boolean',
          default: true,
          describe: 'Quote the data; --no-source-text leaves out its texts, words and ids',
        },
        // Taken, so that a script can give every command the same flags.
        'allow-code': { type: 'boolean', describe: 'Not needed: a report never runs code' },
        ...reportsFlag,
        ...resultsFlag,
        ...storedDataDirFlag,
        ...workersFlag,
        ...jsonFlag,
      }),
  handler: async (argv) => {
    const { reportRuns } = await import('./work.js');
    const report = await reportRuns([argv.run, ...(argv.others ?? [])], { ...argv, ...PRINTING });
    if (argv.json) printJson({ report });
    else print(printable(report));
  },
});
