import { predictionCsv, predictToFile } from '../api/predict.js';
import { defineCommand, modelFlags, repeatedFlag, stringFlag } from './flags.js';
import { PRINTING, printStream } from './output.js';

export const predictCommand = defineCommand({
  command: 'predict <model> <file>',
  describe: 'Label new rows with a run or a model file, as CSV',
  builder: (yargs) =>
    yargs
      .positional('model', {
        type: 'string',
        demandOption: true,
        describe: "A model file, or a run's id, the start of one, or latest",
      })
      .positional('file', { type: 'string', demandOption: true, describe: 'The rows to label' })
      .options({
        out: { ...stringFlag('The CSV file to write'), defaultDescription: 'standard output' },
        scores: { type: 'boolean', default: false, describe: 'Add a column of scores for each class' },
        text: repeatedFlag('The column of texts, if this file names it otherwise'),
        set: repeatedFlag('How to read this file, as data.option=value'),
        ...modelFlags,
      })
      .example('$0 predict latest test.csv --out submission.csv', "Label a file with the last run's winner"),
  handler: async (argv) => {
    const request = { ...argv, ...PRINTING };
    await (argv.out === undefined ? printStream(predictionCsv(request)) : predictToFile(request, argv.out));
  },
});
