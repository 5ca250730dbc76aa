import { fetchSource } from '../api/data.js';
import { printable } from '../support/escape.js';
import { dataDirFlag, defineCommand, jsonFlag, setFlag } from './flags.js';
import { print, printJson, printNote } from './output.js';
import { formatBytes } from './views/numbers.js';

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
    const interrupt = new AbortController();
    const stop = (): void => interrupt.abort();
    process.once('SIGINT', stop);
    try {
      const watch = { signal: interrupt.signal, onProgress: progressPrinter() };
      const fetched = await fetchSource({ ...argv, input: argv.experiment }, watch);
      if (argv.json) printJson(fetched);
      else print(printable(`The data is ${fetched.downloaded ? 'now' : 'already'} at ${fetched.path}`));
    } catch (error) {
      if (!interrupt.signal.aborted) throw error;
      printNote('Interrupted. Nothing was kept.');
      process.exitCode = 130;
    } finally {
      process.off('SIGINT', stop);
    }
  },
});
