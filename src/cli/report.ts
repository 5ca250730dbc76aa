import { printable } from '../support/escape.js';
import {
  defineCommand,
  jsonFlag,
  reportsFlag,
  resultsFlag,
  runArgument,
  storedDataDirFlag,
  workersFlag,
} from './flags.js';
import { print, printJson, printWarning } from './output.js';

export const reportCommand = defineCommand({
  command: 'report <run> [others..]',
  describe: "Write a stored run's report, or one page that compares runs",
  builder: (yargs) =>
    yargs
      .positional('run', runArgument)
      .positional('others', { type: 'string', array: true, describe: 'Runs to compare with it' })
      .options({
        svg: { type: 'boolean', default: false, describe: 'Also save each chart as SVG' },
        'source-text': {
          type: 'boolean',
          default: true,
          describe: 'Quote the data; --no-source-text leaves out its texts, words and ids',
        },
        ...reportsFlag,
        ...resultsFlag,
        ...storedDataDirFlag,
        ...workersFlag,
        ...jsonFlag,
      }),
  handler: async (argv) => {
    const [{ openRun }, { reportComparison, reportStoredRun }] = await Promise.all([
      import('../store/runs.js'),
      import('../api/report.js'),
    ]);
    const runs = [argv.run, ...(argv.others ?? [])].map((reference) => openRun(argv.results, reference));
    const options = { ...argv, warn: printWarning };
    const report = await (runs.length > 1 ? reportComparison(runs, options) : reportStoredRun(runs[0], options));
    if (argv.json) printJson({ report });
    else print(printable(report));
  },
});
