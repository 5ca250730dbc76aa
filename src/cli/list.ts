import { countFlag, defineCommand, repeatedFlag, resultsFlag, stringFlag } from './flags.js';
import { formatFlags, printAs } from './format.js';
import { printWarning } from './output.js';

export const listCommand = defineCommand({
  command: 'list',
  describe: 'List stored runs, newest first',
  builder: (yargs) =>
    yargs.options({
      filter: repeatedFlag('Keep runs whose field meets a test, such as "cv>0.8", status=completed or data~imdb'),
      name: stringFlag('Keep runs of the experiment with this name'),
      tag: repeatedFlag('Keep runs with this tag'),
      sort: { ...stringFlag('Sort by a field, such as cv, test, name or seconds'), defaultDescription: 'startedAt' },
      reverse: { type: 'boolean', describe: 'Sort the other way' },
      limit: countFlag('limit', 'Show only this many runs'),
      ...resultsFlag,
      ...formatFlags,
    }),
  handler: async (argv) => {
    const [{ listRuns }, { queryRuns }, { listViews }] = await Promise.all([
      import('../store/runs.js'),
      import('../analysis/query.js'),
      import('./views/list.js'),
    ]);
    const filters = [
      ...(argv.filter ?? []),
      ...(argv.name === undefined ? [] : [`name=${argv.name}`]),
      ...(argv.tag ?? []).map((tag) => `tags=${tag}`),
    ];
    const stored = listRuns(argv.results, printWarning);
    const runs = queryRuns(stored, { filters, sort: argv.sort, reverse: argv.reverse, limit: argv.limit });
    await printAs(argv, listViews(runs, stored.length > 0 ? 'No run matches.' : `No runs in ${argv.results}.`));
  },
});
