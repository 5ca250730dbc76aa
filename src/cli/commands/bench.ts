import { defineCommand, encoderFlag, jsonFlag, resultsFlag, runArgument, storedDataDirFlag } from '../flags/flags.js';
import { PRINTING, print, printJson } from '../terminal/output.js';
import { formatText } from '../views/table.js';

export const benchCommand = defineCommand({
  command: 'bench <run>',
  describe: "Measure and store each finalist's fit time, speed and size",
  builder: (yargs) =>
    yargs.positional('run', runArgument).options({ ...resultsFlag, ...storedDataDirFlag, ...encoderFlag, ...jsonFlag }),
  handler: async (argv) => {
    const { benchRun, openSummary, benchBlocks } = await import('./work.js');
    const run = openSummary(argv.results, argv.run);
    const bench = await benchRun(run, { ...argv, ...PRINTING });
    if (argv.json) printJson(bench);
    else print(formatText(benchBlocks(run, bench)));
  },
});
