import type { Reproduction } from '../../api/stored/results.js';
import { counted } from '../../support/wording.js';
import { defineCommand, runArgument, runningFlags, storedDataDirFlag } from '../flags/flags.js';
import { print } from '../terminal/output.js';

function describeReproduction({ of, matches, compared, differing, largestDifference, changes }: Reproduction): string {
  if (compared === 0) return `Run ${of} finished no trial, so there are no numbers to compare.`;
  const size = largestDifference > 0 ? `, by up to ${largestDifference.toPrecision(2)}` : '';
  const verdict = matches
    ? `The numbers match those of run ${of}, in ${counted(compared, 'trial')}.`
    : `The numbers differ from those of run ${of}: in ${differing.length} of ${counted(compared, 'trial')}${size}.`;
  return [verdict, ...changes].join('\n');
}

export const rerunCommand = defineCommand({
  command: 'rerun <run>',
  describe: 'Fit a stored run afresh, and say whether the numbers match',
  builder: (yargs) => yargs.positional('run', runArgument).options({ ...runningFlags, ...storedDataDirFlag }),
  handler: async (argv) => {
    const { rerunExperiment, printRun, watchRun } = await import('./work.js');
    const summary = await watchRun((watching) => rerunExperiment(argv.run, { ...argv, ...watching, tags: argv.tag }), {
      ...argv,
      cache: false,
    });
    printRun(summary, argv.json);
    if (summary.rerun && !argv.json) print(`\n${describeReproduction(summary.rerun)}`);
    if (summary.rerun?.matches === false) process.exitCode = 1;
  },
});
