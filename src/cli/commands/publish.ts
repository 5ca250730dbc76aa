import type { PublishedRun } from '../../api/mlflow/publish.js';
import { printable } from '../../support/escape.js';
import { defineCommand, jsonFlag, resultsFlag, runArgument, stringFlag } from '../flags/flags.js';
import { PRINTING, print, printJson } from '../terminal/output.js';

function printOutcome({ id, url, created, updated }: PublishedRun): void {
  const outcome = created > 0 ? 'Published' : updated > 0 ? 'Updated' : 'Already published';
  print(printable(`${outcome} ${id}: ${url}`));
}

export const publishCommand = defineCommand({
  command: 'publish <runs..>',
  describe: 'Copy runs, or the runs of a suite, to an MLflow server',
  builder: (yargs) =>
    yargs
      .positional('runs', { ...runArgument, array: true, default: undefined })
      .options({
        mlflow: { ...stringFlag("The server's address"), defaultDescription: 'MLFLOW_TRACKING_URI' },
        experiment: {
          ...stringFlag("The MLflow experiment's name"),
          defaultDescription: 'MLFLOW_EXPERIMENT_NAME or _ID, else textsweep',
        },
        report: { type: 'boolean', default: true, describe: 'Send the report; --no-report keeps it here' },
        ...resultsFlag,
        ...jsonFlag,
      })
      .example('$0 publish latest --mlflow http://localhost:5000', 'Send a run and its trials'),
  handler: async (argv) => {
    const { publishRuns } = await import('./work.js');
    const onPublished = argv.json ? undefined : printOutcome;
    const publication = await publishRuns(argv.runs ?? [], { ...argv, ...PRINTING, onPublished });
    if (argv.json) printJson(publication);
  },
});
