import { printable } from '../../support/escape.js';
import { columnFlags, dataDirFlag, defineCommand, embedFlag, setFlag, stringFlag } from '../flags/flags.js';
import { PRINTING, print } from '../terminal/output.js';

export const initCommand = defineCommand({
  command: 'init <file>',
  describe: 'Write a commented experiment file for a data file or folder',
  builder: (yargs) =>
    yargs
      .positional('file', { type: 'string', demandOption: true, describe: 'The data' })
      .options({
        ...columnFlags,
        ...setFlag,
        ...embedFlag,
        ...dataDirFlag,
        out: { ...stringFlag('The experiment file to write'), defaultDescription: "the data's name with .yaml" },
        force: { type: 'boolean', default: false, describe: 'Overwrite that file if it exists' },
      })
      .example('$0 init reviews.csv', 'Write reviews.yaml'),
  handler: async (argv) => {
    const { initExperiment } = await import('./work.js');
    const path = await initExperiment({ ...argv, ...PRINTING, input: argv.file });
    const argument = /^[\w./-]+$/.test(path) ? path : JSON.stringify(path);
    print(printable(`Wrote ${path}. Run it with: textsweep run ${argument}`));
  },
});
