import { counted } from '../../support/wording.js';
import {
  countFlag,
  defineCommand,
  encoderFlag,
  resultsFlag,
  runArgument,
  storedDataDirFlag,
  stringFlag,
  workersFlag,
} from '../flags/flags.js';
import { formatFlags, printAs } from '../flags/format.js';
import { PRINTING, printNote } from '../terminal/output.js';

export const auditCommand = defineCommand({
  command: 'audit <run>',
  describe: "List the labels of a run's data that are worth checking",
  builder: (yargs) =>
    yargs
      .positional('run', runArgument)
      .options({
        top: { ...countFlag('top', 'How many rows to list'), defaultDescription: 'the estimate, and at least 20' },
        out: stringFlag('Write the rows as a CSV sheet, with a column for corrections'),
        ...formatFlags,
        ...resultsFlag,
        ...storedDataDirFlag,
        ...encoderFlag,
        ...workersFlag,
      })
      .example('$0 audit latest --top 100 --out check.csv', 'Get a sheet to correct'),
  handler: async (argv) => {
    const { auditRun, auditViews } = await import('./work.js');
    const audit = await auditRun(argv.run, { ...argv, ...PRINTING });
    printAs(argv, auditViews(audit, argv.top !== undefined));
    if (audit.sheet !== null) printNote(`Wrote ${audit.sheet}: ${counted(audit.labels.length, 'row')}.`);
  },
});
