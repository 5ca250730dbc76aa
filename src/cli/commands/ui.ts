import { spawn } from 'node:child_process';
import { defineCommand, resultsFlag, storedDataDirFlag } from '../flags/flags.js';
import { portFlag, serveUntilStopped } from '../running/serving.js';
import { printWarning } from '../terminal/output.js';

const DEFAULT_PORT = 8400;
const OPENERS: Partial<Record<string, string>> = { darwin: 'open', win32: 'explorer' };

/** The address is printed too, so a machine with no browser needs no error. */
function openBrowser(url: string): void {
  const opener = spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true });
  opener.on('error', () => {}).unref();
}

export const uiCommand = defineCommand({
  command: 'ui',
  describe: 'Browse runs, trials and rows in a web browser, until stopped',
  builder: (yargs) =>
    yargs.options({
      ...portFlag(DEFAULT_PORT),
      open: { type: 'boolean', default: true, describe: 'Open a browser; --no-open only prints the address' },
      ...resultsFlag,
      ...storedDataDirFlag,
    }),
  handler: async ({ port = DEFAULT_PORT, results, dataDir, open }) => {
    // Trying a winner must not download its encoder.
    process.env.HF_HUB_OFFLINE = '1';
    const { startUi } = await import('../../ui/server.js');
    const server = await startUi({ port, results, dataDir }, printWarning);
    if (open && process.stdout.isTTY) openBrowser(server.url);
    await serveUntilStopped(server, 'Open that address in a browser.');
  },
});
