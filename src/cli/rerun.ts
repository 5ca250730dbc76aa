import type { Reproduction } from '../analysis/reproduction.js';
import { defineCommand, runArgument, runningFlags, storedDataDirFlag } from './flags.js';
import { print } from './output.js';
import { counted } from './views/numbers.js';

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
  describe: "Fit a stored run's experiment afresh, and say whether the numbers match",
  builder: (yargs) => yargs.positional('run', runArgument).options({ ...runningFlags, ...storedDataDirFlag }),
  handler: async (argv) => {
    const [{ openRun }, { storedInput }, { compareWithOriginal }, { printRun, watchRun }] = await Promise.all([
      import('../store/runs.js'),
      import('../api/reopen.js'),
      import('../analysis/reproduction.js'),
      import('./watch-run.js'),
    ]);
    const original = openRun(argv.results, argv.run);
    const note = argv.note ?? `Rerun of ${original.id}`;
    const summary = await watchRun({
      ...argv,
      ...storedInput(original, argv.dataDir),
      tags: argv.tag,
      note,
      cache: false,
    });
    if (summary.status !== 'completed') return printRun(summary, argv.json);
    const rerun = compareWithOriginal(original, summary);
    const withVerdict = { ...summary, rerun };
    await printRun(withVerdict, argv.json);
    if (!argv.json) print(`\n${describeReproduction(rerun)}`);
    if (!rerun.matches) process.exitCode = 1;
  },
});
