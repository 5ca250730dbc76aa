import { columnFlags, dataDirFlag, defineCommand, jsonFlag, setFlag } from '../flags/flags.js';
import { print, printJson, printWarning } from '../terminal/output.js';
import { formatText } from '../views/table.js';

export const inspectCommand = defineCommand({
  command: 'inspect <file>',
  describe: 'Show how a data file or folder is read',
  builder: (yargs) =>
    yargs
      .positional('file', { type: 'string', demandOption: true, describe: 'Data, or an experiment that names some' })
      .options({ ...columnFlags, ...setFlag, ...dataDirFlag, ...jsonFlag })
      .example('$0 inspect reviews.csv', 'See the columns, the classes and every guess')
      .example('$0 inspect reviews.csv --set data.header=false', 'Override a guess'),
  handler: async (argv) => {
    const { inspect, inspectionBlocks } = await import('./work.js');
    const inspection = await inspect({ ...argv, input: argv.file });
    if (argv.json) printJson(inspection);
    else {
      print(formatText(inspectionBlocks(inspection)));
    }
    for (const warning of inspection.warnings) printWarning(warning);
  },
});
