import { TABLE_FORMATS } from '../../api/choices.js';
import type { TableFormat } from '../../api/models/predict.js';
import { RunError } from '../../support/errors.js';
import {
  countFlag,
  defineCommand,
  modelArgument,
  modelFlags,
  numberFlag,
  repeatedFlag,
  SHIFTED,
  shiftFlag,
  stringFlag,
} from '../flags/flags.js';
import { PRINTING, printStream, withProgress } from '../terminal/output.js';
import { stdout } from '../terminal/streams.js';

export const predictCommand = defineCommand({
  command: 'predict <model> <file>',
  describe: 'Label new rows with a run or a model file',
  builder: (yargs) =>
    yargs
      .positional('model', modelArgument)
      .positional('file', {
        type: 'string',
        demandOption: true,
        describe: 'The rows to label, or - for standard input',
      })
      // Without this, a lone - is taken for a flag.
      .nargs('file', 1)
      .options({
        out: { ...stringFlag('The file to write: .csv, .jsonl or .xlsx'), defaultDescription: 'standard output' },
        format: {
          ...stringFlag('What to write'),
          choices: TABLE_FORMATS,
          defaultDescription: "by --out's name, else csv",
        },
        keep: repeatedFlag("One of the file's own columns to write too, or all"),
        id: stringFlag('The column of ids, if this file names it otherwise'),
        text: repeatedFlag('The column of texts, if this file names it otherwise'),
        scores: { type: 'boolean', default: false, describe: 'Add a column of scores for each class' },
        confidence: { type: 'boolean', default: false, describe: 'Add the probability that each prediction is right' },
        'min-confidence': numberFlag('min-confidence', 'Leave rows with a lower confidence unlabelled', 0, 1),
        words: countFlag('words', 'Add up to this many of the words behind each prediction'),
        ...shiftFlag,
        set: repeatedFlag('How to read this file, as data.option=value'),
        ...modelFlags,
      })
      .example('$0 predict latest test.csv --out submission.csv', "Label a file with the last run's winner")
      .example(
        '$0 predict latest new.xlsx --keep all --min-confidence 0.8 --out done.xlsx',
        'Label only the sure rows',
      ),
  handler: async (argv) => {
    const { predictionLines, predictToFile } = await import('../../api/models/predict.js');
    let hasShifted = false;
    const onShift = (): void => {
      hasShifted = true;
    };
    await withProgress(async (listeners) => {
      // Rows that scroll past are progress enough, and a bar would garble them.
      const shown = argv.out === undefined && stdout.isTTY ? PRINTING : listeners;
      const request = { ...argv, onShift, format: argv.format as TableFormat | undefined, ...shown };
      await (argv.out === undefined ? printStream(await predictionLines(request)) : predictToFile(request, argv.out));
    });
    if (hasShifted && argv.failOnShift) throw new RunError(SHIFTED);
  },
});
