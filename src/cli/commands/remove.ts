import { printable } from '../../support/escape.js';
import { defineCommand, jsonFlag, resultsFlag, runArgument } from '../flags/flags.js';
import { print, printJson, printWarning } from '../terminal/output.js';

export const removeCommand = defineCommand({
  command: 'remove <runs..>',
  describe: 'Delete stored runs; their reports and cached fits stay',
  builder: (yargs) =>
    yargs
      .positional('runs', { ...runArgument, array: true, default: undefined })
      .options({ ...resultsFlag, ...jsonFlag }),
  handler: async (argv) => {
    const { removeRuns, updatingIndexes } = await import('./work.js');
    const removed = updatingIndexes(argv.results, printWarning, () => removeRuns(argv.results, argv.runs ?? []));
    if (argv.json) printJson({ removed });
    else for (const id of removed) print(`Removed ${printable(id)}`);
  },
});
