import { printable } from '../../support/escape.js';
import { dataDirFlag, defineCommand, jsonFlag, setFlag } from '../flags/flags.js';
import { print, printJson, printNote } from '../terminal/output.js';
import { formatBytes } from '../views/numbers.js';

const SECONDS_BETWEEN_LINES = 3;

function progressPrinter(): (bytes: number, total: number) => void {
  let due = 0;
  return (bytes, total) => {
    if (performance.now() < due && bytes !== total) return;
    due = performance.now() + SECONDS_BETWEEN_LINES * 1000;
    printNote(`Downloading: ${formatBytes(bytes)} ${total >= bytes ? `of ${formatBytes(total)}` : 'so far'}`);
  };
}

export const fetchCommand = defineCommand({
  command: 'fetch <experiment>',
  describe: "Download, check and unpack an experiment's data",
  builder: (yargs) =>
    yargs
      .positional('experiment', { type: 'string', demandOption: true, describe: 'An experiment with data.source' })
      .options({ ...dataDirFlag, ...setFlag, ...jsonFlag }),
  handler: async (argv) => {
    const { fetchSource, forEachDataset, suiteRequests } = await import('./work.js');
    const interrupt = new AbortController();
    const stop = (): void => interrupt.abort();
    process.once('SIGINT', stop);
    try {
      const watch = { signal: interrupt.signal, onProgress: progressPrinter() };
      const request = { ...argv, input: argv.experiment };
      const fetchOne = async (own: typeof request, dataset?: string) => {
        const fetched = await fetchSource(own, watch);
        if (!argv.json)
          print(printable(`${dataset ?? 'The data'} is ${fetched.downloaded ? 'now' : 'already'} at ${fetched.path}`));
        return { dataset, ...fetched };
      };
      const suite = suiteRequests(request);
      const fetched = suite ? { datasets: await forEachDataset(suite.members, fetchOne) } : await fetchOne(request);
      if (argv.json) printJson(fetched);
    } catch (error) {
      if (!interrupt.signal.aborted) throw error;
      printNote('Interrupted. Nothing was kept.');
      process.exitCode = 130;
    } finally {
      process.off('SIGINT', stop);
    }
  },
});
