import { quotedValue } from '../../support/filter.js';
import { countFlag, defineCommand, repeatedFlag, resultsFlag, stringFlag } from '../flags/flags.js';
import { formatFlags, printAs } from '../flags/format.js';
import { PRINTING, printWarning } from '../terminal/output.js';

export const listCommand = defineCommand({
  command: 'list',
  describe: 'List stored runs, newest first',
  builder: (yargs) =>
    yargs.options({
      filter: repeatedFlag('Keep runs that meet a filter, such as "cv>0.8", imdb or the winner\'s C=1'),
      name: stringFlag('Keep runs of the experiment with this name'),
      tag: repeatedFlag('Keep runs with this tag'),
      sort: { ...stringFlag('Sort by a field, such as cv, test, name or model.C'), defaultDescription: 'startedAt' },
      reverse: { type: 'boolean', describe: 'Sort the other way' },
      limit: countFlag('limit', 'Show only this many runs'),
      ...resultsFlag,
      ...formatFlags,
    }),
  handler: async (argv) => {
    const { findRuns, listSuites } = await import('../../api/stored/list.js');
    const { listViews } = await import('../views/list.js');
    const filters = [
      ...(argv.filter ?? []),
      ...(argv.name === undefined ? [] : [`name=${quotedValue(argv.name)}`]),
      ...(argv.tag ?? []).map((tag) => `tags=${quotedValue(tag)}`),
    ];
    const { runs, stored } = findRuns({ ...argv, ...PRINTING, filters });
    const shown = new Set<string | null>(runs.map(({ id }) => id));
    const suites = listSuites(argv.results, printWarning).filter((suite) => suite.runs.some(({ id }) => shown.has(id)));
    printAs(argv, listViews(runs, stored > 0 ? 'No run matches.' : `No runs in ${argv.results}.`, suites));
  },
});
