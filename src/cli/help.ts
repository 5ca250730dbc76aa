import type { CommandModule } from 'yargs';
import { type Block, formatText, type TextTable } from './views/table.js';

type Command = Pick<CommandModule, 'command' | 'describe'>;

/** Commands by what a user wants to do. */
export type CommandGroups = Readonly<Record<string, readonly Command[]>>;

export const USAGE = 'Usage: textsweep <command> [flags]';

export const nameOf = ({ command }: Command): string => String(command).split(' ')[0];

/** The top-level help. yargs cannot group commands. */
export function formatOverview(groups: CommandGroups): string {
  const names = Object.values(groups).flat().map(nameOf);
  const nameWidth = Math.max(...names.map((name) => name.length));
  const commandTable = (commands: readonly Command[]): TextTable => ({
    columns: [{ title: '' }, { title: '', wraps: true }],
    rows: commands.map((command) => [`  ${nameOf(command).padEnd(nameWidth)}`, String(command.describe)]),
  });
  return formatText([
    { lines: [USAGE] },
    { lines: ['Find the best way to classify your texts, and whether the difference is real.'] },
    ...Object.entries(groups).flatMap(([heading, commands]): Block[] => [{ heading }, commandTable(commands)]),
    {
      lines: [
        'Start with: textsweep run <data file>',
        "A command's arguments and flags: textsweep <command> --help",
        'The version: textsweep --version',
      ],
    },
  ]);
}
