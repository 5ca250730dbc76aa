import { nearest } from '../support/nearest.js';

/** The command that was being parsed. */
export interface Usage {
  /** Such as `show <run>`. */
  readonly command: string;
  readonly flags: readonly string[];
}

function unknownFlag(message: string, given: readonly string[], flags: readonly string[]): string | undefined {
  const [, name] = /^Unknown arguments?: ([\w-]+)(,|$)/.exec(message) ?? [];
  const flag = given.map((word) => word.split('=')[0]).find((word) => [`--${name}`, `--no-${name}`].includes(word));
  if (name === undefined || flag === undefined) return undefined;
  const likely = nearest(name, flags);
  return `Unknown flag ${flag}.${likely ? ` Did you mean ${flag.slice(0, -name.length)}${likely}?` : ''}`;
}

function unknownCommand(message: string, [word]: readonly string[], commands: readonly string[]): string {
  if (word === undefined || word.startsWith('-')) return message;
  const likely = nearest(word, commands);
  return likely ? `Unknown command. Did you mean ${likely}?` : `Unknown command "${word}".`;
}

function reworded(message: string, given: readonly string[], usage: Usage): string {
  if (message.startsWith('Not enough non-option')) return `An argument is missing: textsweep ${usage.command}`;
  return (unknownFlag(message, given, usage.flags) ?? message)
    .replace(/^Missing required argument: (.*)/, '--$1 is required.')
    .replace(/^Not enough arguments following: (.*)/, '--$1 needs a value.')
    .replace(/^Invalid values:\s+Argument: (\S+), Given: (.*), Choices: (.*)/, '$1 cannot be $2. The choices are $3.');
}

/** A message from yargs, in the user's terms and with the way to help. */
export function usageMessage(
  message: string,
  given: readonly string[],
  usage: Usage | undefined,
  commands: readonly string[],
): string {
  const help = usage ? `textsweep ${usage.command.split(' ')[0]} --help` : 'textsweep --help';
  return `${usage ? reworded(message, given, usage) : unknownCommand(message, given, commands)}\nSee ${help}.`;
}

/** `textsweep help run` means `textsweep run --help`. */
export function withHelpAsFlag(given: readonly string[]): string[] {
  return given[0] === 'help' ? [...given.slice(1), '--help'] : [...given];
}
