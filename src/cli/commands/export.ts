import { printable } from '../../support/escape.js';
import { formatCount } from '../../support/wording.js';
import { defineCommand, jsonFlag, modelFlags, runArgument, sizeFlag, stringFlag } from '../flags/flags.js';
import { print, printJson, withProgress } from '../terminal/output.js';
import { formatBytes, formatScore } from '../views/numbers.js';

export const exportCommand = defineCommand({
  command: 'export <run>',
  describe: "Fit a run's best trial again, and write it as a model file",
  builder: (yargs) =>
    yargs
      .positional('run', runArgument)
      .options({
        out: { ...stringFlag('The model file to write'), demandOption: true },
        'max-size': sizeFlag('max-size', 'Prune and quantise the model to fit, as in 500kB or 1MB'),
        ...modelFlags,
        ...jsonFlag,
      })
      .example('$0 export latest --out reviews.model', 'Keep the winner'),
  handler: async (argv) => {
    const { exportRun } = await import('./work.js');
    const exported = await withProgress((listeners) => exportRun(argv.run, argv.out, { ...argv, ...listeners }));
    if (argv.json) return printJson(exported);
    const { path, trial, rows, bytes, cost } = exported;
    print(printable(`Wrote ${path}: trial ${trial}, fitted to ${formatCount(rows)} rows, ${formatBytes(bytes)}.`));
    if (typeof cost?.whole !== 'number' || cost.shrunk === null) return;
    print(
      `Over ${cost.folds} folds, shrinking takes ${cost.metric} from ${formatScore(cost.whole)} to ${formatScore(cost.shrunk)}.`,
    );
  },
});
