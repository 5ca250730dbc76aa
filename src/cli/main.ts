import { inspect } from 'node:util';
import yargs, { type Argv, type CommandModule } from 'yargs';
import { codeOf, InputError, messageOf, RunError } from '../support/errors.js';
import { withoutPasswords } from '../support/escape.js';
import { packageVersion } from '../support/package.js';
import { auditCommand } from './commands/audit.js';
import { benchCommand } from './commands/bench.js';
import { cacheCommand } from './commands/cache.js';
import { compareCommand } from './commands/compare.js';
import { evaluateCommand } from './commands/evaluate.js';
import { exportCommand } from './commands/export.js';
import { fetchCommand } from './commands/fetch.js';
import { initCommand } from './commands/init.js';
import { inspectCommand } from './commands/inspect.js';
import { listCommand } from './commands/list.js';
import { predictCommand } from './commands/predict.js';
import { publishCommand } from './commands/publish.js';
import { removeCommand } from './commands/remove.js';
import { reportCommand } from './commands/report.js';
import { rerunCommand } from './commands/rerun.js';
import { runCommand } from './commands/run.js';
import { serveCommand } from './commands/serve.js';
import { showCommand } from './commands/show.js';
import { splitsCommand } from './commands/splits.js';
import { tagCommand } from './commands/tag.js';
import { uiCommand } from './commands/ui.js';
import { workerCommand } from './commands/worker.js';
import { type CommandGroups, formatOverview, nameOf, USAGE } from './help.js';
import { print, printError } from './terminal/output.js';
import { stderr, stdout } from './terminal/streams.js';
import { type Usage, usageMessage, withHelpAsFlag } from './usage.js';

const GROUPS = {
  'Run experiments': [runCommand, rerunCommand, workerCommand],
  'Prepare data': [inspectCommand, initCommand, fetchCommand, splitsCommand],
  'Explore results': [listCommand, showCommand, compareCommand, uiCommand, auditCommand],
  'Share results': [reportCommand, publishCommand],
  'Use a model': [predictCommand, evaluateCommand, exportCommand, serveCommand, benchCommand],
  'Organise runs': [tagCommand, removeCommand, cacheCommand],
} satisfies CommandGroups;

const COMMANDS = Object.values(GROUPS).flat() as CommandModule[];

/** A guess must not lead anyone to delete a run. */
const SUGGESTED = COMMANDS.filter((command) => command !== removeCommand).map(nameOf);

function usageOf(name: string): Usage | undefined {
  const found = COMMANDS.find((command) => nameOf(command) === name);
  if (!found) return undefined;
  // yargs has getOptions, but its types lack it.
  const built = (found.builder as (parser: Argv) => unknown)(yargs([])) as { getOptions(): { key: object } };
  const command = String(found.command);
  const positionals: string[] = command.match(/\w+/g) ?? [];
  return { command, flags: Object.keys(built.getOptions().key).filter((key) => !positionals.includes(key)) };
}

function exitCodeOf(error: unknown): number {
  return error instanceof InputError ? 2 : 1;
}

function reportFailure(error: unknown): void {
  // A URL in the wrong place is quoted back, as an unknown argument or a missing file.
  printError(messageOf(error).replace(/\S+/g, withoutPasswords));
  const isExpected = error instanceof InputError || error instanceof RunError || codeOf(error) !== undefined;
  if (process.env.TEXTSWEEP_DEBUG) stderr.write(`${inspect(error)}\n`);
  else if (!isExpected) stderr.write('This looks like a bug. TEXTSWEEP_DEBUG=1 shows where it happened.\n');
  process.exitCode = exitCodeOf(error);
}

/** Carries out the command in `process.argv`, and sets `process.exitCode` if it fails. */
export async function main(): Promise<void> {
  const given = withHelpAsFlag(process.argv.slice(2));
  try {
    await yargs(given)
      .scriptName('textsweep')
      .usage(USAGE)
      .command(COMMANDS)
      .demandCommand(1, `Name a command: ${COMMANDS.map(nameOf).join(', ')}.`)
      .strict()
      .parserConfiguration({ 'dot-notation': false, 'greedy-arrays': false, 'parse-positional-numbers': false })
      .detectLocale(false)
      .version(packageVersion())
      .alias('help', 'h')
      .wrap(Math.min(stdout.columns || 100, 120))
      .exitProcess(false)
      .fail((message, error) => {
        // yargs passes its own problems as a message, and a handler's as an error alone.
        throw message ? new InputError(usageMessage(message, given, usageOf(given[0]), SUGGESTED)) : error;
      })
      .parseAsync(given, {}, (error, _, help) => {
        if (!error && help) print(help.startsWith(USAGE) ? formatOverview(GROUPS) : help);
      });
  } catch (error) {
    reportFailure(error);
  }
}
