import { columnFlags, dataDirFlag, defineCommand, setFlag, stringFlag } from '../flags/flags.js';
import { PRINTING, printStream } from '../terminal/output.js';

export const splitsCommand = defineCommand({
  command: 'splits <file>',
  describe: "Write each row's id, fold, text and label, to predict elsewhere",
  builder: (yargs) =>
    yargs
      .positional('file', { type: 'string', demandOption: true, describe: 'An experiment (YAML or JSON), or data' })
      .options({
        out: {
          ...stringFlag('The file to write: .csv, or .jsonl for exact texts'),
          defaultDescription: 'standard output',
        },
        ...columnFlags,
        ...setFlag,
        ...dataDirFlag,
      })
      .example('$0 splits sweep.yaml --out folds.jsonl', "Get the experiment's folds"),
  handler: async (argv) => {
    const { writeSplits } = await import('./work.js');
    const lines = await writeSplits({ ...argv, ...PRINTING, input: argv.file }, argv.out);
    if (lines) await printStream(lines);
  },
});
