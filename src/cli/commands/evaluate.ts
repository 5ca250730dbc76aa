import { METRICS } from '../../api/choices.js';
import type { Metric } from '../../api/stored/results.js';
import { RunError } from '../../support/errors.js';
import {
  columnFlags,
  defineCommand,
  modelArgument,
  modelFlags,
  numberFlag,
  repeatedFlag,
  SHIFTED,
  shiftFlag,
  sliceFlag,
  stringFlag,
} from '../flags/flags.js';
import { formatFlags, printAs } from '../flags/format.js';
import { withProgress } from '../terminal/output.js';
import { formatScore } from '../views/numbers.js';

export const evaluateCommand = defineCommand({
  command: 'evaluate <model> <file>',
  describe: 'Score a run or a model file on newly labelled rows',
  builder: (yargs) =>
    yargs
      .positional('model', modelArgument)
      .positional('file', { type: 'string', demandOption: true, describe: 'The labelled rows' })
      .options({
        metric: { ...stringFlag('The metric to judge by'), choices: METRICS, defaultDescription: "its run's" },
        'fail-under': numberFlag('fail-under', 'Exit with 1 if it scores worse than this'),
        ...shiftFlag,
        ...sliceFlag,
        ...columnFlags,
        set: repeatedFlag('How to read this file, as data.option=value'),
        ...modelFlags,
        ...formatFlags,
      })
      .example('$0 evaluate best.model june.csv --fail-under 0.85', 'Check that a model still holds'),
  handler: async (argv) => {
    const { evaluateModel, evaluationViews } = await import('./work.js');
    const evaluation = await withProgress((listeners) =>
      evaluateModel({ ...argv, metric: argv.metric as Metric | undefined, ...listeners }),
    );
    printAs(argv, evaluationViews(evaluation));
    const { metric, scores, passed } = evaluation;
    if (passed === false)
      throw new RunError(
        `Its ${metric} is ${formatScore(scores[metric]?.score)}, which is worse than ${argv.failUnder}.`,
      );
    if (argv.failOnShift && evaluation.checks.some(({ status }) => status === 'warning')) throw new RunError(SHIFTED);
  },
});
