import { printable } from '../../support/escape.js';
import { counted } from '../../support/wording.js';
import { defineCommand, jsonFlag, resultsFlag } from '../flags/flags.js';
import { print, printJson } from '../terminal/output.js';
import { formatBytes } from '../views/numbers.js';

export const cacheCommand = defineCommand({
  command: 'cache [action]',
  describe: 'Measure or clear the cache of fits and vectors',
  builder: (yargs) =>
    yargs
      .positional('action', { choices: ['size', 'clear'], default: 'size', describe: 'Clearing keeps the stored runs' })
      .options({ ...resultsFlag, ...jsonFlag }),
  handler: async (argv) => {
    const { clearCache, measureCache } = await import('./work.js');
    const clearing = argv.action === 'clear';
    const size = (clearing ? clearCache : measureCache)(argv.results);
    if (argv.json) return printJson(size);
    const amount = `${formatBytes(size.bytes)} in ${counted(size.files, 'file')}`;
    print(printable(clearing ? `Cleared ${amount} from ${size.dir}` : `${size.dir} holds ${amount}`));
  },
});
