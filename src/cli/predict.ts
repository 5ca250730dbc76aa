import { checkPredictionsName } from '../store/output-names.js';
import { InputError } from '../support/errors.js';
import { defineCommand, modelFlags, repeatedFlag, stringFlag } from './flags.js';
import { printNote, printStream, printWarning } from './output.js';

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
    const [{ openModel, predictionCsv }, { readerOverrides }, { refuseToOverwrite, writeChunks }, { holdsTexts }] =
      await Promise.all([
        import('../api/predict.js'),
        import('../experiment/reader-overrides.js'),
        import('../store/output-file.js'),
        import('../io/unlabelled.js'),
      ]);
    if (argv.out !== undefined) {
      refuseToOverwrite(argv.out, [argv.file, argv.model]);
      checkPredictionsName(argv.out);
    }
    const request = { path: argv.file, text: argv.text, reader: readerOverrides(argv.set ?? []), scores: argv.scores };
    const model = await openModel(argv.model, argv, printWarning);
    if (argv.out !== undefined && (await holdsTexts(argv.out, model.columns))) {
      throw new InputError(`--out ${argv.out} holds texts, which the predictions would replace. Name another file.`);
    }
    const csv = predictionCsv(model, request, { note: printNote, warn: printWarning });
    await (argv.out === undefined ? printStream(csv) : writeChunks(argv.out, csv));
  },
});
