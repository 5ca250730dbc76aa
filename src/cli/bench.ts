import { defineCommand, jsonFlag, resultsFlag, runArgument, storedDataDirFlag } from './flags.js';
import { print, printJson, printNote, printWarning } from './output.js';

export const benchCommand = defineCommand({
  command: 'bench <run>',
  describe: "Measure each finalist's fit time, speed and size, and store them with the run",
  builder: (yargs) =>
    yargs.positional('run', runArgument).options({ ...resultsFlag, ...storedDataDirFlag, ...jsonFlag }),
  handler: async (argv) => {
    const [{ openRun }, { benchRun }, { formatText }, { benchBlocks }] = await Promise.all([
      import('../store/runs.js'),
      import('../api/bench.js'),
      import('./views/table.js'),
      import('./views/bench.js'),
    ]);
    const run = openRun(argv.results, argv.run);
    const bench = await benchRun(
      run,
      argv,
      ({ id, params }) => printNote(`Measuring ${params.model.type} (${id})`),
      printWarning,
    );
    if (argv.json) printJson(bench);
    else print(formatText(benchBlocks(run, bench)));
  },
});
